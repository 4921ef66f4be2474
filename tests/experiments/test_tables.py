"""From runs to figures, on fronts small enough to work by hand."""

import csv
import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb

import upmsp
from upmsp.experiments import latex
from upmsp.experiments.charts import figures_of
from upmsp.experiments.claims import claims_table, judged
from upmsp.experiments.curves import median_attainment, median_convergence
from upmsp.experiments.design import Design, Entrant, Part, Task, proof_of, shipped_front_of
from upmsp.experiments.folder import Record
from upmsp.experiments.paper import built_in
from upmsp.experiments.run_list import overruns, runs_csv
from upmsp.experiments.scores import InstanceScores, Scores, scored_parts
from upmsp.experiments.tables import comparison_tables
from upmsp.instances.result import Snapshot

PUBLISHED = json.loads((Path(__file__).parents[1] / "fixtures" / "published.json").read_text())
EXAMPLE = upmsp.paper_example()
LEFT, RIGHT, POOR, IDEAL = (10, 40), (20, 0), (20, 40), (5, 0)


def record(*points, **more):
    return Record(np.array(points, float), **more)


def study_of(runs, instances=1, reference="known", parts=None):
    """`runs` gives each algorithm's one point for each seed, the same on every instance."""
    parts = [Part(name, places, range(instances)) for name, places in (parts or {"p": range(len(runs))}).items()]
    entrants, seeds = [Entrant(name, name) for name in runs], range(len(next(iter(runs.values()))))
    design = Design("study", [EXAMPLE] * instances, entrants, parts, seeds, 0, reference=reference)
    return design, {task: record(list(runs.values())[task.entrant][task.seed]) for task in design.tasks()}


def table(design, records, title):
    (found,) = (each for each in comparison_tables(*scored_parts(design, records)) if title in each.title)
    return found


THREE = {"both": [LEFT, RIGHT], "left": [LEFT, LEFT], "poor": [POOR, POOR]}


def test_an_algorithms_front_is_the_union_of_all_its_runs():
    found = table(*study_of(THREE), ": ρ")
    assert found.rows == [
        ["paper_example", "best found", "1.0000", "0.5000", "0.0000"],
        ["mean", "", *found.rows[0][2:]],
    ]
    assert found.best == {(0, 2), (1, 2)}


def test_single_runs_have_a_mean_and_a_sample_deviation():
    found = table(*study_of({"mixed": [LEFT, POOR], "right": [RIGHT, RIGHT]}), "single runs' ρ")
    assert (found.rows[0][1:], found.best) == (["0.2500 ± 0.3536", "0.5000 ± 0.0000"], {(0, 2)})
    assert table(*study_of({"once": [LEFT]}), "single runs' ρ").rows[0][1:] == ["1.0000 ± n/a"]


def test_the_best_has_rank_1_whichever_way_the_indicator_points():
    rows = table(*study_of(THREE, instances=4), "mean ranks").rows
    assert [row[1:] for row in rows if row[0] in ("DI_R", "ρ")] == [["1.00", "2.00", "3.00", "0.0183"]] * 2


def test_the_first_algorithm_is_tested_against_each_other_one():
    rows = table(*study_of(THREE, instances=6), "against each").rows
    assert [row[1:] for row in rows if row[0] == "ρ"] == [
        ["left", "6", "0", "0", "n/a", "0.0625", "exact", "0.50"],
        ["poor", "6", "0", "0", "n/a", "0.0625", "exact", "1.00"],
    ]


def test_the_distance_is_told_in_points_and_gaps():
    design, records = study_of(THREE, instances=2)
    records[proof_of(0)] = record(LEFT, RIGHT, complete=True)
    assert table(design, records, "distance").rows[:2] == [
        ["6", "both", "1 of 2", "4 of 4", "25.0% (0.0%)", "50.0% (0.0%)"],
        ["6", "left", "1 of 2", "2 of 4", "0.0% (0.0%)", "100.0% (100.0%)"],
    ]


@pytest.mark.parametrize(
    ("reference", "proof", "front", "kind"),
    [
        ("known", False, [(9, 50), LEFT], "best known"),
        ("known", True, [IDEAL], "proven"),
        ("own", False, [LEFT], "best found"),
        ("own", True, [IDEAL], "proven"),
        ("paper", True, [LEFT], "best found"),
    ],
)
def test_each_kind_of_reference_draws_on_its_own_sources(reference, proof, front, kind):
    design, records = study_of({"left": [LEFT]}, reference=reference)
    records |= {shipped_front_of(0): record((9, 50), POOR), proof_of(0): record(IDEAL, complete=proof)}
    found = scored_parts(design, records)[0].instances[0].reference
    assert (list(map(tuple, found.front)), found.kind) == (front, kind)


