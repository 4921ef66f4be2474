"""From runs to figures, and from figures to files."""

import csv
import dataclasses

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb

from upmsp.experiments import latex
from upmsp.experiments.charts import figures_of
from upmsp.experiments.curves import median_attainment, median_convergence
from upmsp.experiments.design import Entrant, Task, proof_of, shipped_front_of
from upmsp.experiments.run_list import overruns, runs_csv
from upmsp.experiments.scores import scored_parts
from upmsp.experiments.summary import summarise
from upmsp.experiments.tables import comparison_tables, p_value
from upmsp.instances.result import Snapshot
from worked_studies import IDEAL, LEFT, POOR, RIGHT, record, study_of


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


def test_means_tests_and_effect_sizes_are_over_all_instances():
    design, records = study_of({"first": [LEFT], "second": [POOR]}, instances=4)
    records[Task(0, 1, 0)] = record(LEFT)
    assert table(design, records, ": ρ").rows[-1] == ["mean", "", "1.0000", "0.2500"]
    # The gains are 0, 1, 1 and 1, so t is 3.
    assert table(design, records, "against each").rows[1][2:] == ["3", "1", "0", "0.0577", "0.2500", "exact", "0.88"]


def test_only_a_tiny_p_is_not_spelt_out():
    assert [p_value(p) for p in (0.00009, 0.0002, np.nan)] == ["below 0.0001", "0.0002", "n/a"]


def test_seconds_are_the_mean_over_seeds():
    design, records = study_of({"one": [LEFT, LEFT]})
    assert table(design, records | {Task(0, 0, 1): record(LEFT, seconds=3)}, "seconds").rows[0][1] == "1.500"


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


@pytest.mark.parametrize(("reference", "best"), [("known", IDEAL), ("own", LEFT), ("paper", LEFT)])
def test_only_the_known_reference_draws_on_other_parts(reference, best):
    study = study_of({"nica": [LEFT], "rival": [IDEAL]}, reference=reference, parts={"alone": [0], "both": [0, 1]})
    assert scored_parts(*study)[0].instances[0].reference.front.tolist() == [list(best)]


def test_a_run_that_proves_its_front_gives_the_reference():
    design, _ = study_of({"exact": [LEFT]})
    assert table(design, {Task(0, 0, 0): record(LEFT, complete=True)}, ": ρ").rows[0][1] == "proven"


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


@pytest.mark.parametrize(
    ("budget", "counted", "spent"),
    [({"evaluations": 1}, 5, "evaluations"), ({"time_limit": 1}, 5, "seconds"), ({"evaluations": 1}, 0, "seconds")],
)
def test_the_summary_follows_the_kind_of_budget(tmp_path, monkeypatch, caplog, budget, counted, spent):
    monkeypatch.setattr("upmsp.experiments.summary.charts_of", lambda _, over: {"chart.pdf": over.encode()})
    design = dataclasses.replace(study_of({"own": [LEFT]})[0], entrants=[Entrant("own", max, budget)])
    tables = summarise(design, tmp_path, {Task(0, 0, 0): record(LEFT, seconds=9, evaluations=counted)}, {})
    assert (tmp_path / "chart.pdf").read_text() == spent
    assert ("over budget" in tables[0].title) == ("over budget" in caplog.text) == bool(counted)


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
