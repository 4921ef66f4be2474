"""Says what an instance holds, so that a misread file is seen before its plan is trusted."""

import numpy as np

from upmsp.instances.calendar import WEEKDAYS, Calendar
from upmsp.instances.display import counted, visible
from upmsp.instances.instance import Instance


def what_was_read(instance: Instance) -> list[str]:
    """Plain sentences, each for one line: size, unit and start; due dates; setups; then the instance's notes."""
    size = f"{counted(instance.job_count, 'job')} on {counted(instance.machine_count, 'machine')}"
    unit = f"times in {instance.unit}" if instance.unit else "no unit given"
    dated = int(np.isfinite(instance.due).sum())
    lines = [
        f"Read {size}, {unit}, {_start(instance.calendar)}.",
        f"{counted(dated, 'due date')}." if dated else "No due dates, so no job is ever late.",
        *([] if instance.ticks.setup.any() or instance.ticks.initial.any() else ["There are no setups."]),
        *instance.notes,
    ]
    return [visible(line) for line in lines]


def _start(calendar: Calendar | None) -> str:
    if calendar is None:
        return "no start date"
    return f"starting {WEEKDAYS[calendar.start.weekday()]} {calendar.start:%Y-%m-%d %H:%M}"