@pytest.mark.parametrize("reference", ["known", "own", "paper"])
def test_equal_runs_have_equal_rows_whichever_part_they_serve(reference):
    runs = {"nica": [LEFT], "variant": [LEFT], "rival": [IDEAL]}
    design, records = study_of(runs, reference=reference, parts={"ablation": [0, 1], "comparison": [0, 2]})
    nica, variant, _ = csv.DictReader(runs_csv(design, records, {}).splitlines())
    assert nica | {"algorithm": "variant", "part": "ablation"} == variant
    assert float(nica["DI_R"]) == pytest.approx(10 * 2**0.5)


def test_a_row_has_its_raw_objectives():
    design, _ = study_of({"one": [LEFT]})
    (row,) = csv.DictReader(runs_csv(design, {Task(0, 0, 0): record(LEFT, (20, 0.5))}, {}).splitlines())
    assert (row["least_makespan"], row["least_tardiness"], row["front"]) == ("10", "0.5", "[[10, 40], [20, 0.5]]")


def test_an_instance_on_which_an_algorithm_has_no_run_is_left_out():
    design, records = study_of({"left": [LEFT], "poor": [POOR], "failed": [POOR]}, instances=2)
    (scores,) = scored_parts(design, {task: run for task, run in records.items() if task.entrant + task.instance < 2})
    assert (scores.names, len(scores.instances)) == (["left", "poor"], 1)


def test_runs_clearly_over_budget_are_told():
    design, _ = study_of({"own": [LEFT] * 3})
    design = dataclasses.replace(design, entrants=[Entrant("own", max, {"time_limit": 2, "evaluations": 100})])
    spent = [(2.1, 105), (4, 100), (1, 150)]
    records = {Task(0, 0, k): record(LEFT, seconds=s, evaluations=e) for k, (s, e) in enumerate(spent)}
    assert overruns(design, records) == {Task(0, 0, 1): "4.0 s of 2", Task(0, 0, 2): "150 evaluations of 100"}


def test_latex_has_the_best_in_bold_and_a_label_for_each_table():
    tables = comparison_tables(*scored_parts(*study_of(THREE)))
    text = latex.document(tables)
    assert r"best found & \textbf{1.0000} & 0.5000 & 0.0000 \\" in text
    assert r"\textbf{0.5000 $\pm$ 0.0000}" in text
    labels = [line.partition(r"\label")[2] for line in text.splitlines() if line.startswith(r"\caption")]
    assert r"{tab:p-rho} \\" in labels
    assert len(set(labels)) == len(labels) >= len(tables)


def test_the_median_attainment_is_what_two_of_three_runs_reach():
    fronts = [np.array([point], float) for point in ([1, 9], [2, 5], [3, 1])]
    assert median_attainment(fronts).tolist() == [[2, 9], [3, 5]]


def test_convergence_is_the_hypervolume_that_two_of_three_runs_have():
    yardstick = scored_parts(*study_of(THREE))[0].instances[0].yardstick
    runs = [record(LEFT, RIGHT, evaluations=9 * k, history=(Snapshot(0, k, (LEFT,)),)) for k in (1, 2, 3)]
    expected = [[2, 11 / 21], [3, 11 / 21], [9, 11 / 21], [18, 1], [27, 1]]
    assert median_convergence(runs, yardstick, "evaluations") == pytest.approx(np.array(expected))


def test_curves_that_coincide_all_show():
    design, records = study_of(dict.fromkeys("abcd", (LEFT,)))
    (scores,) = scored_parts(design, dict.fromkeys(records, record(LEFT, RIGHT)))
    figure = figures_of(scores, "seconds")["attainment"]
    figure.legends.clear()
    for line in figure.axes[0].lines:
        line.set_marker("")
    (canvas := FigureCanvasAgg(figure)).draw()
    pixels = np.asarray(canvas.buffer_rgba())[..., :3] / 255
    assert all((abs(pixels - to_rgb(f"C{k}")).max(axis=2) < 0.1).sum() > 100 for k in range(4))


def published_scores(names, rows, factorial=False):
    merged = [[{"DI_R": value, "ρ": float(value == 0)} for value in row] for row in rows]
    runs = [[record(LEFT, seconds=1)]] * len(names)
    return Scores(
        Part("", [], [], factorial), names, [InstanceScores("", EXAMPLE, None, runs, m, None) for m in merged]
    )


@pytest.mark.parametrize(("order", "verdict"), [(1, "holds"), (-1, "does not hold")])
def test_the_papers_claims_hold_on_its_own_figures_and_fail_on_their_reverse(order, verdict):
    tuning = published_scores(["test"] * 27, [[order * value for value in PUBLISHED["table2"]]], factorial=True)
    comparison = published_scores(["nica", "momsa", "mohs"], [row[::order] for row in PUBLISHED["table6"]])
    starts = ("The best", "The second", "nica beats mohs", "Beside")
    assert [row[3] for row in judged([tuning, comparison]).rows if row[0].startswith(starts)] == [verdict] * 8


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
