"""Refuses an instance whose schedules would be too long to write down, or whose tardiness could overflow."""

import numpy as np

from upmsp.instances.errors import InputError
from upmsp.instances.limits import MAX_TARDINESS, MAX_WINDOWS
from upmsp.instances.ticks import BANNED, CANNOT, Ticks
from upmsp.instances.windows import last_window, span, window_at


def check_reach(ticks: Ticks) -> None:
    releases = np.where(ticks.processing < CANNOT, ticks.release, 0)
    for i, job in enumerate(releases.argmax(axis=1).tolist()):
        if (b := window_at(ticks.windows, i, releases.item(i, job))) > MAX_WINDOWS:
            raise InputError(
                f"job {job} is released {b:,} windows ahead on machine {i + 1}; the limit is {MAX_WINDOWS:,} windows"
            )
    if ticks.weight.max() <= 1:
        return
    horizon = max(_latest_end(ticks, i, int(row.max())) for i, row in enumerate(releases))
    worst = sum(w * max(0, horizon - due) for w, due in zip(ticks.weight.tolist(), ticks.due.tolist(), strict=True))
    if worst > MAX_TARDINESS:
        raise InputError(
            f"the weighted tardiness could reach {worst:.1e} steps, and the limit is {MAX_TARDINESS:.0e}; "
            "use smaller weights, fewer decimals or a larger unit of time"
        )


def _latest_end(ticks: Ticks, machine: int, release: int) -> int:
    """No job ends later, unless the machine idles for no reason."""
    windows, processing, setup = ticks.windows, ticks.processing[machine], ticks.setup[machine]
    regular = max(release, int(span(windows, machine, last_window(windows, machine))[0]))
    if windows.period[machine]:
        return regular + (len(processing) + 1) * int(windows.period[machine])
    longest = max(int(times.max(where=times != BANNED, initial=0)) for times in (setup, ticks.initial[machine]))
    return regular + int((processing[processing < CANNOT] + longest).sum())
