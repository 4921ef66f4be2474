import numpy as np
import pytest

import upmsp
from support import data
from upmsp.cli import run
from upmsp.instances.plants import DRAWN_RULES
from upmsp.validation import oracle


def test_a_seed_gives_the_same_instance_for_ever():
    instance = upmsp.generate(2, 1)
    assert instance.processing.tolist() == [[11, 55]]
    assert instance.setup.tolist() == [[[0, 64, 44], [68, 0, 79], [68, 3, 0]]]
    assert (instance.due.tolist(), instance.window.tolist(), instance.maintenance.tolist()) == ([11, 140], [265], [74])
    assert upmsp.generate(2, 1, seed=2).fingerprint != instance.fingerprint


@pytest.mark.parametrize("max_setup", [9, 99, 124])
def test_times_follow_equations_14_and_15(max_setup):
    instance = upmsp.generate(100, 20, max_setup=max_setup)
    between = instance.setup[:, ~np.eye(101, dtype=bool)]
    assert (between.min(), between.max(), instance.processing.min(), instance.processing.max()) == (1, max_setup, 1, 99)
    longest = (instance.setup[:, 0, 1:] + instance.processing + instance.setup[:, 1:, 0]).max(axis=1)
    for deltas in (instance.window / longest - 1, (instance.due / instance.processing.mean(axis=0) - 1) / 2):
        assert -0.02 <= deltas.min() < 0.3 < 0.7 < deltas.max() <= 1


def test_spread_due_dates_cover_the_horizon_of_a_long_schedule():
    paper, spread = (upmsp.generate(200, 2, due_dates=kind) for kind in ("paper", "spread"))
    work = paper.processing.min(axis=0).sum() / 2
    assert paper.due.max() < 300 < work < spread.due.max() < 4 * work


def test_the_suites_have_the_papers_sizes():
    assert [len(upmsp.suite(name)) for name in ("small", "medium", "large")] == [12, 18, 36]
    assert len({instance.name for instance in upmsp.suite("paper")}) == 66


def test_extending_keeps_the_jobs_and_gives_each_room():
    source = upmsp.Instance([[5, None, 2.5], [1, 2, 3]], np.full((2, 4, 4), 4), job_names=["a", "b", "c"])
    extended = upmsp.extend(source)
    assert (extended.processing == source.processing).all()
    assert (extended.setup[:, 1:, 1:] == 4).all()
    assert extended.job_names == source.job_names
    assert np.isfinite([*extended.window, *extended.due]).all()
    assert upmsp.decode(extended, [1, 2, 3], [1, 2, 1]).makespan > 0


@pytest.mark.parametrize("rule", DRAWN_RULES)
def test_a_drawn_rule_changes_nothing_else(rule):
    plain, plant = upmsp.generate(12, 3), upmsp.generate(12, 3, rules=[rule])
    assert plant.rules == (rule,)
    key = {"bans": "setup", "overdue": "due"}.get(rule, rule)
    assert plant.replace(**{key: getattr(plain, key)}).fingerprint == plain.fingerprint


def test_a_drawn_plant_has_a_schedule_that_the_decoder_can_express():
    assert all(oracle(upmsp.generate(5, 1 + seed % 2, seed=seed, rules="all")).decoder for seed in range(30))


def test_the_command_draws_the_same_rules_for_ever(tmp_path):
    assert run(["generate", "--jobs", "8", "--machines", "2", "--rules", "all", "--out", str(tmp_path / "x.json")]) == 0
    assert upmsp.read(tmp_path / "x.json").rules == DRAWN_RULES
    assert upmsp.read(tmp_path / "x.json").fingerprint.startswith("00e365ade383d090")


def test_the_built_in_example_is_the_papers():
    assert upmsp.paper_example() == upmsp.read(data("instances", "paper_example.json"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"jobs": 10**9}, "10,000 jobs"),
        ({"machines": 0}, "machines must be"),
        ({"rules": "release,wieght"}, "did you mean 'weight'"),
        ({"seed": -1}, "seed must be"),
        ({"due_dates": "sprad"}, "did you mean 'spread'"),
    ],
)
def test_bad_recipes_are_refused(arguments, message):
    with pytest.raises(upmsp.InputError, match=message):
        upmsp.generate(**{"jobs": 5, "machines": 2} | arguments)
