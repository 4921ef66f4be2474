import itertools

from upmsp import Instance, Schedule
from upmsp.instances.schedule import from_places
from upmsp.instances.timetable import activities


def listed(schedule):
    return [(activity.kind, activity.start, activity.end) for activity in activities(schedule)]


def test_waiting_downtime_and_an_early_first_maintenance_are_told_apart():
    instance = Instance(
        [[2, 3]],
        [[[0, 1, 1], [1, 0, 1], [1, 1, 0]]],
        due=[4, 4],
        window=[10],
        maintenance=[4],
        first_maintenance=[8],
        downtime=[[[0, 1], [9, 10], [9, 11], [19, 19]]],
        release=[0, 15],
        weight=[1, 2.5],
        initial_setup=[[2, 2]],
    )
    schedule = Schedule(instance, [[[1], [2]]])
    assert listed(schedule) == [
        *[("downtime", 0, 1), ("setup", 1, 3), ("job", 3, 5), ("closing setup", 5, 6)],
        *[("maintenance", 8, 9), ("downtime", 9, 11), ("maintenance", 11, 12)],
        *[("setup", 12, 13), ("waiting", 13, 15), ("job", 15, 18), ("closing setup", 18, 19), ("downtime", 19, 19)],
    ]
    assert sum(activity.weight * activity.tardiness for activity in activities(schedule)) == schedule.tardiness == 36


def test_an_endless_window_after_the_last_stop_has_no_closing_setup():
    schedule = Schedule(Instance([[5]], [[[0, 0], [None, 0]]], downtime=[[[2, 4]]]), [[[], [1]]])
    assert listed(schedule) == [("downtime", 2, 4), ("job", 4, 9)]


def test_a_million_empty_windows_are_one_activity():
    instance = Instance([[5, 5]], window=[9], maintenance=[1], release=[0, 10_000_000])
    found = listed(from_places(instance, [(1, 0, 0), (2, 0, 1_000_000)]))
    assert [kind for kind, _, _ in found] == ["job", "maintenance", "idle", "job", "maintenance"]
    assert found[2] == ("idle", 10, 10_000_000)
    assert all(one[2] <= other[1] for one, other in itertools.pairwise(found))
