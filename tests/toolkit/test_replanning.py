"""Tomorrow's plan: matching by name, repair, and staying put."""

import contextlib
import functools
import itertools
import json
import math
import random
from pathlib import Path

import pytest

import upmsp
from plans import staircase
from support import plant_instance
from upmsp import Instance, Point, Result, Schedule
from upmsp.cli import run
from upmsp.instances.schedule import from_batches
from upmsp.instances.timing import window_slots
from upmsp.instances.windows import span
from upmsp.replanning.plan import homes_in
from upmsp.replanning.relabelling import relabelled
from upmsp.replanning.repair import repaired
from upmsp.replanning.replan import replan
from upmsp.replanning.staying import settled
from upmsp.runtime.run import Outcome, Run


def never():
    return False


def every_assignment(instance, cap):
    """The least tardy schedule within `cap` for each way to give the jobs machines."""
    ticks, machines = instance.ticks, range(instance.machine_count)

    @functools.cache
    def tardiness(machine, window, batch):
        with contextlib.suppress(upmsp.InputError):
            slots = list(window_slots(instance, machine, window, batch))
            if slots[-1].end <= cap:
                return sum(ticks.weight[slot.job] * max(0, slot.end - ticks.due[slot.job]) for slot in slots)
        return math.inf

    @functools.cache
    def best(machine, jobs, window=0):
        """(tardiness, batches) of the jobs on a machine, from this window on."""
        if not jobs or span(ticks.windows, machine, window)[0] > cap:
            return math.inf if jobs else 0, ()
        ways = [best(machine, jobs, window + 1)]
        for batch in (order for size in range(len(jobs)) for order in itertools.permutations(jobs, size + 1)):
            late, later = best(machine, jobs - set(batch), window + 1)
            ways.append((tardiness(machine, window, batch) + late, ((machine, window, batch), *later)))
        return min(ways)

    for choice in itertools.product(machines, repeat=instance.job_count):
        rows = [best(i, frozenset(job for job, chosen in enumerate(choice, 1) if chosen == i)) for i in machines]
        if max(rows)[0] < math.inf:
            yield from_batches(instance, [batch for _, batches in rows for batch in batches])


