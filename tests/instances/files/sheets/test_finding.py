"""Columns, sheets and files are found under other names, or asked about. The advice is followed here."""

import pytest

import upmsp
from sheet_files import DATED, JOBS, MACHINES, NAMES, SETUPS, grid, said, save_workbook

BODY = JOBS.partition("\n")[2]
LIST = "Bolt,Nut,2\nNut,Bolt,5\nPin,Rod,1.5\n"
NO_DUE = "job,Saw,Drill\nBolt,4,5\nNut,6,\nPin,3.5,2\nRod,8,9\n"


@pytest.mark.parametrize(
    "label", ["Ship date", "Liefertermin", "Needed by", "Order due", "Határidő", "Toimitus (h)", "deu"]
)
def test_a_column_that_may_be_the_due_dates_is_asked_about(plant, label):
    jobs = JOBS.replace("due", label)
    assert plant.advised(jobs=jobs).due.tolist() == [11, 13, 21, 32]
    assert plant.advised(-1, jobs=jobs).columns == {label: (11, 13, 21, 32)}


def test_the_likeliest_column_of_dates_is_offered(plant):
    jobs = "job,Order date,Qty,Promised,Saw,Drill\nBolt,2026-12-20,50,2027-01-05,4,5"
    assert plant.advised(jobs=jobs, about=DATED).due.tolist() == [42]


@pytest.mark.parametrize("title", ["Delivery", "Sheet2"])
def test_a_sheet_that_may_be_the_due_dates_is_asked_about(plant, title):
    assert plant.advised(jobs=NO_DUE, **{title: "order,ship by\nRod,32\nPin,21\nCog,5\nNut,13\nBolt,11"}) == plant()


def test_columns_that_are_no_dates_are_carried(plant):
    jobs = "job,Customer,Qty,weight,Code,Saw,Drill\nBolt,Dairy,12,2.5,007,4,5\nNut,,30,3,=1+1,6,"
    instance = plant(jobs=jobs)
    assert instance.columns == {
        "Customer": ("Dairy", None),
        "Qty": (12, 30),
        "weight": (2.5, 3),
        "Code": ("007", "=1+1"),
    }
    assert instance.weight.tolist() == [1, 1]
    assert "`column lateness weight` = `weight`" in said(instance)
    assert plant(jobs=jobs, about="column lateness weight,weight").weight.tolist() == [2.5, 3]


@pytest.mark.parametrize("title", ["changeovers", "Change-over times", "Rüstzeiten", "Set-ups"])
def test_setups_are_read_under_other_names(plant, title):
    assert plant(setups=None, **{title: SETUPS}) == plant()


@pytest.mark.parametrize("title", ["Sheet3", "Cleaning", "vaihdot", "setups 2027", "setpus"])
@pytest.mark.parametrize("table", [SETUPS, SETUPS.replace("from", ""), "von,nach,Dauer\n" + LIST])
def test_a_sheet_that_may_be_the_setups_is_asked_about(plant, title, table):
    sheets = {"setups": None, title: table, "about": "default setup,1\n"}
    assert plant.advised(**sheets) == plant(setups=table, about="default setup,1")
    assert plant.advised(-1, **sheets) == plant(setups=None, about="default setup,1")


def test_sheets_that_are_named_after_machines_are_asked_about_one_by_one(plant):
    other = SETUPS.replace("2", "7")
    expected = plant(setups=None, **{"setups Saw": SETUPS, "setups Drill": other})
    assert plant.advised(setups=None, Saw=SETUPS, Drill=other) == expected
    assert plant.advised(setups=None, **{"setups Saw": SETUPS, "setups Dril": other}) == expected


def test_exports_that_carry_the_workbooks_name_are_read(plant):
    sheets = {"Plant - jobs": JOBS, "Plant - machines": MACHINES, "Plant - setups": SETUPS}
    assert plant(jobs=None, machines=None, setups=None, **sheets) == plant()


def test_a_timetable_or_a_price_list_is_no_setups(plant):
    plan = "machine,job,start,end,due\nSaw,Bolt,0,4,11\nSaw,Nut,4,10,13"
    assert plant(setups=None, plan=plan, prices="job,price\nBolt,3\nNut,4") == plant(setups=None)


def test_a_workbook_among_csv_files_is_read_or_named(plant):
    save_workbook((folder := plant.save(setups=None)) / "Changeovers.xlsx", {"Sheet1": SETUPS})
    assert upmsp.read(folder) == plant()
    (folder / "Changeovers.xlsx").rename(folder / "export.xlsx")
    with pytest.raises(upmsp.InputError, match=r"`sheet setups` = `export\.xlsx`"):
        upmsp.read(folder)
    (folder / "about.csv").write_text("sheet setups = export.xlsx")
    assert upmsp.read(folder) == plant()
    (folder := plant.save(setups=None)).joinpath("setups.xls").write_bytes(b"\xd0\xcf\x11\xe0\0")
    with pytest.raises(upmsp.InputError, match=r"'setups\.xls' may hold the setups"):
        upmsp.read(folder)


