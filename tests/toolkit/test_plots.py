import dataclasses
import io
import itertools
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.dates import num2date
from matplotlib.figure import Figure

import upmsp
from plans import AWKWARD_NAMES, awkward, bounded, dated, example, far_release, odd_results, staircase
from upmsp.instances.display import abbreviations
from upmsp.instances.result import Snapshot
from upmsp.plots.fonts import plain
from upmsp.plots.saving import write_chart

PAIRS = [(100, 90), (110, 40), (300, 10)]


@pytest.fixture
def ax():
    return Figure().add_subplot()


def spans(ax, label):
    boxes = [path.get_extents() for bars in ax.collections if bars.get_label() == label for path in bars.get_paths()]
    return sorted((round((box.y0 + box.y1) / 2), box.x0, box.x1) for box in boxes)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def svg_texts(chart, result, folder):
    write_chart(chart, result, result.pick(), folder / "chart.svg")
    return [element.text for element in ElementTree.parse(folder / "chart.svg").iterfind(".//{*}text")]


def test_the_gantt_chart_shows_jobs_setups_maintenance_and_lateness(ax):
    assert upmsp.plot_gantt(example().pick(), ax) is ax
    assert spans(ax, "On time") == [(1, 2, 3), (1, 12, 21), (2, 7, 28), (2, 34, 77)]
    assert spans(ax, "Late (+ by how much)") == [(1, 22, 50), (2, 97, 114)]
    assert spans(ax, "Maintenance") == [(1, 70, 107), (2, 86, 90)]
    assert spans(ax, "Setup")[:4] == [(1, 0, 2), (1, 3, 12), (1, 21, 22), (1, 50, 53)]


def test_every_job_of_an_odd_instance_is_drawn_at_its_time():
    for result in odd_results(13):
        schedule = result.pick().schedule
        ax = upmsp.plot_gantt(schedule, Figure().add_subplot())
        ax.figure.savefig(io.BytesIO(), format="svg")
        drawn = sorted(spans(ax, "On time") + spans(ax, "Late (+ by how much)"))
        assert drawn == sorted(zip(schedule.machine, schedule.start, schedule.end, strict=True))


def test_a_schedule_that_takes_no_time_is_drawn(ax):
    upmsp.plot_gantt(upmsp.Schedule(upmsp.Instance([[0]]), [[[1]]]), ax)
    assert (ax.get_xlim(), legend(ax)) == ((0, 1), ["On time", "Makespan"])


def test_a_job_too_short_for_its_name_is_still_named(tmp_path):
    names = [f"Order {letter}" for letter in "ABCDEF"]
    assert {*names, "+4", "+79"} <= set(svg_texts("gantt", example(job_names=names), tmp_path))


def test_a_cut_name_cannot_be_taken_for_another_job():
    names = ["PO-2026-0015 pump housing", "PO-2026-0025 pump housing", "Left-A-bracket", "Left-B-bracket", "123456789"]
    assert abbreviations(upmsp.Instance([[1] * 5], job_names=names)) == [
        ["PO-2026-0015", "PO-2…0015", "PO-…015", "PO…15"],
        ["PO-2026-0025", "PO-2…0025", "PO-…025", "PO…25"],
        [],
        [],
        [],
    ]


def test_most_of_two_hundred_jobs_are_named_and_no_names_overlap():
    instance = upmsp.generate(200, 10).replace(window=None)
    ax = upmsp.plot_gantt(upmsp.Schedule(instance, [[range(i, 201, 10)] for i in range(1, 11)]), Figure((12, 6)).gca())
    canvas, drawn = FigureCanvasAgg(ax.figure), set()
    canvas.get_renderer().draw_text = lambda _gc, _x, _y, text, *_, **__: drawn.add(text.strip())
    canvas.draw()
    boxes = [label.get_window_extent() for label in ax.texts if label.get_text().split()[0] in drawn]
    assert len(boxes) >= 180
    assert not any(first.padded(-1).overlaps(second) for first, second in itertools.combinations(boxes, 2))


def test_names_and_units_stay_text_in_charts(tmp_path):
    gantt, front = (svg_texts(chart, awkward(), tmp_path) for chart in ("gantt", "front"))
    assert {*AWKWARD_NAMES[1:5], "$m^$", "Time (<i>$u^$)"} <= set(gantt)
    assert {"<b>$x^$: tardiness against makespan", "Makespan (<i>$u^$)"} <= set(front)


def test_a_letter_that_the_usual_font_lacks_gets_another_font():
    assert plain("Шестерня")["fontfamily"] == ["sans-serif"]
    assert len(plain("\N{MATHEMATICAL SCRIPT CAPITAL A}")["fontfamily"]) == 2


@pytest.mark.parametrize(("chart", "kind"), [("gantt", b"PDF"), ("front", b"PNG"), ("convergence", b"svg")])
def test_charts_are_saved_in_the_format_of_their_name(tmp_path, chart, kind):
    path = tmp_path / f"chart.{kind.decode()}"
    write_chart(chart, awkward(), awkward().pick(), path)
    assert kind in path.read_bytes()[:100]


