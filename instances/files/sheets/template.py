"""A small filled-in plant that explains the sheets."""

from upmsp.instances.files.instance_json import VERSION
from upmsp.instances.files.sheets.sheet import MAINTENANCE
from upmsp.instances.files.sheets.writing import Rows

TEMPLATE: dict[str, Rows] = {
    "help": [
        ["sheet", "what goes in it"],
        ["", "Replace the example with your own plant, save, and run: upmsp solve FILE --report plan.html"],
        ["", "All times are plain numbers in one unit, counted from the start of the plan. Do not use dates."],
        ["jobs", "A row for each job: its due time, and how long it takes on each machine."],
        ["", "A blank due time: the job is never late. A blank under a machine, not 0: it cannot run there."],
        ["machines", "A row for each machine. It works for one window, is maintained, and repeats."],
        ["", "Each machine has a column of the same name in the sheet jobs. Add, rename or delete both."],
        ["", "A blank window: no maintenance. The default setup holds for pairs that the sheet setups omits."],
        ["", "Once there are any setups, give every machine a default setup, even if it is 0."],
        ["setups", "The time to change from one job to the next. A blank machine: on every machine."],
        ["", f"{MAINTENANCE} stands for the start or the end of a window."],
        ["", "Delete the example rows when you replace the jobs. The sheet may stay empty."],
        ["about", "The name of the plan and the unit of time."],
    ],
    "jobs": [
        ["job", "due", "Lathe", "Mill"],
        ["Axle", 120, 70, 95],
        ["Bracket", 90, None, 45],
        ["Coupling", 200, 85, 60],
        ["Flange", 150, 50, 55],
        ["Housing", 260, None, 130],
        ["Spindle", None, 110, None],
    ],
    "machines": [
        ["machine", "window", "maintenance", "default setup"],
        ["Lathe", 240, 30, 10],
        ["Mill", None, None, 5],
    ],
    "setups": [
        ["machine", "from", "to", "setup"],
        [None, "Axle", "Flange", 20],
        ["Mill", "Bracket", "Housing", 25],
        ["Lathe", MAINTENANCE, "Spindle", 15],
    ],
    "about": [["setting", "value"], ["version", VERSION], ["name", "Example plant"], ["unit", "minutes"]],
}
