import shutil

import pytest

import upmsp
from plans import AWKWARD_NAMES, awkward, example, odd_results, staircase
from upmsp.instances.timetable import activities

PAIRS = [(100, 90), (110, 40), (300, 10)]


@pytest.fixture(scope="module")
def tab():
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not chromium:
        pytest.skip("Chromium is not on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium).new_context(offline=True)


@pytest.fixture
def show(tab, tmp_path):
    """Opens a result's report. An error, a dialog or a request for another file fails the test."""
    page, path, trouble = tab.new_page(), tmp_path / "report.html", []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))

    def opened(result, **options):
        upmsp.write_report(result, path, **options)
        page.goto(path.as_uri())
        return page

    yield opened
    page.close()
    assert not trouble


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def objectives(page):
    return tuple(map(float, texts(page, "#makespan, #tardiness")))


def test_a_click_on_a_point_shows_its_chart_and_jobs(show):
    page = show(staircase(PAIRS))
    assert objectives(page) == (110, 40)
    page.locator("#front .point").nth(2).click()
    assert objectives(page) == (300, 10)
    assert texts(page, "#gantt rect.job title") == ["1: 0 to 10, late by 10", "2: 0 to 300"]
    assert texts(page, "#jobs td") == ["1", "", "0", "10", "0", "10", "2", "", "0", "300", "", ""]


def test_the_keyboard_chooses_points_and_the_page_says_what_is_proven(show):
    page = show(staircase(PAIRS))
    assert texts(page, "#standing") == ["Not proven optimal."]
    for key in ("Tab", "Tab", "ArrowUp"):
        page.keyboard.press(key)
    assert objectives(page) == (100, 90)
    assert texts(page, "#standing") == ["Proven Pareto optimal."]
    assert "1 of 3 points" in page.inner_text("#verdict")


def test_the_page_opens_at_the_chosen_point_and_a_row_chooses_another(show):
    result = staircase(PAIRS)
    page = show(result, chosen=result.pick("tardiness"))
    assert objectives(page) == (300, 10)
    page.get_by_text("least makespan").click()
    assert objectives(page) == (100, 90)


def test_the_page_has_the_times_of_the_timetable_on_odd_instances(show):
    for result in odd_results(13):
        cells, time = texts(show(result), "#jobs td"), result.instance.time
        rows = [cells[k : k + 6] for k in range(0, len(cells), 6)]
        schedule = result.pick().schedule
        assert [(row[0], float(row[2]), float(row[3]), float(row[5] or 0)) for row in rows] == [
            (str(entry.job or "Maintenance"), time(entry.start), time(entry.end), time(entry.tardiness))
            for entry in activities(schedule)
            if "setup" not in entry.kind and schedule.machines[entry.machine - 1]
        ]


def test_names_and_units_stay_text(show):
    page = show(awkward())
    assert set(AWKWARD_NAMES[:5]) <= set(texts(page, "#jobs td"))
    assert texts(page, "h1, #makespan, #jobs h3") == ["<b>$x^$", "114 <i>$u^$", "$m^$", "@press"]
    assert page.locator("script").count() == 2
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_cut_name_keeps_its_order_number_and_lateness(show):
    page = show(example(job_names=[f"PO-{job} " + "pump housing " * 20 for job in range(1, 7)]))
    assert texts(page, "#gantt text.late") == ["PO-3", "+4", "PO-4", "+79"]


def test_a_small_plan_prints_on_one_sheet_without_the_controls(show):
    page = show(example())
    page.emulate_media(media="print")
    assert not page.is_visible("#print")
    assert page.is_visible("#gantt svg")
    assert b"/Count 1\n" in page.pdf(prefer_css_page_size=True)


def test_two_thousand_jobs_and_fifty_points_make_a_small_page(show, tmp_path):
    instance = upmsp.Instance([[1 + job * machine % 99 for job in range(2000)] for machine in (7, 13)])
    splits = [upmsp.Schedule(instance, [[range(1, cut)], [range(cut, 2001)]]) for cut in range(1000, 1050)]
    page = show(upmsp.Result(instance, tuple(map(upmsp.Point, splits)), "splits"))
    assert page.locator("#jobs tbody tr").count() == 2000
    assert page.locator("#gantt text.job").count() > 1500
    assert (tmp_path / "report.html").stat().st_size < 1_500_000


def test_a_point_of_another_result_is_refused(tmp_path):
    with pytest.raises(upmsp.InputError, match="a point of the result's front"):
        upmsp.write_report(example(), tmp_path / "report.html", chosen=staircase(PAIRS).pick())
