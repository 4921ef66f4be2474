import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import upmsp
from support import FITS_ONLY_BETWEEN, KINDS, odd_instance
from upmsp import InputError, Instance, Schedule
from upmsp.instances.feasibility import require_room_for_every_job

EXAMPLE = upmsp.paper_example()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"processing": []}, "from 1 to 1,000 machines"),
        ({"processing": [[]]}, "from 1 to 10,000 jobs"),
        ({"processing": 5}, "processing must be a list"),
        ({"processing": [1, 2]}, r"processing\[0\] must be a list"),
        ({"processing": [[1, 2], [3]]}, r"processing\[1\] has 1 entries, but needs 2"),
        ({"processing": [[1, -2]]}, r"processing\[0\]\[1\] is -2, but a time cannot be negative"),
        ({"processing": [[1, -np.inf]]}, "cannot be negative"),
        ({"processing": [[1, "2"]]}, r"processing\[0\]\[1\] is '2', which is not a number"),
        ({"processing": [[1, True]]}, "not a number"),
        ({"processing": np.ones((1, 2), bool)}, "not a number"),
        ({"processing": np.ones((1, 2, 2))}, "not a number"),
        ({"processing": [[1, 0.0005]]}, "at most 3 decimals"),
        ({"processing": [[1, 3e9]]}, "the limit is 2,000,000,000"),
        ({"processing": [[0.001, 3e6]]}, "the limit is 2,000,000 when times go in steps of 0.001"),
        ({"processing": [[1, 10**400]]}, "far past the limit"),
        ({"processing": np.zeros((20, 5000), np.int8)}, "setup cells"),
        ({"setup": [[[0, 1], [1, 0]]]}, r"setup\[0\] has 2 entries, but needs 3"),
        ({"due": [1]}, "due has 1 entries"),
        ({"window": [0], "maintenance": [1]}, "must be positive"),
        ({"window": [9]}, r"maintenance\[0\] is empty"),
        ({"job_names": ["a", "a"]}, "'a' more than once"),
        ({"job_names": "ab"}, "must be a list"),
        ({"machine_names": [" "]}, "is empty"),
        ({"name": 3}, "must be text"),
    ],
)
def test_bad_data_is_refused_with_its_place(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance(**{"processing": [[1, 2]]} | arguments)


def test_an_instance_cannot_be_changed_even_through_its_source_or_a_copy():
    source = np.zeros((1, 3, 3), np.int32)
    instance = Instance([[1, 2]], source)
    source[0, 1, 2] = 7
    assert not instance.setup.any()
    for held in (instance, pickle.loads(pickle.dumps(instance))):
        with pytest.raises(AttributeError):
            held.name = "other"
        arrays = [*held.ticks[:-1], *held.ticks.windows, held.setup, held.due, held.processing]
        assert not any(array.flags.writeable for array in arrays)


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.integers(0, 2_000_000_000), min_size=1, max_size=5))
def test_three_decimals_come_back_exactly(thousandths):
    times = [value / 1000 for value in thousandths]
    instance = Instance([times])
    assert instance.processing.tolist() == [times]
    assert Schedule(instance, [[range(1, len(times) + 1)]]).makespan == sum(thousandths) / 1000


@pytest.mark.parametrize(
    "times", [[[0.1 + 0.2, 2]], np.array([[0.3, 2]], np.float32), np.asfortranarray([[0.3, 2]]), ((0.3, 2.0),)]
)
def test_any_container_gives_the_same_instance(times):
    assert Instance(times) == Instance([[0.3, 2]])


def test_narrow_integers_are_scaled_without_wrapping():
    assert Instance(np.array([[200]], np.uint8), due=[0.001]).processing.tolist() == [[200]]


@pytest.mark.parametrize("seed", range(len(KINDS)))
def test_the_attributes_rebuild_the_instance(seed):
    assert odd_instance(seed).replace() == odd_instance(seed) != odd_instance(seed + len(KINDS))


def test_the_fingerprint_covers_times_but_not_names():
    assert EXAMPLE.replace(name="other").fingerprint == EXAMPLE.fingerprint != EXAMPLE.replace(due=None).fingerprint


def test_a_schedule_gives_every_jobs_times():
    schedule = Schedule(EXAMPLE, [[[1, 6, 3]], [[2, 5], [4], []]])
    assert schedule.start.tolist() == [2, 7, 22, 97, 34, 12]
    assert schedule.end.tolist() == [3, 28, 50, 114, 77, 21]
    assert schedule.machine.tolist() == [1, 2, 1, 2, 2, 1]
    assert schedule.window.tolist() == [1, 1, 1, 2, 1, 1]
    assert schedule.job_tardiness.tolist() == [0, 0, 4, 79, 0, 0]


@pytest.mark.parametrize(
    ("machines", "message"),
    [
        ([[[1, 6, 3]], [[2, 5]]], "leaves out job 4"),
        ([[[1, 6, 3, 1]], [[2, 5], [4]]], "job 1 more than once"),
        ([[[1, 6, 3, 7]], [[2, 5], [4]]], "numbered 1 to 6"),
        ([[[1, 6, 3]], [[2, 5, 4]]], "window 1 of machine 2 run into its maintenance"),
        ([[1, 6, 3], [2, 5, 4]], "must be a list"),
    ],
)
def test_an_infeasible_schedule_cannot_be_made(machines, message):
    with pytest.raises(InputError, match=message):
        Schedule(EXAMPLE, machines)


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (Instance([[1, None]], job_names=["a", "b"]), "job b fits nowhere, as no machine can run it"),
        (EXAMPLE.replace(window=[70, 25]), "job 2 fits nowhere; on machine 2.* at least 31 .* window is 25"),
    ],
)
def test_a_job_that_fits_nowhere_is_named_with_the_reason(instance, message):
    with pytest.raises(upmsp.NoScheduleError, match=message):
        upmsp.solve(instance)


def test_a_job_that_fits_only_between_others_is_ruled_out_only_when_even_that_fails():
    require_room_for_every_job(FITS_ONLY_BETWEEN)
    with pytest.raises(upmsp.NoScheduleError, match="job 2 fits nowhere"):
        require_room_for_every_job(FITS_ONLY_BETWEEN.replace(window=[9]))
