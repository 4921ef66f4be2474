"""A small filled-in plant that explains the sheets."""

from datetime import date, datetime, time

from upmsp.instances.files.sheets.cells import Rows
from upmsp.instances.files.sheets.settings import NEWEST_VERSION
from upmsp.instances.files.sheets.sheet import MAINTENANCE

TEMPLATE: dict[str, Rows] = {
    "help": [
        ["sheet", "what goes in it"],
        ["", "Replace the example with your own plant, save, and run: upmsp solve FILE --report plan.html"],
        ["", "Only jobs and machines are needed. Clear or delete the other examples that you do not replace."],
        ["jobs", "A row for each order, with how long it takes on each machine: a number, or h:mm."],
        ["", "A blank under a machine, not 0: it cannot run there. A blank due date: it is never late."],
        ["", "It starts no sooner than its release, and must end by its hard deadline. A date alone is the whole day."],
        ["", "Its lateness counts times its lateness weight. Your own columns, such as customer, go on the plan."],
        ["machines", "Each has a column of the same name in the sheet jobs. Add, rename or delete both."],
        ["", "It works for one window, is maintained, and repeats. A blank window: no maintenance."],
        ["", "Set up for: the family or job that it ran last."],
        ["setups", "The time to change from the family in the row to the family in the column. x bans it."],
        ["", f"{MAINTENANCE} stands for any stop. Jobs may stand in place of families."],
        ["", "A row that names a machine holds for that machine alone."],
        ["downtime", "Single stops. A blank machine: all machines."],
        ["shifts", "When the plant works. With no rows: always. Times and windows count working time only."],
        ["closed", "Holidays."],
        ["about", "The plan's name, the unit of all plain numbers, and the moment when the plan starts."],
    ],
    "jobs": [
        [
            "job",
            "family",
            "customer",
            "quantity",
            "release",
            "due",
            "hard deadline",
            "lateness weight",
            "Press 1",
            "Press 2",
        ],
        ["PO-101", "Cap", "Dairy", 12_000, None, date(2027, 1, 7), None, 2, 6, 8],
        ["PO-102", "Lid", "Dairy", 9_000, None, date(2027, 1, 7), None, None, 7.5, 6],
        ["PO-103", "Tub", "Bakery", 8_000, None, date(2027, 1, 8), date(2027, 1, 12), None, None, 11],
        ["PO-104", "Cap", "Brewery", 20_000, None, date(2027, 1, 11), None, None, 10, 13],
        ["PO-105", "Lid", "Bakery", 6_000, date(2027, 1, 8), datetime(2027, 1, 8, 14), None, 3, 5, 4],
        ["PO-106", "Tub", "Dairy", 5_000, None, date(2027, 1, 8), None, None, 9, 7],
        ["PO-107", "Cap", "Brewery", 8_000, None, date(2027, 1, 8), None, None, 4, None],
        ["PO-108", "Lid", "Stock", 12_000, None, None, None, None, 10, 8],
    ],
    "machines": [
        ["machine", "window", "maintenance", "first maintenance", "available from", "set up for"],
        ["Press 1", 40, 2, datetime(2027, 1, 8, 10), None, "Cap"],
        ["Press 2", None, None, None, datetime(2027, 1, 7, 8), "Tub"],
    ],
    "setups": [
        ["machine", "from", MAINTENANCE, "Cap", "Lid", "Tub"],
        [None, MAINTENANCE, None, 0.5, 0.5, 1],
        [None, "Cap", 0.25, 0.25, 1, 2],
        [None, "Lid", 0.25, 1, 0.25, 1.5],
        [None, "Tub", 0.5, 2.5, 1.5, 0.25],
        ["Press 1", "Tub", None, "x", None, None],
    ],
    "downtime": [["machine", "from", "to"], ["Press 2", datetime(2027, 1, 11, 12), datetime(2027, 1, 11, 14)]],
    "shifts": [["days", "from", "to"], ["Mon-Fri", time(6), time(22)]],
    "closed": [["from", "to"], [date(2027, 3, 26), date(2027, 3, 29)]],
    "about": [
        ["setting", "value"],
        ["version", NEWEST_VERSION],
        ["name", "Example plant"],
        ["unit", "hours"],
        ["start", datetime(2027, 1, 7, 6)],
    ],
}
