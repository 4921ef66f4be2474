import dataclasses

import pytest

import upmsp
from support import CLOSING_EARLY_PAYS, FITS_ONLY_BETWEEN, KINDS, odd_instance, plant_instance
from upmsp.cli import run
from upmsp.heuristics import encoding
from upmsp.models import PatternModel
from upmsp.validation import fronts, verification, verify

EXAMPLE = upmsp.paper_example()
SECOND_BEST = upmsp.Schedule(EXAMPLE, [[[1, 6, 3]], [[2, 5], [4]]])
QUICK = {"seeds": 2, "evaluations": 3000}
solve = upmsp.solve


@pytest.fixture
def command(tmp_path, capsys):
    def verified(*options, instance=EXAMPLE):
        upmsp.write(instance, tmp_path / "shop.json")
        code = run(["verify", str(tmp_path / "shop.json"), "--seeds", "2", "--evaluations", "3000", *options])
        printed = capsys.readouterr()
        return code, printed.err if code == 2 else printed.out

    return verified


def tampered(name, change):
    def solve_otherwise(instance, algorithm, **options):
        result = solve(instance, algorithm, **options)
        return dataclasses.replace(result, **change(result)) if algorithm == name else result

    return solve_otherwise


def test_everything_agrees_on_the_papers_example(command):
    code, out = command()
    assert (code, out.count("yes")) == (0, 4)
    assert "2 of 2" in out


@pytest.mark.parametrize("seed", range(len(KINDS)))
def test_everything_agrees_on_odd_instances(seed):
    assert verify(odd_instance(seed), solve, **QUICK).agrees


def test_a_miss_is_laid_at_the_decoders_door():
    outcome = verify(CLOSING_EARLY_PAYS, solve, **QUICK)
    assert (outcome.points, outcome.found, outcome.inexpressible, outcome.missed) == (2, 1, 1, 0)


def test_a_miss_is_laid_at_the_searchs_door():
    outcome = verify(EXAMPLE, tampered("nica", lambda _: {"front": (upmsp.Point(SECOND_BEST),)}), **QUICK)
    assert (outcome.agrees, outcome.found, outcome.inexpressible, outcome.missed) == (True, 0, 0, 2)


def test_a_decoder_that_can_express_nothing_is_no_disagreement():
    outcome = verify(FITS_ONLY_BETWEEN, solve, **QUICK)
    assert (outcome.agrees, outcome.found, outcome.inexpressible) == (True, 0, 1)


def test_an_instance_without_a_schedule_is_said_to_be_one(command):
    code, out = command(instance=upmsp.Instance([[5]], window=[4], maintenance=[1]))
    assert code == 0
    assert "no schedule exists" in out


@pytest.mark.parametrize(
    ("algorithm", "change", "message"),
    [
        ("exact", lambda result: {"front": result.front[1:]}, "lacks the oracle's (114, 82)"),
        ("exact", lambda _: {"front": (upmsp.Point(SECOND_BEST, True),), "complete": False}, "proves (114, 83)"),
        ("exact", lambda result: {"front": result.front * 2}, "the MILP's point 3 breaks"),
        ("nica", lambda result: {"front": result.front * 2}, "nica with seed 1: point 3 breaks"),
    ],
)
def test_a_wrong_result_fails(command, monkeypatch, algorithm, change, message):
    monkeypatch.setattr(upmsp, "solve", tampered(algorithm, change))
    code, out = command()
    assert code == 1
    assert message in out


def test_a_decoder_that_scores_wrongly_fails(command, monkeypatch):
    objectives = encoding.objectives
    monkeypatch.setattr(encoding, "objectives", lambda *strings: (objectives(*strings)[0] + 1, objectives(*strings)[1]))
    code, out = command()
    assert code == 1
    assert "and the checker (" in out


def test_a_decoder_that_overruns_a_window_fails(command, monkeypatch):
    monkeypatch.setattr(encoding, "decode", lambda instance, order, _: upmsp.Schedule(instance, [[], [order]]))
    code, out = command()
    assert code == 1
    assert "makes no valid schedule" in out


def test_a_decoder_that_beats_its_own_best_front_fails(command, monkeypatch):
    monkeypatch.setattr(verification, "fronts_in_ticks", lambda instance: (fronts.fronts_in_ticks(instance)[0], []))
    code, out = command()
    assert code == 1
    assert "the oracle says it cannot" in out


def test_a_fixed_milp_with_other_values_fails(command, monkeypatch):
    monkeypatch.setattr(PatternModel, "evaluate", lambda _, schedule: (schedule.makespan, schedule.tardiness + 1))
    code, out = command()
    assert code == 1
    assert "and the MILP (" in out