def test_a_plant_in_the_users_own_words_is_mapped_by_the_advice(plant):
    jobs, machines = JOBS.replace("job,due", "Tilaus,Toimitus"), MACHINES.replace("machine,", "Kone,")
    assert plant.advised(jobs=jobs, machines=machines) == plant()
    assert plant.advised(jobs=None, tilaukset=JOBS) == plant()
    downtime = "Kone,from,to\nSaw,3,5"
    assert [len(stops) for stops in plant.advised(downtime=downtime).downtime] == [1, 0]


def test_a_column_that_the_setups_name_is_offered_as_the_family(plant):
    jobs, setups = "job,Colour,Saw,Drill\nBolt,red,4,5\nNut,blue,6,", "from,red,blue\nred,0,2\nblue,5,0"
    assert plant.advised(jobs=jobs, setups=None, Sheet2=setups, about="default setup,1\n").setup[0, 2, 1] == 5


def test_a_mapping_that_finds_nothing_is_an_error(plant):
    with pytest.raises(upmsp.InputError, match="no sheet has 'Ship'"):
        plant(about="column release,Ship")
    with pytest.raises(upmsp.InputError, match="'Both', which is missing or has another use"):
        plant(setups=None, Both=SETUPS, about="sheet setups Saw,Both\nsheet setups Drill,Both")


@pytest.mark.parametrize(
    ("header", "merged"),
    [
        ("job,due,Run time\n,,Saw,Drill\n", ["A1:A2", "B1:B2", "C1:D1"]),
        ("job,due,Run time\n,,Saw,Drill\n", []),
        (",,Run time\njob,due,Saw,Drill\n", ["C1:D1"]),
        ("Order,Due,Machine\nnumber,date,Saw,Drill\n", []),
        ("Plan\n\njob,due,Saw,Drill\n", ["A1:D1"]),
    ],
)
def test_a_header_may_have_two_rows(plant, header, merged):
    assert plant(jobs=header + BODY, merged=merged) == plant()


@pytest.mark.parametrize(
    ("style", "name"), [("00000", "00042"), ('"PO-"0000', "PO-0042"), ("00\\-000", "00-042"), ("0.00", "42.00")]
)
def test_a_name_is_read_as_it_is_shown(plant, style, name):
    jobs = [["job", "Saw", "Drill"], [(42, style), 1, 2], [(43, style), 3, 4]]
    instance = plant(jobs=jobs, setups=[["from", (42, style), (43, style)], [(42, style), 0, 7], [(43, style), 8, 0]])
    assert (instance.job_names[0], instance.setup[0, 1, 2]) == (name, 7)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("Windows-1250", "Łożysko"),
        ("Windows-1250", "Víčko"),
        ("Windows-1250", "Příruba"),
        ("Windows-1251", "Болт"),
        ("Windows-1254", "Şişe kapağı"),
        ("Windows-1253", "Βίδα"),
        ("Shift_JIS", "ボルト"),
        ("Mac-Roman", "Tür"),
        ("cp850", "Tür"),
    ],
)
def test_another_code_page_is_named(plant, encoding, name):
    with pytest.raises(upmsp.InputError, match=f"seems to be .*{encoding}"):
        plant(jobs=JOBS.replace("Bolt", name), setups=None, encoding=encoding)


@pytest.mark.parametrize("name", ["Tür groß", "Crème Müller Peña", "Rør Ø20", "Écrou 90° ½", "Conexão nº 5", "£5 cap"])
def test_western_names_are_read(plant, name):
    assert plant(jobs=JOBS.replace("Bolt", name), setups=None, encoding="cp1252").job_names == (name, *NAMES[1:])


@pytest.mark.parametrize(("stray", "message"), [(b"\xfc", "line 2 has a letter in another"), (b"\0", "not a text")])
def test_a_stray_byte_garbles_no_setting(plant, stray, message):
    (folder := plant.save()).joinpath("about.csv").write_bytes(b"unit,h\nname," + stray + " Größe".encode())
    with pytest.raises(upmsp.InputError, match=message):
        upmsp.read(folder)


def test_version_1_reads_as_it_did_and_says_what_version_2_would_use(plant):
    jobs = [
        [*row, extra, 5] for row, extra in zip(grid(JOBS + "Total,,21.5,16"), ["family", *"aabb", None], strict=True)
    ]
    jobs[0][-1] = "release"
    sheets = {"downtime": "from,to\n3,5", "changeovers": SETUPS, "setups": None, "about": "version,1\nstart,2027-01-04"}
    instance = plant(jobs=jobs, **sheets)
    assert instance == plant(jobs=JOBS + "Total,,21.5,16", setups=None, about="job rows,as given")
    for word in ("'family'", "'release'", "'downtime'", "'changeovers'", "'start'", "row 6"):
        assert any(note.startswith("Version 2 would") and word in note for note in instance.notes)


@pytest.mark.parametrize("title", ["setpus", "setups Lathe"])
def test_version_1_still_stops_at_setups_that_it_cannot_place(plant, title):
    with pytest.raises(upmsp.InputError, match="call it 'setups'"):
        plant(setups=None, about="version,1", **{title: SETUPS})
