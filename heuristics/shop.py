"""The data that the paper's decoder reads, and its one step: where a machine's next job goes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.heuristics.variants import with_rules
from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Ints, Pair, Ticks, Windows
from upmsp.instances.windows import last_window, span, window_at
from upmsp.runtime.jit import helper, inline

Placing = tuple[int, int, int, int]
"""A job's end, the close of its window, its weighted tardiness, and the ticks by which it breaks the rules."""

_span, _window_at, _last_window = inline(span), inline(window_at), inline(last_window)


class Rules(NamedTuple):
    release: Ints
    weight: Ints
    deadline: Ints
    initial: NDArray[np.int32]
    windows: Windows
    longer: Ints  # [row of `windows`]: the number of the machine's next longer window, or else of its last listed one
    penalty: int  # the breach of a job that no window takes: a typical job's length


class Shop(NamedTuple):
    """`Ticks`, with copies of the setups that stay in the processor's cache more easily."""

    processing: Ints
    setup: NDArray[np.int32]
    due: Ints
    window: Ints
    period: Ints
    first_window: Ints  # [machine, (opens, closes)]
    closing: Ints  # [machine, job]: CANNOT where it is banned
    short_setup: NDArray[np.uint8]  # `setup` in bytes, or empty
    rules: Any  # Rules, or None under the paper's rules


def shop_of(ticks: Ticks, *, plain: bool, for_search: bool = False) -> Shop:
    """Copying all the setups pays only for a search."""
    short = ticks.setup if for_search and ticks.setup.max() < 256 else ticks.setup[:0]
    closing = ticks.setup[:, :, 0].astype(np.int64, order="C")
    closing[closing == BANNED] = CANNOT
    first = np.array([span(ticks.windows, machine, 0) for machine in range(ticks.window.size)], np.int64)
    times = ticks.processing, ticks.setup, ticks.due, ticks.window, ticks.period
    return Shop(*times, first, closing, short.astype(np.uint8), None if plain else _rules_of(ticks))


def _rules_of(ticks: Ticks) -> Rules:
    longer: list[int] = []
    for lengths in np.split(ticks.windows.closes - ticks.windows.opens, ticks.windows.first[1:-1]):
        longer += _next_longer(lengths.tolist())
    penalty = max(1, int(np.median(ticks.processing[:, 1:].min(axis=0))))
    return Rules(ticks.release, ticks.weight, ticks.deadline, ticks.initial, ticks.windows, np.array(longer), penalty)


def _next_longer(lengths: list[int]) -> list[int]:
    longer = [len(lengths) - 1] * len(lengths)
    unanswered: list[int] = []
    for window, length in enumerate(lengths):
        while unanswered and lengths[unanswered[-1]] < length:
            longer[unanswered.pop()] = window
        unanswered.append(window)
    return longer


def _place_with_rules(shop: Shop, machine: int, last: int, job: int, clock: int, closes: int) -> Placing:
    """A job that no window takes stays in the current one, with no setup, and counts as a breach."""
    rules, duration = shop.rules, shop.processing[machine, job]
    setup = int(shop.setup[machine, last, job] if last else rules.initial[machine, job])
    end, breach = max(clock + setup, rules.release[machine, job]) + duration, 0
    if setup == BANNED or (end + shop.closing[machine, job] > closes and closes != NEVER):
        end, later = _open_window(shop, machine, job, closes)
        if later:
            closes = later
        else:
            end, breach = max(clock, rules.release[machine, job]) + duration, rules.penalty
    return end, closes, rules.weight[job] * max(0, end - shop.due[job]), breach + max(0, end - rules.deadline[job])


@helper
def _open_window(shop: Shop, machine: int, job: int, after: int) -> Pair:
    """The job's end in the first later window that takes it by itself, and that window's close, or 0 if none does."""
    windows, release = shop.rules.windows, shop.rules.release[machine, job]
    setup, duration = shop.setup[machine, 0, job], shop.processing[machine, job]
    if setup == BANNED or after == NEVER:
        return 0, 0
    window = _window_at(windows, machine, max(after + 1, release + duration))
    while True:
        opens, closes = _span(windows, machine, window)
        end = max(opens + setup, release) + duration
        if end + shop.closing[machine, job] <= closes or closes == NEVER:
            return end, closes
        if opens + setup < release:
            window += 1
        elif window < _last_window(windows, machine):
            window = shop.rules.longer[windows.first[machine] + window]
        else:
            return 0, 0


@with_rules(_place_with_rules)
def place(shop: Shop, machine: int, last: int, job: int, clock: int, closes: int) -> Placing:
    """The job goes into the current window if it fits with its closing setup, else into the next that takes it."""
    setup = shop.short_setup[machine, last, job] if shop.short_setup.size else shop.setup[machine, last, job]
    end = clock + setup + shop.processing[machine, job]
    if end + shop.closing[machine, job] > closes:
        closes += shop.period[machine]
        end = closes - shop.window[machine] + shop.setup[machine, 0, job] + shop.processing[machine, job]
    return end, closes, max(0, end - shop.due[job]), 0
