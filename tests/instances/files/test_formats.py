import contextlib
import random
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

import upmsp
from support import KINDS, data, odd_instance
from upmsp import InputError, Instance
from upmsp.cli import run
from upmsp.instances.files.result_json import read_result

FIXTURES = Path(__file__).parents[2] / "fixtures"
STORED = ["plant.json", "plant.npz", "plant.xlsx", "plant"]
NAMES = ["=1+1", "<script>", " 007", "007", "maintenance", "(maintenance)", "default", "Due", "from", "to", "job"]
NAMES += ["machine", "a\r\nb", "_x0041_", "'=x", "Größe; 机", "A", "a", "1.234", "setup", "\x07 "]
PUBLISHED = {
    "2 1 1\n1\n0 5\n0 6\nSSD\nM0\n0 1\n2 0\n": Instance([[5, 6]], [[[0, 0, 0], [0, 0, 1], [0, 2, 0]]]),
    "\n1\n2\n\n5\n6\n3 1\n2 4\n": Instance([[5, 6]], [[[0, 3, 4], [0, 0, 1], [0, 2, 0]]]),
    "# n m\n2 2\n1 5 7\n2 6 8\n": Instance([[5, 6], [5, 6]], due=[7, 8]),
}


def folder(path, **tables):
    for title, text in ({"machines": "machine\nMill", "jobs": "job,Mill\nA,1\nB,2"} | tables).items():
        (path / f"{title}.csv").write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize("name", STORED)
def test_a_round_trip_loses_nothing(tmp_path, name):
    size = len(NAMES)
    hostile = upmsp.generate(size, size).replace(job_names=NAMES, machine_names=NAMES, name=" =x", unit="µs")
    diagonal = Instance([[1.234]], [[[1, 2], [3, 4]]], maintenance=[3], job_names=["1"])
    for instance in [hostile, diagonal, *map(odd_instance, range(len(KINDS))), Instance([[1]])]:
        upmsp.write(instance, tmp_path / name)
        assert upmsp.read(tmp_path / name) == instance


@pytest.mark.parametrize("name", STORED)
def test_stored_files_still_open(name):
    instance = upmsp.read(FIXTURES / name)
    assert (instance.job_names[0], instance.unit, instance.setup[1, 2, 5]) == ("Axle", "minutes", 25)
    assert read_result(FIXTURES / "result.json", instance).front


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le"])
@pytest.mark.parametrize("text", PUBLISHED)
def test_published_layouts_are_recognised(tmp_path, text, encoding):
    (tmp_path / "x").write_text(text, encoding=encoding, newline="\r\n")
    assert upmsp.read(tmp_path / "x") == PUBLISHED[text].replace(name="x")


@pytest.mark.parametrize("source", ["vallada", "rabadi", "tanaka"])
def test_published_files_open(source):
    smallest = min((f for f in data("public", source).iterdir() if f.suffix != ".csv"), key=lambda f: f.stat().st_size)
    assert upmsp.read(smallest).job_count >= 6


def test_an_untidy_table_reads_like_a_clean_one(tmp_path, caplog):
    folder(tmp_path)
    (tmp_path / "jobs.csv").write_bytes(
        "Jobs\r\n\r\n mill ;Note;JOB;Due date\r\n1,5;x;Tür;12,0\r\n;;;".encode("cp1252")
    )
    clean = Instance([[1.5]], due=[12], job_names=["Tür"], machine_names=["Mill"], columns={"Note": ["x"]})
    assert upmsp.read(tmp_path) == clean
    assert "Windows-1252" in caplog.text


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"jobs": "job;Mill\nA;1.234"}, "row 2, column B: 1.234 may be"),
        ({"jobs": "job,Mill,deu\nA,1,2"}, "column C.*`column due` = `deu`"),
        ({"jobs": "job,Mil\nA,1"}, "'Mil' misspelt"),
        ({"jobs": "job,Mill\nA,1\nA,2"}, "row 3, column A.*twice"),
        ({"jobs": "job,Mill\nA,1,5"}, "no heading"),
        ({"setpus": "from,to,setup"}, "`sheet setups` = `setpus`"),
        ({"setups Mill": "from,A,B\nA,,1"}, "no setup from 'B' to 'A'"),
    ],
)
def test_faults_in_tables_are_named(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        upmsp.read(folder(tmp_path, **tables))


@pytest.mark.parametrize(
    ("cell", "value", "style", "message"),
    [
        ("C2", "=1+1", "0", "C: .*formula"),
        ("B2", 5, "yyyy-mm-dd", "B: .*date"),
        ("C2", 0.7, "0%", "C: .*percentage"),
        ("XFD1048576", 1, "0", "XFD"),
    ],
)
def test_faults_in_workbooks_are_named(tmp_path, cell, value, style, message):
    book = openpyxl.load_workbook(FIXTURES / "plant.xlsx")
    book["jobs"][cell], book["jobs"][cell].number_format = value, style
    book.save(tmp_path / "x.xlsx")
    with pytest.raises(InputError, match=message):
        upmsp.read(tmp_path / "x.xlsx")


def edited(path, *changes):
    """The stored workbook, with patterns replaced in its XML."""
    with zipfile.ZipFile(FIXTURES / "plant.xlsx") as old, zipfile.ZipFile(path / "x.xlsx", "w") as new:
        for part in old.namelist():
            text = old.read(part).decode()
            for pattern, replacement in changes:
                text = re.sub(pattern, replacement, text)
            new.writestr(part, text)
    return path / "x.xlsx"


def test_the_zero_that_stands_for_an_uncalculated_formula_is_no_time(tmp_path):
    formula = ("<v>70</v>", "<f>7*10</f><v>0</v>")
    with pytest.raises(InputError, match=r"row 2, column C: .*no stored value"):
        upmsp.read(edited(tmp_path, formula))
    assert upmsp.read(edited(tmp_path, formula, ('fullCalcOnLoad="1"', ""))).processing[0, 0] == 0


def test_a_japanese_date_is_no_time(tmp_path):
    with pytest.raises(InputError, match="a date"):
        upmsp.read(edited(tmp_path, ('numFmtId="0"', 'numFmtId="31"')))


def test_hidden_rows_and_sheets_are_read_with_a_note(tmp_path, caplog):
    path = edited(tmp_path, ('<row r="3"', '<row hidden="1" r="3"'), ('state="visible"', 'state="hidden"'))
    assert upmsp.read(path) == upmsp.read(FIXTURES / "plant.json")
    assert "sheet 'jobs', row 3: hidden" in caplog.text
    assert "the sheet 'setups' is hidden" in caplog.text


def test_a_sheet_with_too_many_cells_is_refused_before_it_is_parsed(tmp_path, monkeypatch):
    monkeypatch.setattr("upmsp.instances.files.sheets.workbook.MAX_TABLE_CELLS", 100)
    with pytest.raises(InputError, match="cells are past the limit"):
        upmsp.read(edited(tmp_path, ("</sheetData>", "</c>" * 101)))


def test_a_workbook_given_as_a_result_is_no_text():
    with pytest.raises(InputError, match="not a text file"):
        read_result(FIXTURES / "plant.xlsx", upmsp.paper_example())


def test_a_workbook_of_another_kind_is_told_how_to_become_ours(tmp_path):
    with zipfile.ZipFile(tmp_path / "x.ods", "w") as archive:
        archive.writestr("content.xml", "")
    with pytest.raises(InputError, match=r"save an \.ods.* as \.xlsx"):
        upmsp.read(tmp_path / "x.ods")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1000000000 2 1", "10,000 jobs"),
        ("[" * 60 + "]" * 60, "nested"),
        ("[NaN]", "write null"),
        ("[1e999]", "too large"),
        ("[" + "9" * 5000 + "]", "digits"),
        ('{"a": 1, "a": 2}', "twice"),
        ('{"format": "upmsp-instance", "version": 1, "jobnames": []}', "job_names"),
    ],
    ids=range(7),
)
def test_bad_text_is_refused(tmp_path, text, message):
    (tmp_path / "x").write_text(text)
    with pytest.raises(InputError, match=message):
        upmsp.read(tmp_path / "x")


