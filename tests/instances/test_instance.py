import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import upmsp
from support import KINDS, odd_instance, plant_instance
from upmsp import InputError, Instance, Schedule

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
        ({"due": [1, -np.inf]}, "must be finite"),
        ({"due": [1, -(10**14)]}, "the limit is -10,000,000,000,000"),
        ({"release": [1, -1]}, r"release\[1\] is -1, but a time cannot be negative"),
        ({"release": [[1, 1], [1, 1]]}, "release has 2 entries, but needs 1: one for each machine"),
        ({"weight": [1, -1]}, "a weight cannot be negative"),
        ({"weight": [1, 0.0001]}, "a weight has at most 3 decimals"),
        ({"downtime": [[1, 2]]}, r"downtime\[0\]\[0\] must be a list"),
        ({"downtime": [[[1, 2], [5, 4]]]}, r"downtime\[0\]\[1\]\[1\] is 4, but a stop cannot end before"),
        ({"downtime": [[[1, None]]]}, "a stop needs a start and an end"),
        ({"initial_setup": [[1]]}, r"initial_setup\[0\] has 1 entries"),
        ({"families": ["a"]}, "families has 1 entries"),
        ({"columns": [1, 2]}, "columns must map"),
        ({"calendar": "Mon-Fri"}, "must be a Calendar"),
        ({"job_names": [1.5, 2]}, "must be text"),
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
    ("rule", "machines", "message"),
    [
        ({"deadline": [None, 3]}, [[[1, 2]]], "job 2 ends at 4, after its deadline of 3"),
        ({"setup": [[[0, 0, 0], [0, 0, None], [0, 0, 0]]]}, [[[1, 2]]], "job 2 may not follow job 1 on machine 1"),
        ({"initial_setup": [[None, 0]]}, [[[1, 2]]], "job 1 may not be the first in window 1"),
        ({"downtime": [[[3, 3]]]}, [[[1, 2]]], "run into its next stop"),
        ({"downtime": [[[3, 3]]]}, [[[1], [], [2]]], "machine 1 has 2 windows, not 3"),
    ],
)
def test_a_schedule_that_breaks_a_plants_rule_cannot_be_made(rule, machines, message):
    with pytest.raises(InputError, match=message):
        Schedule(Instance([[2, 2]], **rule), machines)


def test_a_setup_is_done_ahead_of_a_release_and_tardiness_is_weighted():
    instance = Instance(
        [[2, 2]], np.full((1, 3, 3), 3), [-1, 8], release=[0, 9], weight=[2, 0.5], initial_setup=[[1, 1]]
    )
    schedule = Schedule(instance, [[[1, 2]]])
    assert (schedule.setup_start.tolist(), schedule.start.tolist()) == ([0, 3], [1, 9])
    assert (schedule.job_tardiness.tolist(), schedule.tardiness, schedule.pair) == ([4, 3], 9.5, (11, 95))


def test_copies_carry_the_rules_and_the_fingerprint_tells_each_of_them():
    for instance in map(plant_instance, range(40)):
        assert instance.replace() == pickle.loads(pickle.dumps(instance)) == instance
        for rule in set(instance.rules) - {"bans", "overdue"}:
            assert instance.replace(**{rule: None}).fingerprint != instance.fingerprint


def test_a_copy_keeps_what_was_given_and_lets_defaults_follow():
    given = Instance([[1]], window=[5], maintenance=[1], first_maintenance=[5], initial_setup=[[0]])
    changes = {"window": [9], "setup": [[[0, 2], [2, 0]]]}
    assert given.plain
    assert given.replace(**changes).rules == ("first_maintenance", "initial_setup")
    assert Instance([[1]], window=[5], maintenance=[1]).replace(**changes).plain
    assert EXAMPLE.replace(processing=[[1], [2]], setup=None, due=None).job_count == 1


def test_data_frames_with_missing_values_and_numbers_for_names():
    pd = pytest.importorskip("pandas")
    orders = pd.DataFrame({"Mill": [3, None], "Saw": [4, 5], "due": [None, 9], "kind": ["a", None]}, index=[1001, 1002])
    expected = Instance([[3, None], [4, 5]], due=[None, 9], job_names=["1001", "1002"], families=["a", None])
    for frame in (orders, orders.convert_dtypes()):
        times = frame[["Mill", "Saw"]].T
        assert Instance(times, due=frame["due"], job_names=frame.index, families=frame["kind"]) == expected
        assert Instance(times, columns=frame[["due", "kind"]]).columns == {"due": (None, 9), "kind": ("a", None)}
    assert Instance([[pd.NA, 1]], job_names=[7.0, np.int64(8)]) == Instance([[None, 1]], job_names=["7", "8"])
