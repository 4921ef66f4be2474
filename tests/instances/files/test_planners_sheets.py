"""Sheets as planners keep them: read rightly, read with a note, or refused with the place."""

import json

import pytest

import upmsp
from upmsp.cli import run

JOBS, MACHINES = "job,due,L,M\nA,5,3,4\nB,9,2,6\n", "machine,default setup\nL,0\nM,0\n"
MATRIX = "from,A,B\nA,0,1\nB,2,0\n"


@pytest.fixture
def read(tmp_path):
    def read(encoding="utf-8", **sheets):
        for title, text in ({"jobs": JOBS, "machines": MACHINES} | sheets).items():
            (tmp_path / f"{title}.csv").write_text(text, encoding=encoding)
        return upmsp.read(tmp_path)

    return read


@pytest.mark.parametrize(
    "jobs",
    [
        "Jobs,,,week 12\n" + JOBS,
        "Jobs\n" + JOBS,
        JOBS.replace("4\n", "4,rush\n"),
    ],
)
def test_titles_and_remarks_change_nothing(read, jobs):
    assert read() == read(jobs=jobs)


def test_a_second_name_is_carried(read):
    jobs = "job id,job name,due,L,M\nA,Axle,5,3,4\nB,Bolt,9,2,6\n"
    assert read().replace(columns={"job name": ["Axle", "Bolt"]}) == read(jobs=jobs)


def test_a_unit_in_the_headings_becomes_the_instances(read):
    assert read().replace(unit="minutes") == read(jobs=JOBS.replace("due,L,M", "due [min],L (min),M (minutes)"))


@pytest.mark.parametrize(
    ("title", "text", "machines"),
    [
        ("setups", MATRIX.replace("from", ""), [0, 1]),
        ("setups", MATRIX.replace("from", "").replace(",", ";"), [0, 1]),
        ("setups", MATRIX.replace("from", "from/to").replace("0", "-"), [0, 1]),
        ("setups", MATRIX.replace("from", "M"), [1]),
        ("Setup times", MATRIX, [0, 1]),
        ("L setups", MATRIX, [0]),
        ("setup matrix M", MATRIX, [1]),
    ],
)
def test_a_matrix_goes_to_the_machines_that_it_is_for(read, title, text, machines):
    expected = [[[0, 1], [2, 0]] if machine in machines else [[0, 0], [0, 0]] for machine in (0, 1)]
    assert read(**{title: text}).setup[:, 1:, 1:].tolist() == expected


def test_the_rounding_noise_of_a_formula_is_dropped(read):
    assert read() == read(jobs=JOBS.replace("A,5", "A,5.000000003492"))


def test_remarks_that_change_no_time_get_no_note(read, caplog):
    jobs, setups = JOBS.replace("job,due", "job (id),due (shifts)"), MATRIX.replace("from", "from \\ to")
    assert read(jobs=jobs, setups=setups, about="setting,value\nunit,shifts\n").setup[0, 2, 1] == 2
    assert not caplog.text


def test_a_setup_column_among_the_machines_is_their_default(read):
    assert read(machines="machine,setup time\nL,7\nM,8\n").setup[:, 1, 2].tolist() == [7, 8]


@pytest.mark.parametrize("name", ["Pump m³h", "Työäänite"])
def test_western_names_in_a_windows_code_page_are_read(read, name):
    assert read("cp1252", jobs=JOBS.replace("A,", f"{name},")).job_names[0] == name


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"machines": "machine,window (h),maintenance (min)\nL,8,30\nM,8,30\n"}, "in hours .* in minutes"),
        ({"jobs": "Rush,60,10,10\n" + JOBS}, "row 1: this looks like data"),
        ({"jobs": JOBS.replace("4\n", "4,5\n")}, "row 2, column E: .* no heading"),
        ({"jobs": JOBS.replace("4\n", "n/a\n")}, "leave the cell blank"),
        ({"setups": "Machine,L\n" + MATRIX}, "row 1: if these setups are for 'L' alone"),
        ({"setups": MATRIX.replace("from", "to/from")}, "row 1, column A: .* which way round"),
        ({"setups": MATRIX.replace("from", "Machine: M")}, "column A: if these setups are for 'M' alone"),
        ({"setups L": MATRIX.replace("from", "M")}, "'M' is not the machine in the sheet's name"),
        ({"setups": "from,to,setup\n,B,1\n"}, "row 2, column A: the job is missing"),
        ({"jobs": "job,L,M\n"}, "sheet 'jobs', row 1: there is no job"),
        ({"setups Drill": MATRIX}, "are they in the sheet 'setups Drill'"),
    ],
)
def test_what_could_be_misread_is_refused(read, sheets, message):
    with pytest.raises(upmsp.InputError, match=message):
        read(**sheets)


@pytest.mark.parametrize(
    ("sheets", "note"),
    [
        ({"machines": "machine,window,maintenance\nL,,45\nM,90,5\n"}, "never maintained"),
        ({"jobs": JOBS + "C,3,4\n"}, "row 4: this row is shorter"),
        ({"jobs": 'job,due,L,M\n"A,5,3,4\n"B,9,2,6\n'}, "quotation mark"),
        ({"jobs": "job,due,L,M,Drill\nA,4,1,2,3\n"}, "if 'Drill' is a machine"),
        ({"jobs": JOBS.replace("4\n", "0\n")}, "row 2, column D: 0 means done in no time"),
        ({"jobs": JOBS.replace("due", "due (shifts)")}, "column B: 'shifts' is ignored"),
        ({"setups": MATRIX.replace("from", "Drill")}, "'Drill' is no machine"),
        ({"setups": ""}, "'setups' is empty"),
        ({"steps": "anything\n"}, "'steps' is not used"),
    ],
)
def test_what_is_doubtful_gets_a_note(read, sheets, note, caplog):
    read(**sheets)
    assert note in caplog.text


@pytest.mark.parametrize("command", ["generate --from a.json --out a.json", "solve b.json --out a.json"])
def test_no_command_overwrites_an_instance_by_a_slip(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    for name in ("a.json", "b.json"):
        upmsp.write(upmsp.paper_example(), name)
    assert run(command.split()) == 2
    assert upmsp.read("a.json") == upmsp.paper_example()


def test_whole_numbers_written_as_floats_are_read(tmp_path):
    point = {"makespan": 114.0, "tardiness": 83.0, "machines": [[[1.0, 6.0, 3.0]], [[2.0, 5.0], [4.0]]]}
    path = tmp_path / "result.json"
    path.write_text(json.dumps({"format": "upmsp-result", "version": 1.0, "evaluations": 1e5, "front": [point]}))
    assert upmsp.read_result(path, upmsp.paper_example()).evaluations == 100_000


@pytest.mark.parametrize("function", [upmsp.write, lambda path, instance: upmsp.read_result(instance, path)])
def test_swapped_arguments_are_explained(function):
    with pytest.raises(upmsp.InputError, match="needs an Instance"):
        function("plant.json", upmsp.paper_example())
