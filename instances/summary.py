"""Says what an instance holds, so that a misread file is seen before its plan is trusted."""

import numpy as np

from upmsp.instances.calendar import WEEKDAYS, Calendar
from upmsp.instances.display import counted, visible
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import NEVER

SETUPS_FROM = "Setups come from"
"""How the note begins in which a reader says so."""


def what_was_read(instance: Instance) -> list[str]:
    """Plain sentences, each for one line: size, unit and start; due dates and other rules; setups; the notes."""
    size = f"{counted(instance.job_count, 'job')} on {counted(instance.machine_count, 'machine')}"
    unit = f"times in {instance.unit}" if instance.unit else "no unit given"
    dated = int(np.isfinite(instance.due).sum())
    due = f"{counted(dated, 'due date')}." if dated else "No due dates, so no job is ever late."
    rules = ", ".join(_rules(instance))
    lines = [
        f"Read {size}, {unit}, {_start(instance.calendar)}.",
        f"{due} Also {rules}." if rules else due,
        *_setups(instance),
        *instance.notes,
    ]
    return [visible(line) for line in lines]


def _start(calendar: Calendar | None) -> str:
    if calendar is None:
        return "no start date"
    return f"starting {WEEKDAYS[calendar.start.weekday()]} {calendar.start:%Y-%m-%d %H:%M}"


def _rules(instance: Instance) -> list[str]:
    ticks, calendar = instance.ticks, instance.calendar
    counts = {
        "overdue job": (ticks.due < 0).sum(),
        "release": ticks.release.any(axis=0).sum(),
        "hard deadline": (ticks.deadline < NEVER).sum(),
        "lateness weight": (instance.weight != 1).sum(),
        "maintenance cycle": (ticks.window < NEVER).sum(),
        "other stop": sum(map(len, instance.downtime)),
        "shift": len(calendar.shifts) if calendar else 0,
        "closure": len(calendar.closed) if calendar else 0,
    }
    found = [counted(int(count), noun) for noun, count in counts.items() if count]
    return found + ["banned changeovers"] * ("bans" in instance.rules)


def _setups(instance: Instance) -> list[str]:
    setup = instance.ticks.setup
    if not (setup.any() or instance.ticks.initial.any()):
        return ["There are no setups."]
    if any(note.startswith(SETUPS_FROM) for note in instance.notes):
        return []
    shared = all(np.array_equal(setup[0], matrix) for matrix in setup[1:])
    return [f"{SETUPS_FROM} {'one matrix' if shared else 'a matrix for each machine'}."]
