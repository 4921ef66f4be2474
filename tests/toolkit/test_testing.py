import dataclasses
import functools
import itertools
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings

import upmsp
from upmsp import testing
from upmsp.instances.schedule import nondominated
from upmsp.testing import assert_decoder, assert_solver, cases
from upmsp.testing.drawing import rules_in, seeded
from upmsp.testing.known import CLOSING_EARLY_PAYS, CLOSING_SETUP, EXACT_FIT
from upmsp.testing.trials import Trial

decode = runpy.run_path(Path(__file__).parents[2] / "examples" / "test_own_decoder.py")["decode"]


def caught(assertion, function, **options):
    """The message, and the names that its code defines."""
    with pytest.raises(AssertionError) as raised:
        assertion(function, **options)
    message, names = str(raised.value), {}
    exec(message[message.index("import upmsp") :], names)
    return message, names


def every_order(instance, seed):
    for order in itertools.permutations(range(1, instance.job_count + 1)):
        yield upmsp.decode(instance, order, [1] * instance.job_count)


def test_the_cases_hold_the_traps_with_their_fronts():
    known = {case.name: case[1:] for case in cases(rules="all")}
    assert known["exact fit"] == ([(9, 0)], [(9, 0)])
    assert known["closing setup"] == ([(19, 15), (20, 11)],) * 2
    assert known["closing a window early"] == ([(19, 15), (21, 0)], [(19, 15), (24, 0)])
    assert known["fits only between others"] == ([(9, 0)], [])
    assert known["leaving a window empty"] == ([(24, 30)], [(24, 30)])
    assert known["no schedule"] == ([], [])


def test_the_default_cases_are_plain_named_for_pytest_and_have_trade_offs():
    found = cases()
    assert all(case.instance.plain and case.true for case in found)
    assert found[0].__name__ == "exact fit"
    assert sum(len(case.true) > 1 for case in found) > 12


@pytest.mark.parametrize("rule", testing.RULES)
def test_a_rule_is_drawn_only_when_asked_for(rule):
    assert set().union(*map(rules_in, seeded(21, 7, {rule}, seed=1))) - {"tight" if rule == "bans" else ""} == {rule}


@settings(derandomize=True, deadline=None, database=None, max_examples=25)
@given(testing.instances())
def test_the_strategy_keeps_to_the_papers_rules(instance):
    assert not rules_in(instance)


@settings(derandomize=True, deadline=None, database=None, max_examples=25)
@given(testing.instances(rules="all"))
def test_the_code_to_paste_makes_the_instance(instance):
    exec(Trial.of(instance).code(), names := {})
    assert names["instance"] == instance


@pytest.mark.parametrize("rules", [(), "all"])
def test_our_own_decoder_passes(rules):
    assert_decoder(upmsp.decode, rules=rules)


def test_a_forgotten_closing_setup_is_shown_on_two_jobs():
    forgetful = functools.partial(decode, closing_setups=False)
    message, names = caught(assert_decoder, forgetful)
    instance, order, machines = names["instance"], names["order"], names["machines"]
    assert (instance.processing.tolist(), instance.setup.sum()) == ([[1, 1]], 1)
    assert forgetful(instance, order, machines) != decode(instance, order, machines)
    assert f"Job {order[1]} is the first whose time differs" in message
    assert 'breaks the rule "closing setup"' in message


@pytest.mark.parametrize(
    ("faulty", "options", "size", "words"),
    [
        (lambda one, *s: decode(one.replace(window=one.window - 0.5), *s), {}, (1, 1), "first whose time differs"),
        (lambda one, *s: decode(one.replace(due=one.due + 1), *s), {}, (1, 1), "first whose tardiness differs"),
        (lambda one, *s: (decode(one, *s)[0] * one.machine_count, decode(one, *s)[1]), {}, (1, 2), "time differs"),
        (lambda one, *s: decode(one, *s) if one.job_count < 9 else [][0], {}, (9, 1), "raises IndexError"),
        (lambda one, *s: None, {}, (1, 1), "returns None"),
        (decode, {"rules": "release"}, (1, 1), "release=["),
    ],
    ids=["exact fit", "due dates", "machines", "crash", "form", "release"],
)
def test_a_decoders_fault_is_found_and_cut_down(faulty, options, size, words):
    message, names = caught(assert_decoder, faulty, **options)
    assert (names["instance"].job_count, names["instance"].machine_count) == size
    assert words in message


def test_our_own_heuristic_passes():
    assert_solver(functools.partial(upmsp.solve, algorithm="nica", evaluations=3000), share=0.9, front="decoder")


def test_the_share_is_of_the_front_that_is_asked_for():
    assert_solver(every_order, share=1, front="decoder", instances=[CLOSING_EARLY_PAYS])
    assert_solver(every_order, share=0.5, instances=[CLOSING_EARLY_PAYS])
    message, names = caught(assert_solver, every_order, share=0.6, instances=[CLOSING_EARLY_PAYS])
    assert "finds 1 of 2 points" in message
    assert names["instance"].job_count == 3


def boasting(instance, seed, **claims):
    worst = nondominated(every_order(instance, seed))[:1]
    return dataclasses.replace(upmsp.Result(instance, tuple(map(upmsp.Point, worst)), "mine"), **claims)


def impossible(instance, seed):
    raise upmsp.NoScheduleError("none", proven=True)


@pytest.mark.parametrize(
    ("solver", "words"),
    [
        (lambda one, seed: [[[range(1, one.job_count + 1)]]], 'breaks the rule "closing setup"'),
        (lambda one, seed: every_order(one.replace(due=None), seed), 'breaks the rule "stated tardiness"'),
        (lambda one, seed: [[[1]]], "must be a list of jobs"),
        (lambda one, seed: [], "gives no schedule"),
        (functools.partial(boasting, complete=True), "calls its front whole"),
        (impossible, "calls its front whole"),
    ],
)
def test_a_solvers_fault_is_named(solver, words):
    assert words in caught(assert_solver, solver, instances=[CLOSING_SETUP, EXACT_FIT])[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [({"instances": []}, "at least one"), ({"rules": "relase"}, "did you mean"), ({"share": 90}, "at most 1")],
)
def test_an_assertion_that_could_not_fail_or_is_misspelt_is_refused(options, message):
    with pytest.raises(upmsp.InputError, match=message):
        assert_solver(every_order, **options)


def test_the_kit_loads_neither_hypothesis_nor_pytest_nor_a_solver():
    code = "import sys, upmsp.testing; sys.exit(bool({'hypothesis', 'pytest', 'numba', 'pyomo'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
