import dataclasses
import json
from pathlib import Path

import pytest

from upmsp.experiments.claims import claims_table, judged
from upmsp.experiments.design import Part, Task, shipped_front_of
from upmsp.experiments.paper import L27, built_in
from upmsp.experiments.scores import InstanceScores, Reference, Scores
from upmsp.experiments.tuning import tuning_tables
from worked_studies import EXAMPLE, IDEAL, LEFT, POOR, record, study_of

PUBLISHED = json.loads((Path(__file__).parents[1] / "fixtures" / "published.json").read_text())


def published_scores(names, rows, factorial=False):
    merged = [[{"DI_R": value, "ρ": float(value == 0)} for value in row] for row in rows]
    runs = [[record(LEFT, seconds=1)]] * len(names)
    return Scores(
        Part("", [], [], factorial),
        names,
        [InstanceScores("", EXAMPLE, Reference(None, ""), runs, m, None) for m in merged],
    )


@pytest.mark.parametrize(("order", "verdict"), [(1, "holds"), (-1, "does not hold")])
def test_the_papers_claims_hold_on_its_own_figures_and_fail_on_their_reverse(order, verdict):
    tuning = published_scores(["test"] * 27, [[order * value for value in PUBLISHED["table2"]]], factorial=True)
    comparison = published_scores(["nica", "momsa", "mohs"], [row[::order] for row in PUBLISHED["table6"]])
    starts = ("The best", "The second", "nica beats mohs", "Beside")
    assert [row[3] for row in judged([tuning, comparison]).rows if row[0].startswith(starts)] == [verdict] * 8


def test_the_tuning_tables_and_verdicts_on_the_papers_figures_are_the_papers():
    scores = published_scores(["test"] * 27, [PUBLISHED["table2"]], factorial=True)
    _, trials, effects = tuning_tables(scores)
    assert trials.rows[12][1:] == ["2", "2", "3", "1", "1", "1.3809"]
    assert effects.rows[-1] == ["rank", "2", "1", "5", "3", "4"]
    assert judged([scores]).rows[0][2:4] == ["population, delta 2.258", "holds"]
    by_evaluations = published_scores(["test"] * 27, [[levels[0] for levels in L27]], factorial=True)
    assert judged([by_evaluations]).rows[0][3] == "does not hold"


def test_a_lead_that_chance_explains_and_a_slow_rival_fail_their_claims():
    design, records = study_of({"nica": [LEFT], "momsa": [POOR], "mohs": [POOR]}, instances=3)
    records |= {Task(0, 1, 0): record(LEFT), Task(0, 2, 0): record(POOR, seconds=1)}
    rows = claims_table(design, records).rows
    assert (rows[1][2:4], rows[-1][3]) == (["better on 2 of 3; p 0.1835", "does not hold"], "does not hold")


def test_each_reconstruction_is_judged_in_its_own_part_and_only_if_all_its_algorithms_ran():
    runs = {"nica": [LEFT], "momsa-n1-n4": [POOR], "momsa": [IDEAL], "mohs": [POOR]}
    design, records = study_of(runs, instances=2, parts={"plain": [0, 1, 3], "ours": [0, 2, 3]})
    ours = {row[0]: row[2] for row in claims_table(design, records).rows}
    assert [ours[f"nica beats {name} on ρ (t-test, 5%)"][:11] for name in list(runs)[1:]] == [
        *("better on 2", "better on 0", "better on 0")
    ]
    without_mohs = {task: run for task, run in records.items() if task.entrant != 3}
    assert claims_table(dataclasses.replace(design, from_paper=True), without_mohs).rows == []


def test_our_counts_on_the_papers_own_figures_are_the_papers():
    ablation = published_scores(["nica", "nica1", "nica2", "nica3"], PUBLISHED["table4"])
    comparison = published_scores(["nica", "momsa", "mohs"], PUBLISHED["table6"])
    rows = [row for row in judged([ablation, comparison]).rows if "DI_R" in row[0] or "whole" in row[0]]
    assert len(rows) == 6
    assert [row[2].split(";")[0] for row in rows] == [row[1].split(";")[0] for row in rows]


def test_the_claims_use_the_papers_reference_set_whatever_the_study_uses():
    design, records = study_of({"nica": [LEFT], "momsa": [POOR], "mohs": [POOR]}, instances=2)
    rows = claims_table(design, records | {shipped_front_of(0): record(IDEAL, complete=True)}).rows
    assert [row[2:4] for row in rows if "whole" in row[0]] == [["2 of 2", "holds"]]
    assert [row[3] for row in rows if "on ρ" in row[0]] == ["n/a"] * 2


def test_the_whole_study_runs_nica_once_and_both_reconstructions_of_momsa():
    design = built_in("paper", quick=False)
    assert sum(task.entrant is not None for task in design.tasks()) == (66 * 7 + 27) * 20
    assert [each.options.get("free_insertion") for each in design.entrants if each.algorithm == "momsa"] == [
        False,
        None,
    ]


def test_the_study_has_the_papers_budgets_and_levels():
    design = built_in("paper", quick=False)
    options = {each.name: each.options for each in design.entrants}
    assert {each["evaluations"] for name, each in options.items() if not name.startswith("test")} == {100_000}
    assert list(options["test 13"].values()) == [100_000, 100, 0.15, 0.3, 0.05]
    assert [design.label(i) for i in design.parts[0].instances] == ["200x20_s99_seed1"]