@pytest.mark.parametrize("footer", ["Total,3", "printed on Monday"])
def test_a_footer_does_not_pass_for_a_job_unnoticed(tmp_path, caplog, footer):
    upmsp.read(folder(tmp_path, jobs=f"job,Mill\nA,3\n{footer}"))
    assert "row 3" in caplog.text


def test_a_failed_write_leaves_the_old_folder(tmp_path, monkeypatch):
    before = upmsp.read(folder(tmp_path, notes="mine"))
    rename = Path.rename

    def failing(source, target):
        if target == tmp_path / "jobs.csv":
            raise OSError("disk full")
        rename(source, target)

    monkeypatch.setattr(Path, "rename", failing)
    with pytest.raises(InputError, match="disk full"):
        upmsp.write(upmsp.paper_example(), tmp_path)
    assert upmsp.read(tmp_path) == before
    assert sorted(file.stem for file in tmp_path.iterdir()) == ["jobs", "machines", "notes"]


def test_the_template_converts_and_overwrites_nothing(tmp_path):
    book, copy = str(tmp_path / "a.xlsx"), str(tmp_path / "b")
    assert [run(["template", book]), run(["convert", book, copy]), run(["template", book])] == [0, 0, 2]
    assert upmsp.read(copy) == upmsp.read(book)


def mutated(content, draw):
    start = draw.randrange(len(content))
    piece = draw.choice([b"", b"-", b"9" * 30, b'"', b"null", b"[", b"\n", b",", b".", bytes([draw.randrange(256)])])
    return content[:start] + piece + content[start + draw.randrange(4) :]


@pytest.mark.parametrize("name", [*STORED, "result.json", *PUBLISHED], ids=range(8))
def test_damaged_files_raise_only_input_errors(tmp_path, name):
    draw, plant, target, refused = random.Random(1), upmsp.read(FIXTURES / "plant.json"), tmp_path / "x", 0
    for _ in range(150):
        if name == "plant":
            target, files = tmp_path, sorted((FIXTURES / name).iterdir())
            victim = draw.choice(files)
            for file in files:
                (target / file.name).write_bytes(
                    mutated(file.read_bytes(), draw) if file == victim else file.read_bytes()
                )
        elif name.endswith(("xlsx", "npz")) and draw.random() < 0.7:
            with zipfile.ZipFile(FIXTURES / name) as old, zipfile.ZipFile(target, "w") as new:
                victim = draw.choice(old.namelist())
                for part in old.namelist():
                    new.writestr(part, mutated(old.read(part), draw) if part == victim else old.read(part))
        else:
            target.write_bytes(mutated(name.encode() if name in PUBLISHED else (FIXTURES / name).read_bytes(), draw))
        refused += 1
        with contextlib.suppress(InputError):
            read_result(target, plant) if name == "result.json" else upmsp.read(target)
            refused -= 1
    assert refused


def test_whole_numbers_may_have_a_point(tmp_path):
    text = (FIXTURES / "plant.json").read_text().replace('"version": 1', '"version": 1.0').replace("70,", "70.0,")
    (tmp_path / "x").write_text(text)
    assert upmsp.read(tmp_path / "x") == upmsp.read(FIXTURES / "plant.json")
