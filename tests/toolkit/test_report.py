import shutil
import subprocess
from datetime import datetime

import pytest

import upmsp
from plans import AWKWARD_NAMES, awkward, bounded, dated, example, far_release, odd_results, staircase
from upmsp.instances.calendar import Calendar
from upmsp.instances.schedule import job_listing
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


@pytest.mark.slow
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


CUT_OFF = """[...document.querySelectorAll("body *:not(svg *)")].filter((element) => element.checkVisibility() && (
    element.getBoundingClientRect().right > innerWidth
    || element.scrollWidth > element.clientWidth + 1 && element.clientWidth
)).map((element) => element.outerHTML.slice(0, 80))"""


def test_a_dated_page_shows_dates_rules_the_users_columns_and_what_was_read(show):
    page = show(dated())
    rows = [[cell for cell in texts(row, "td") if cell] for row in page.locator("#jobs tbody tr").all()]
    assert rows[0][1:] == [
        *("Fri 8 Jan 08:00", "Fri 8 Jan 09:00", "Mon 11 Jan 10:30", "Fri 8 Jan 16:00"),
        *("2.5", "2.5", "Lids", "=now()", "1.00"),
    ]
    assert rows[2] == ["Downtime", "Fri 8 Jan 08:00", "Fri 8 Jan 10:00"]
    assert texts(page, "#ends, #tardiness, #late, #setup") == ["Mon 11 Jan 14:00", "6.25 h", "1 of 3", "2.5 h"]
    assert {"Sat", "9 Jan"} <= set(texts(page, "#gantt .tick"))
    assert [page.locator(f"#gantt :is(rect, path).{kind}").count() for kind in ("pause", "waiting", "mark")] == [
        1,
        1,
        3,
    ]
    assert len(set(page.eval_on_selector_all("rect.job", "bars => bars.map((bar) => bar.style.fill)"))) == 3
    assert "Left out the <b>sum</b>." in page.inner_text("header")


def test_the_page_tells_each_points_gap_and_shades_the_front(show):
    page = show(bounded())
    assert "No schedule that ends by 110 has a tardiness under 30; this one has 40" in page.inner_text("#gaps")
    assert page.locator("#front .open").count() == 5
    assert texts(page, "#points tr.chosen td")[1:5] == ["110", "40", "1", "0"]


def test_the_page_tells_which_jobs_changed_machine(show):
    result = dated()
    page = show(result, since=upmsp.Schedule(result.instance, [[[1]], [[3, 2]]]))
    assert "1 of 3 jobs changed machine" in page.inner_text("#changes")
    assert [text for text in texts(page, "[data-label='Was on']") if text] == ["Lathe"]


@pytest.mark.parametrize("width", [390, 1280])
def test_nothing_is_cut_off_and_an_order_number_keeps_to_its_line(show, width):
    for result in (awkward(), bounded(), far_release(), dated()):
        page = show(result)
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_function("() => drawnWidth === innerWidth")
        assert page.evaluate(CUT_OFF) == []
    lines = "cell => { const text = new Range(); text.selectNodeContents(cell); return text.getClientRects().length }"
    assert page.locator("#jobs td.name").first.evaluate(lines) == 1


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_chart_fills_its_sheet_and_every_sheet_has_the_name_and_date(show, paper):
    instance = upmsp.generate(60, 4).replace(
        window=None, name="Week 2", unit="hours", calendar=dated().instance.calendar
    )
    page = show(
        upmsp.Result(instance, (upmsp.Point(upmsp.Schedule(instance, [[range(i, 61, 4)] for i in range(1, 5)])),), "x")
    )
    printed = page.pdf(format=paper, landscape=True)
    text = subprocess.run(["pdftotext", "-", "-"], input=printed, capture_output=True, check=True).stdout.decode()
    sheets = text.split("\f")[:-1]
    assert len(sheets) > 2
    assert all("Week 2" in sheet and "2027-01-08" in sheet for sheet in sheets)
    assert "Machine 4" in sheets[0]
    page.set_viewport_size({"width": 1047, "height": 718})  # A4 inside its margins.
    page.emulate_media(media="print")
    sheet = page.locator("#gantt .sheet").first.bounding_box()
    assert 0.92 * 718 < sheet["y"] + sheet["height"] <= 718


def test_a_job_due_at_the_end_of_a_day_keeps_that_day(show):
    result = example(unit="h", due=[24] * 6, calendar=Calendar(datetime(2027, 1, 8), "hours"))
    assert "Fri 8 Jan 24:00" in texts(show(result), "[data-label='Due']")
    assert "Fri 2027-01-08 24:00" in job_listing(result.pick().schedule).text()
