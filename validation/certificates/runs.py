"""A machine's windows in runs of equal ones, so that a million cost little more than one."""

from collections.abc import Iterator
from typing import NamedTuple

from upmsp.instances.instance import Instance
from upmsp.instances.ticks import NEVER
from upmsp.validation.uptime import uptimes


class Run(NamedTuple):
    """In ticks. The length of an endless window is NEVER."""

    opens: int
    length: int
    windows: int = 1
    period: int = 1


def runs_until(instance: Instance, machine: int, until: int) -> Iterator[Run]:
    """The windows that open by `until`, in order. The machine's first window is a run of its own."""
    listed, period = uptimes(instance)[machine]
    run = None
    for number, (opens, closes) in enumerate(listed):
        if opens > until:
            break
        length = NEVER if closes == NEVER else closes - opens
        if (
            run
            and number > 1
            and run.length == length
            and (run.windows == 1 or opens - listed[number - 1][0] == run.period)
        ):
            run = Run(run.opens, length, run.windows + 1, opens - listed[number - 1][0])
            continue
        if run:
            yield run
        run = Run(opens, length)
    if run:
        yield run
    opens, closes = listed[-1]
    if period and opens + period <= until:
        yield Run(opens + period, closes - opens, (until - opens) // period, period)
