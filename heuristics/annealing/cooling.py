"""The annealing loop, and the feedback that sets its temperature, makespan cap and price of overruns.

The temperature follows a falling rate of accepted uphill moves, so it needs no unit. The cap floats at the level that
a falling number of windows exceed: at first it evens out the load, and by the end it presses on the makespan alone.
"""

import math
from typing import NamedTuple

from upmsp.heuristics.annealing.candidates import Candidates
from upmsp.heuristics.annealing.chain import Chain, last_end, retime, window_cost
from upmsp.heuristics.annealing.moves import offer
from upmsp.heuristics.annealing.proposals import draw_by_setup, draw_by_speed, try_moves
from upmsp.runtime.jit import inline, kernel

_FEASIBLE_SHARE = 0.3


class Cooling(NamedTuple):
    first_acceptance: float
    last_acceptance: float
    first_over: float  # how many windows should end past the cap
    last_over: float
    makespan_price: float  # in units of tardiness, shared among those windows
    floor: float  # the cap goes no lower
    step: float  # a typical job's length, which sets the cap's pace
    guided_share: float  # of the moves, how many are drawn by setup


@kernel
def anneal(chain: Chain, candidates: Candidates, cooling: Cooling, moves: int, progress: float, goal: float) -> None:
    """Try `moves` moves, while the cooling goes from `progress` to `goal`, both between 0 and 1."""
    prices, tally = chain.prices[0], chain.tally[0]
    if tally.blocks == 0:
        for index in range(chain.windows.size):
            retime(chain, chain.nodes[chain.windows[index].head].window)
        offer(chain)
    for done in range(0, moves, len(chain.picks)):
        count, now = min(len(chain.picks), moves - done), progress + (goal - progress) * done / moves
        over = cooling.first_over * (cooling.last_over / cooling.first_over) ** now
        prices.overshoot = cooling.makespan_price / over
        reprice(chain)
        guided = int(cooling.guided_share * count)
        draw_by_setup(chain, candidates, guided)
        draw_by_speed(chain, candidates, guided, count)
        try_moves(chain, count)
        tally.blocks += 1
        # Quick at first, to find the data's scale, then steady.
        gain = max(0.01, 1 / math.sqrt(3 + tally.blocks))
        acceptance = cooling.first_acceptance * (cooling.last_acceptance / cooling.first_acceptance) ** now
        _steer_prices(chain, cooling, acceptance * count, gain)
        _steer_cap(chain, cooling, over, gain)


@inline
def reprice(chain: Chain) -> None:
    prices = chain.prices[0]
    for index in range(chain.windows.size):
        window = chain.windows[index]
        window.cap = max(prices.cap, window.opens)
        window.cost = window_cost(prices, window, window.finish, window.ready)


@inline
def _steer_prices(chain: Chain, cooling: Cooling, wanted: float, gain: float) -> None:
    prices, tally = chain.prices[0], chain.tally[0]
    temperature = prices.temperature * math.exp(gain * max(-3.0, (wanted - tally.uphill) / (wanted + 1)))
    prices.temperature, tally.uphill = min(max(temperature, 1e-5 * cooling.step), 1e6 * cooling.step), 0
    overrun = prices.overrun * math.exp(gain * (_FEASIBLE_SHARE - (tally.overruns == 0)))
    prices.overrun = min(max(overrun, prices.load), 1e6)


@inline
def _steer_cap(chain: Chain, cooling: Cooling, wanted: float, gain: float) -> None:
    prices, windows = chain.prices[0], chain.windows
    over, makespan = 0, 0.0
    for index in range(windows.size):
        over += last_end(chain, index) > prices.cap
        makespan = max(makespan, last_end(chain, index))
    cap = prices.cap + 0.2 * cooling.step * gain * (over - wanted) / max(1.0, wanted)
    prices.cap = max(cooling.floor, min(cap, makespan))
    unopened = 0
    for index in range(windows.size):
        unopened += windows[index].opens > makespan
    chain.tally[0].nodes_in_use = chain.nodes.size - 1 - unopened