@pytest.mark.parametrize(
    ("front", "message"),
    [
        (lambda _: (upmsp.Point(SECOND_BEST, True),), "(114, 82) beats the proven (114, 83)"),
        (lambda result: result.front[:1], "(118, 32) lies beyond a front that is proven whole"),
    ],
)
def test_a_heuristic_that_beats_a_proof_fails_even_without_the_oracle(command, monkeypatch, front, message):
    monkeypatch.setattr(fronts, "MAX_ORACLE_JOBS", 5)
    monkeypatch.setattr(upmsp, "solve", tampered("exact", lambda result: {"front": front(result)}))
    code, out = command()
    assert code == 1
    assert message in out


def test_past_the_oracles_size_the_milp_stands_in(command):
    code, out = command(instance=upmsp.generate(13, 3))
    assert code == 0
    assert "the oracle takes up to 12 jobs, not 13" in out


def test_an_unfinished_proof_is_no_disagreement():
    unfinished = tampered("exact", lambda result: {"front": result.front[1:], "complete": False})
    outcome = verify(EXAMPLE, unfinished, **QUICK)
    assert outcome.agrees
    assert "did not prove the whole front" in outcome.notes[0]


def test_an_interrupted_solver_ends_the_command(command, monkeypatch):
    monkeypatch.setattr(upmsp, "solve", tampered("nica", lambda _: {"stopped": "interrupted"}))
    assert command()[0] == 130


@pytest.mark.parametrize(
    ("options", "message"),
    [(["--seeds", "0"], "seeds must be"), (["--algorithm", "nika"], "did you mean"), (["none.json"], "cannot read")],
)
def test_bad_options_get_one_line(command, options, message):
    code, err = command(*options)
    assert (code, err.count("\n")) == (2, 1)
    assert message in err


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"front": (upmsp.Point(SECOND_BEST, True),)}, "it calls (114, 83) proven, but (114, 82) beats it"),
        ({"front": (upmsp.Point(SECOND_BEST),), "complete": True}, "it calls its front whole, but lacks (114, 82)"),
    ],
)
def test_a_heuristics_false_claim_of_proof_fails(change, message):
    outcome = verify(EXAMPLE, tampered("nica", lambda _: change), seeds=1, evaluations=10)
    assert outcome.checks["heuristic valid"] == [f"nica with seed 1: {message}"]


@pytest.mark.parametrize("proven", [False, True])
def test_finding_no_schedule_is_a_disagreement_only_if_it_is_called_proven(proven):
    def failing(*_, **__):
        raise upmsp.NoScheduleError("in any words", proven=proven)

    outcome = verify(EXAMPLE, failing, seeds=1)
    assert [bool(outcome.checks[name]) for name in ("MILP = oracle", "heuristic valid")] == [proven, proven]
    assert "in any words" in outcome.notes


def test_a_result_of_another_instance_is_refused():
    other = EXAMPLE.replace(due=None)
    with pytest.raises(upmsp.InputError, match="another instance"):
        verify(EXAMPLE, lambda _, *name, **options: solve(other, *name, **options), seeds=1, evaluations=10)


@pytest.mark.parametrize("seed", range(8))
def test_everything_agrees_on_plants(seed):
    assert verify(plant_instance(seed), solve, **QUICK).agrees


def test_a_decoder_that_skips_a_window_fails(command, monkeypatch):
    decode = encoding.decode

    def late(instance, *strings):
        return upmsp.Schedule(instance, [[(), *windows] for windows in decode(instance, *strings).machines])

    monkeypatch.setattr(encoding, "decode", late)
    monkeypatch.setattr(encoding, "objectives", lambda *strings: late(*strings).pair)
    assert "the first window that takes it" in command()[1]


def test_past_the_oracles_size_the_reference_front_stands_in_and_is_checked_itself(monkeypatch):
    unproven = tampered("exact", lambda _: {"front": (upmsp.Point(SECOND_BEST),), "complete": False})
    boastful = tampered("exact", lambda _: {"front": (upmsp.Point(SECOND_BEST, True),), "complete": False})
    monkeypatch.setattr(verification, "reference", lambda _: boastful(EXAMPLE, "exact"))
    assert (
        verify(EXAMPLE, solve, **QUICK).checks["MILP = oracle"][0].startswith("the reference front: it calls (114, 83)")
    )
    monkeypatch.setattr(fronts, "MAX_ORACLE_JOBS", 5)
    monkeypatch.setattr(verification, "reference", lambda _: solve(EXAMPLE, "exact"))
    outcome = verify(EXAMPLE, unproven, **QUICK)
    assert (outcome.agrees, outcome.whole, outcome.points, outcome.found) == (True, True, 2, 2)
    assert not verify(EXAMPLE, boastful, **QUICK).agrees
