"""A split loses no pattern, in a list or in the labelling."""

import dataclasses
import itertools

import numpy as np
import pytest

import upmsp
from upmsp.models.budget import Budget
from upmsp.models.pattern.labeller import Labeller
from upmsp.models.pattern.listing import every_pattern
from upmsp.models.pattern.node import Node
from upmsp.models.pattern.patterns import timed
from upmsp.models.pattern.slots import Slots
from upmsp.models.pattern.splits import Pairing, Placing, Timing, child, with_twins_parted

SLOTS = Slots(upmsp.Instance([[1, 2, 4]], due=[0] * 3, window=[9], maintenance=[1]), cap=19)
ORDERS = [order for size in (1, 2, 3) for order in itertools.permutations((1, 2, 3), size)]
PATTERNS = timed(SLOTS, [(0, window, order) for window in (0, 1) for order in ORDERS])
ROOT = Node(
    ((0,),), SLOTS.leads(), SLOTS.table("latest") >= 0, np.zeros(4, np.int64), np.full(4, 19), PATTERNS, listed=PATTERNS
)


def ends_of_job_2(patterns, earliest=None):
    return set(SLOTS.ends(patterns.slot, patterns.jobs, earliest)[patterns.jobs == 2].tolist())


def labelled_ends_of_job_2(node):
    labeller = Labeller(SLOTS, Budget(), 100)
    found = [every_pattern(labeller, k, slot) for k, slot in node.open_slots(SLOTS).items()]
    return set().union(*(ends_of_job_2(patterns, node.earliest) for patterns in found))


@pytest.mark.parametrize(
    ("split", "sides"),
    [
        (Timing(2, 2, SLOTS, ROOT), [{2}, {3, 6, 7, 12, 13, 16, 17}]),
        (Placing(2, np.array([False, True])), [{12, 13, 16, 17}, {2, 3, 6, 7}]),
    ],
)
def test_the_list_and_the_labelling_obey_each_side(split, sides):
    for side, ends in enumerate(sides):
        node = child(ROOT, split, side)
        assert ends_of_job_2(node.listed) == ends_of_job_2(node.patterns) == ends
        # The labelling keeps only the best orders.
        assert min(labelled_ends_of_job_2(node)) == min(ends)
        assert max(labelled_ends_of_job_2(node)) <= max(ends)


def test_two_jobs_are_together_on_one_side_and_apart_on_the_other():
    sides = [child(ROOT, Pairing(1, 2), side).listed for side in (0, 1)]
    counts = [set(np.isin(listed.jobs, (1, 2)).sum(axis=1).tolist()) for listed in sides]
    assert counts == [{0, 2}, {0, 1}]


@pytest.mark.parametrize(
    ("rules", "leads"),
    [
        ({}, [0, 0, 0, 3]),
        ({"release": [0, 0, 12]}, [0, 1, 2, 3]),
        ({"deadline": [19, None, None]}, [0, 0, 2, 3]),
        ({"deadline": [25, None, None]}, [0, 0, 2, 3]),
        ({"release": [0, 0, 2]}, [0, 1, 1, 3]),
        ({"initial_setup": [[1, 0, 0]]}, [0, 1, 1, 3]),
    ],
)
def test_only_windows_that_take_the_same_patterns_share_a_lead(rules, leads):
    instance = upmsp.Instance([[3, 3, 4]], window=[9], maintenance=[1], **rules)
    windows = [np.arange(4)]
    assert Slots(instance, 35, windows=windows, by_load=True).leads().tolist() == leads
    assert Slots(instance, 35, windows=windows).leads().tolist() == [0, 1, 2, 3]


def test_a_job_that_must_be_in_one_of_two_like_windows_is_put_in_the_last():
    shared = dataclasses.replace(ROOT, leads=np.array([0, 0]), allowed=ROOT.allowed & [[True], [False]], listed=None)
    parted = with_twins_parted(SLOTS, shared)
    assert (shared.copies(SLOTS).tolist(), parted.copies(SLOTS).tolist()) == ([2, 0], [1, 1])
    assert parted.allowed[:, 1:].tolist() == [[False, True, True], [True, True, True]]