@functools.cache
def cases(count):
    """Pairs of schedules of small plants: any for yesterday, and for today one of the better half."""
    found = []
    for seed in range(count):
        instance = plant_instance(seed, max_jobs=5, min_jobs=3)
        if instance.machine_count > 1 and (
            schedules := list(every_assignment(instance, 45 * instance.scale // (8 if seed % 7 == 5 else 1)))
        ):
            draw, better = random.Random(seed), sorted(schedules, key=lambda s: s.pair)[: len(schedules) // 2 + 1]
            found += [(draw.choice(schedules), draw.choice(better)) for _ in range(2)]
    return found


def away(schedule, earlier):
    return int((schedule.machine != earlier.machine).sum())


def as_good(schedule, other):
    return all(a <= b for a, b in zip(schedule.pair, other.pair, strict=True))


def test_as_few_jobs_move_as_brute_force_finds():
    gains = 0
    for yesterday, today in cases(40):
        homes = homes_in(yesterday.batches, today.instance.job_count)
        found = settled(today, homes, repaired(today.instance, yesterday.batches, never), 300_000, never)
        assert as_good(found, today)
        within_cap = every_assignment(today.instance, today.pair[0])
        assert away(found, yesterday) == min(away(other, yesterday) for other in within_cap if as_good(other, today))
        gains += 0 < away(found, yesterday) < away(today, yesterday)
    assert gains >= 3


@pytest.mark.twin
def test_a_repair_is_timed_as_a_schedule_is_and_keeps_a_layout_that_holds():
    for yesterday, _ in cases(40):
        instance = yesterday.instance
        rows = repaired(instance, yesterday.batches, never)
        schedule = rows.schedule(instance)
        assert (rows.end.max(), rows.tardiness.sum()) == schedule.pair
        assert away(schedule, yesterday) == 0


def test_the_layout_of_another_plant_is_repaired_under_every_rule():
    for yesterday, _ in cases(40):
        instance, jobs = yesterday.instance, tuple(range(2, yesterday.instance.job_count + 1))
        rows = repaired(instance, ((0, 0, jobs),), never)
        assert (rows.end.max(), rows.tardiness.sum()) == rows.schedule(instance).pair


def test_an_urgent_order_pushes_a_job_off_its_machine():
    instance = Instance([[5, 5], [5, None]], deadline=[5, 5])
    assert repaired(instance, ((0, 0, (1,)),), never).schedule(instance).machines == (((2,),), ((1,),))


def test_windows_swapped_among_like_machines_go_back():
    instance = Instance([[3, 4, 5, 6, 7, 8]] * 3, due=[1] * 6, window=[8] * 3, maintenance=[1] * 3)
    yesterday = Schedule(instance, [[[1], [2]], [[3], [4]], [[5], [6]]])
    today = Schedule(instance, [[[3], [6]], [[5], [2]], [[1], [4]]])
    assert relabelled(today, homes_in(yesterday.batches, 6)).schedule(instance) == yesterday


@pytest.mark.parametrize(("due", "long"), [(2, 9), (None, 2)], ids=["tardiness", "makespan"])
def test_a_window_does_not_go_back_at_a_loss(due, long):
    instance = Instance([[3, 1, None], [2, 1, None], [None, None, long]], due=[due, None, None])
    today = Schedule(instance, [[[2]], [[1]], [[3]]])
    assert relabelled(today, homes_in(((0, 0, (1,)), (1, 0, (2,))), 3)).schedule(instance) == today


def test_single_jobs_go_home_without_the_walk(monkeypatch):
    monkeypatch.setattr("upmsp.replanning.staying._ROUNDS", 0)
    instance = Instance([[9, None, 1, 1, 1], [None, 1, 1, 1, 1], [None, None, 2, 2, 8]])
    yesterday, today = (Schedule(instance, rows) for rows in ([[[1]], [[2]], [[3, 4, 5]]], [[[1]], [[2, 3, 4, 5]], []]))
    found = settled(today, homes_in(yesterday.batches, 5), None, 1000, never)
    assert (found.makespan, found.machine.tolist()) == (9, [1, 2, 3, 3, 2])


def presses(times, machines="ABC"):
    return Instance([list(times.values())] * len(machines), job_names=list(times), machine_names=list(machines))


MONDAY = Schedule(presses({"a": 9, "b": 5, "c": 4, "d": 3, "e": 2}), [[[1]], [[2, 5]], [[3, 4]]])


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Result(MONDAY.instance, (Point(MONDAY),), "by hand").save("monday.json")
    return "monday.json"


def test_whatever_the_engine_returns_jobs_stay_put(saved, monkeypatch):
    tuesday = presses({"e": 2, "d": 3, "c": 4, "b": 5, "new": 9, "other": 2}, "CBA")
    shuffled = Schedule(tuesday, [[[5]], [[1, 2, 6]], [[3, 4]]])
    monkeypatch.setattr("upmsp.replanning.replan.repaired", lambda *_: None)  # It would tie, and be taken.
    plan = upmsp.read_plan(saved)
    [found] = replan(tuesday, Run(), plan, lambda _: Outcome([shuffled])).schedules
    assert found.makespan == 9
    assert plan.changes(shuffled).moved == {"b": ("B", "A"), "c": ("C", "A"), "d": ("C", "B")}
    assert plan.changes(found) == ({}, ("b", "e", "c", "d"), ("new", "other"), ("a",))


def test_the_command_says_what_changed_when_a_machine_is_removed(saved, capsys):
    upmsp.write(presses({"a": 9, "b": 5, "c": 4, "d": 3, "f": 3}, "BA"), "tuesday.json")
    assert run(["solve", "tuesday.json", "--start", saved, "--out", saved, "--algorithm", "nica-plus"]) == 0
    assert "2 of 4 jobs changed machine; 1 new, 1 finished or removed." in capsys.readouterr().out


def test_an_unchanged_instance_moves_nothing():
    instance = upmsp.generate(8, 3, due_dates="spread")
    instance = instance.replace(processing=[instance.processing[0]] * 3, setup=[instance.setup[0]] * 3, window=None)
    first = upmsp.solve(instance, "nica-plus")
    assert len(first.front) > 1
    assert upmsp.solve(instance, "nica-plus", seed=2, start=first).front == first.front


def test_renaming_everything_changes_no_schedule(saved):
    renamed = MONDAY.instance.replace(job_names=list("vwxyz"), machine_names=None)
    plan = upmsp.read_plan(saved)
    [found] = replan(renamed, Run(), plan, lambda stage: Outcome(stage.start)).schedules
    assert (found.machines, plan.changes(found).moved) == (MONDAY.machines, {})


@pytest.mark.parametrize(
    ("pick", "cap", "chosen"), [(None, None, 1), ("makespan", None, 0), (3, None, 2), (None, 300, 2), (None, 5, 0)]
)
def test_the_point_that_was_followed_is_picked_as_in_a_result(tmp_path, pick, cap, chosen):
    staircase([(100, 90), (110, 40), (300, 10)]).save(tmp_path / "result.json")
    assert upmsp.read_plan(tmp_path / "result.json", pick, max_makespan=cap).chosen == chosen


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"front": []}, "at least one point"),
        ({"front": [{"makespan": 1, "tardiness": 0, "machines": [[[1, 1]], [], []]}]}, "each job once"),
        ({"front": [{"makespan": 1, "tardiness": 0, "machines": [[["a"]]]}]}, "a job must be"),
        ({"job_names": ["a"] * 5}, "different texts"),
        ({"format": "upmsp-instance"}, '"format" must be'),
    ],
)
def test_a_broken_file_is_explained(saved, change, words):
    Path(saved).write_text(json.dumps(json.loads(Path(saved).read_text()) | change))
    with pytest.raises(upmsp.InputError, match=f"monday.json: .*{words}"):
        upmsp.read_plan(saved)
