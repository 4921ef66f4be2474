"""The annealing loop, and the feedback that sets its temperature, makespan cap and price of breaches.

The temperature follows a falling rate of accepted uphill moves, so it needs no unit. The cap floats at the level that
a falling number of windows exceed: at first it evens out the load, and by the end it presses on the makespan alone.
"""

import math
from typing import NamedTuple

from upmsp.heuristics.annealing.candidates import Candidates, Jobs
from upmsp.heuristics.annealing.chain import Chain, last_end, window_cost
from upmsp.heuristics.annealing.moves import offer
from upmsp.heuristics.annealing.proposals import draw_by_setup, draw_by_speed, try_moves
from upmsp.heuristics.annealing.timely import draw_by_time, sort_by_end, try_trades
from upmsp.heuristics.annealing.timing import retime
from upmsp.runtime.jit import inline, kernel

# The price of breaches is steered so that this share of the blocks end feasible: good schedules lie on that border.
_FEASIBLE_SHARE = 0.3
# Of the moves drawn by time. Trades have no quick bound, so they take longer than the others.
_TRADE_SHARE = 0.4
# The feedback's gain falls from a half to this. It is the share of an error that one block corrects.
_LEAST_GAIN = 0.01
# The cap moves by this share of a job for each unit of gain, slowly enough for the schedule to follow.
_CAP_PACE = 0.2
# A burst of uphill moves cools by at most this many units of gain.
_QUICKEST_COOLING = 3.0
# The temperature and the price of breaches stay within this factor of their units, so that they can recover.
_REACH = 1e6


class Cooling(NamedTuple):
    first_acceptance: float
    last_acceptance: float
    first_over: float  # how many windows should end past the cap
    last_over: float
    makespan_price: float  # in units of tardiness, shared among those windows
    floor: float  # the cap goes no lower
    step: float  # a typical job's length, which sets the cap's pace
    weight: float  # a typical job's weight, which is the unit of the prices
    guided_share: float  # of the moves, how many are drawn by setup
    timely_share: float  # and how many are drawn by time, trades included


@kernel
def anneal(
    chain: Chain, candidates: Candidates, by_end: Jobs, cooling: Cooling, moves: int, progress: float, goal: float
) -> None:
    """Try `moves` moves, while the cooling goes from `progress` to `goal`, both between 0 and 1."""
    prices, tally = chain.prices[0], chain.tally[0]
    if tally.blocks == 0:
        for index in range(chain.windows.size):
            # The index is read from a node to have the type that moves pass, so that `retime` is compiled once.
            retime(chain, chain.nodes[chain.windows[index].head].window)
        offer(chain)
    for done in range(0, moves, len(chain.picks)):
        count, now = min(len(chain.picks), moves - done), progress + (goal - progress) * done / moves
        over = cooling.first_over * (cooling.last_over / cooling.first_over) ** now
        prices.overshoot = cooling.makespan_price / over
        reprice(chain)
        guided, timely = int(cooling.guided_share * count), int(cooling.timely_share * count)
        trades = int(_TRADE_SHARE * timely)
        if timely:
            sort_by_end(chain.nodes, by_end)
            try_trades(chain, by_end, trades)
        draw_by_setup(chain, candidates, guided)
        draw_by_speed(chain, candidates, guided, count - timely)
        draw_by_time(chain, by_end, count - timely, count - trades)
        try_moves(chain, count - trades)
        tally.blocks += 1
        # Quick at first, to find the data's scale, then steady.
        gain = max(_LEAST_GAIN, 1 / math.sqrt(3 + tally.blocks))
        acceptance = cooling.first_acceptance * (cooling.last_acceptance / cooling.first_acceptance) ** now
        _steer_prices(chain, cooling, acceptance * count, gain)
        _steer_cap(chain, cooling, over, gain)


@inline
def reprice(chain: Chain) -> None:
    """Bring the windows' costs in line with the prices."""
    prices = chain.prices[0]
    for index in range(chain.windows.size):
        window = chain.windows[index]
        window.cap = max(prices.cap, window.opens)
        window.cost = window_cost(prices, window, window.finish, window.ready)


@inline
def _steer_prices(chain: Chain, cooling: Cooling, wanted: float, gain: float) -> None:
    prices, tally = chain.prices[0], chain.tally[0]
    temperature = prices.temperature * math.exp(gain * max(-_QUICKEST_COOLING, (wanted - tally.uphill) / (wanted + 1)))
    unit = cooling.step * cooling.weight
    prices.temperature, tally.uphill = min(max(temperature, unit / _REACH), unit * _REACH), 0
    breach = prices.breach * math.exp(gain * (_FEASIBLE_SHARE - (tally.broken == 0)))
    prices.breach = min(max(breach, prices.load), cooling.weight * _REACH)


@inline
def _steer_cap(chain: Chain, cooling: Cooling, wanted: float, gain: float) -> None:
    """Also stop drawing the heads of windows that open after the makespan."""
    prices, windows = chain.prices[0], chain.windows
    over, makespan = 0, 0.0
    for index in range(windows.size):
        over += last_end(chain, index) > prices.cap
        makespan = max(makespan, last_end(chain, index))
    cap = prices.cap + _CAP_PACE * cooling.step * gain * (over - wanted) / max(1.0, wanted)
    prices.cap = max(cooling.floor, min(cap, makespan))
    unopened = 0
    for index in range(windows.size):
        unopened += windows[index].opens > makespan
    chain.tally[0].nodes_in_use = chain.nodes.size - 1 - unopened