def test_the_front_marks_proven_and_chosen_points(ax):
    result = staircase(PAIRS)
    assert upmsp.plot_front(result, ax, chosen=result.pick()) is ax
    assert {line.get_gid(): line.get_xydata().tolist() for line in ax.lines if line.get_gid()} == {
        "Proven Pareto optimal": [[100, 90]],
        "Not proven": [[110, 40], [300, 10]],
        "Chosen": [[110, 40]],
    }


def test_overlaid_fronts_differ_in_colour_and_shape_also_across_calls(ax):
    upmsp.plot_front([staircase(PAIRS, seed=1), staircase(PAIRS, seed=2)], ax)
    upmsp.plot_front({"_$x^$": example()}, ax)
    ax.figure.savefig(io.BytesIO())
    assert legend(ax)[:3] == ["by hand, seed 1", "by hand, seed 2", "\u200b_$x^$"]
    assert len({line.get_color() for line in ax.lines}) == len({line.get_marker() for line in ax.lines}) == 3


def test_convergence_follows_the_history_to_the_end_of_the_run(ax):
    history = (Snapshot(0.1, 10, ((300, 90),)), Snapshot(0.5, 50, tuple(PAIRS)))
    result = staircase(PAIRS, history=history, seconds=2.0, evaluations=200)
    assert upmsp.plot_convergence(result, ax) is ax
    upmsp.plot_convergence(result, ax, measure="tardiness", against="evaluations")
    # The reference point is (330, 99).
    first = 100 * (30 * 9) / (10 * 9 + 190 * 59 + 30 * 89)
    assert ax.lines[0].get_xydata().ravel() == pytest.approx([0.1, first, 0.5, 100, 2, 100])
    assert ax.lines[1].get_xydata().tolist() == [[10, 90], [50, 10], [200, 10]]


def test_a_result_without_history_is_one_marker(ax):
    upmsp.plot_convergence(dataclasses.replace(example(), seconds=3.0), ax)
    assert ax.lines[0].get_xydata().tolist() == [[3, pytest.approx(100)]]


@pytest.mark.parametrize(
    "call",
    [
        lambda: upmsp.plot_gantt(example()),
        lambda: upmsp.plot_gantt(example().pick(), "plan.png"),
        lambda: upmsp.plot_front([]),
        lambda: upmsp.plot_front(example().pick()),
        lambda: upmsp.plot_convergence(example(), measure="speed"),
    ],
)
def test_wrong_arguments_are_refused(call):
    with pytest.raises(upmsp.InputError):
        call()


def test_matplotlib_loads_on_first_use_and_needs_no_display(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    script = """
import io, sys, upmsp, upmsp.cli
assert not {"matplotlib", "jinja2", "openpyxl"} & set(sys.modules)
upmsp.plot_gantt(upmsp.Schedule(upmsp.Instance([[1]]), [[[1]]])).figure.savefig(io.BytesIO())
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=120).returncode == 0


def when(place):
    return f"{num2date(place + 1e-7):%a %H:%M}"


def test_a_dated_chart_has_its_pauses_marks_and_families(ax):
    upmsp.plot_gantt(dated().pick(), ax)
    looks = ("Late (+ by how much)", "Pause", "Waiting for release", "Downtime")
    assert [(when(left), when(right)) for look in looks for _, left, right in spans(ax, look)] == [
        ("Fri 09:00", "Mon 10:30"),
        ("Fri 16:00", "Mon 08:00"),
        ("Mon 11:00", "Mon 12:00"),
        ("Fri 08:00", "Fri 10:00"),
    ]
    marks = {line.get_label(): list(map(when, line.get_xdata())) for line in ax.lines}
    assert marks.items() >= {"Release": ["Mon 12:00"], "Due": ["Fri 16:00"], "Hard deadline": ["Mon 12:00"]}.items()
    jobs = [bars for bars in ax.collections if bars.get_label().startswith(("On time", "Late"))]
    assert len({tuple(colour) for bars in jobs for colour in bars.get_facecolor()}) == 3
    assert legend(ax)[-2:] == ["Caps", "Lids"]


def test_a_dated_chart_names_weekdays_weights_and_figures(tmp_path):
    texts = set(svg_texts("gantt", dated(), tmp_path))
    assert {"Sat", "9 Jan", "+2.5 ×2.5"} <= texts
    assert any(text.startswith("1 late job, 2.5 h of setup") for text in texts)


def test_a_release_a_million_windows_away_takes_few_shapes(ax):
    upmsp.plot_gantt(far_release().pick(), ax).figure.savefig(io.BytesIO(), format="svg")
    assert sum(len(shapes.get_paths()) for shapes in ax.collections) < 10


def test_the_front_shades_what_is_open_and_says_the_gap(ax):
    upmsp.plot_front(bounded(), ax)
    [shade] = ax.collections
    inside = [any(path.contains_point(xy) for path in shade.get_paths()) for xy in [(150, 35), (150, 25), (250, 7)]]
    assert inside == [True, False, True]
    assert ax.get_xlim()[0] < 95 < 300 < ax.get_xlim()[1] < 330
    texts = "\n".join(text.get_text() for text in ax.texts)
    assert "No schedule ends before 95; point 1 ends at 100" in texts
    assert "3: 1 late, setup 0" in texts
