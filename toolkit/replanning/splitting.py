"""Times one machine's sequence of jobs under all the rules, and chooses where it breaks into windows."""

from typing import NamedTuple

import numpy as np

from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Ints, Pair, Ticks
from upmsp.instances.windows import last_window, span, window_at
from upmsp.runtime.jit import helper, inline

_span, _window_at, _last_window = inline(span), inline(window_at), inline(last_window)

UNREACHED = NEVER
"""The end of a sequence that breaks a rule however it is split."""
_EARLIEST_CLOSE = 4
"""A window does not close with room for this many more jobs. That hardly ever pays, and would square the work."""


class Labels(NamedTuple):
    """At [k], the best way found to run the first k jobs and then close a window."""

    window: Ints  # The one that it closes.
    opener: Ints  # The position of that window's first job.
    end: Ints
    tardiness: Ints
    steps: Ints  # One entry, which counts the jobs timed, as a measure of work.


def new_labels(job_count: int) -> Labels:
    return Labels(*(np.zeros(size, np.int64) for size in [*[job_count + 1] * 4, 1]))


@helper
def split(ticks: Ticks, machine: int, sequence: Ints, length: int, cap: int, labels: Labels) -> Pair:
    """(end, tardiness) of a good split: least past `cap`, then least tardy. `labels` then traces it back.

    A prefix keeps only its split into the fewest windows, so a better one is now and then missed.
    """
    labels.window[0], labels.end[0], labels.tardiness[0] = -1, 0, 0
    for k in range(1, length + 1):
        labels.end[k] = UNREACHED
    for first in range(length):
        job = sequence[first]
        if labels.end[first] == UNREACHED or ticks.processing[machine, job] == CANNOT:
            continue
        further = first + _EARLIEST_CLOSE
        if further <= length and labels.end[further] != UNREACHED and labels.window[further] <= labels.window[first]:
            continue
        ready = _window_at(ticks.windows, machine, ticks.release[machine, job] + ticks.processing[machine, job])
        window = max(labels.window[first] + 1, ready)
        # From here on, the windows are all alike to this job.
        last_try = max(window, _last_window(ticks.windows, machine)) + 1
        while window <= last_try and not _fill(ticks, machine, window, sequence, first, length, cap, labels):
            window += 1
    return labels.end[length], labels.tardiness[length]


@inline
def _fill(
    ticks: Ticks, machine: int, window: int, sequence: Ints, first: int, length: int, cap: int, labels: Labels
) -> bool:
    """Run the jobs from `first` on in a window, and label each place where it can close. Returns whether any can."""
    clock, closes = _span(ticks.windows, machine, window)
    previous, tardiness, closed = 0, labels.tardiness[first], False
    for k in range(first + 1, length + 1):
        labels.steps[0] += 1
        job = sequence[k - 1]
        setup = ticks.setup[machine, previous, job] if previous or window else ticks.initial[machine, job]
        clock = max(clock + setup, ticks.release[machine, job]) + ticks.processing[machine, job]
        if setup == BANNED or clock > min(closes, ticks.deadline[job]):
            break
        previous, closing = job, ticks.setup[machine, job, 0]
        tardiness += ticks.weight[job] * max(0, clock - ticks.due[job])
        if (k == length) if closes == NEVER else (closing != BANNED and clock + closing <= closes):
            closed = True
            if k == length:
                better = is_better((clock, tardiness), (labels.end[k], labels.tardiness[k]), cap)
            else:
                better = labels.end[k] == UNREACHED or (window, tardiness) < (labels.window[k], labels.tardiness[k])
            if better:
                labels.window[k], labels.opener[k], labels.end[k], labels.tardiness[k] = window, first, clock, tardiness
    return closed


@inline
def is_better(timing: Pair, other: Pair, cap: int) -> bool:
    """Of two (end, tardiness), whether the first is less past the cap, or else less tardy, or else ends sooner."""
    return (max(timing[0], cap), timing[1], timing[0]) < (max(other[0], cap), other[1], other[0])
