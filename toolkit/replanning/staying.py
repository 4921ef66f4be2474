"""Sends jobs back to the machines that they had, as far as that loses nothing in either objective."""

from collections.abc import Callable

import numpy as np

from upmsp.heuristics.randomness import fraction, new_rng
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import CANNOT, Ints
from upmsp.replanning.plan import NO_HOME
from upmsp.replanning.relabelling import relabelled
from upmsp.replanning.rows import ANYWHERE, NO_JOB, Draft, Rows, adopted, tried
from upmsp.replanning.walk import Goal, walk

_ROUNDS, _PATIENCE = 24, 7
"""The walk ends early after so many rounds without a gain, since on unrelated machines few schedules tie."""
_PRICES = (1, 3, 10, 30, 300)
"""In a round of the walk, what a loss of a mean job's time costs in turn, in jobs away from home."""
_SPREAD = 30
"""Each round scales the prices by a factor up to this, since tight and loose plans need different ones."""
_SENDING = 2
"""Sending single jobs home may take this many times the walk's work. Only rows of some fifty jobs need it all."""
_STEPS_IN_A_CALL = 2_000_000


def settled(
    schedule: Schedule, homes: Ints, repair: Rows | None, steps: int, must_stop: Callable[[], object]
) -> Schedule:
    """A schedule as good or better in both objectives, with as many jobs at home as were found to fit there.

    `repair` is the earlier schedule, repaired. `steps` is the work for the walk, counted in jobs timed.
    """
    instance = schedule.instance
    able = instance.ticks.processing[homes, np.arange(homes.size)] != CANNOT
    search = _Search(schedule, np.where(able, homes, NO_HOME), must_stop)
    if repair:
        search.walk(repair.copy(), price=1, steps=0)  # Takes it, if it loses nothing as it is.
    search.send_home(_SENDING * steps)
    last_gain = 0
    for turn in range(_ROUNDS):
        if not (away := search.away().size) or turn - last_gain > _PATIENCE or must_stop():
            break
        # From one side the objectives are met and jobs must go home; from the other it is the reverse.
        origin = repair if repair and turn % 3 == 0 else search.rows
        search.round(origin.copy(), steps // _ROUNDS)
        last_gain = turn if search.away().size < away else last_gain
    search.send_home(_SENDING * steps)
    return search.rows.schedule(instance)


class _Search:
    """Holds the best rows so far, which never lose to the schedule that it began with."""

    def __init__(self, schedule: Schedule, homes: Ints, must_stop: Callable[[], object]) -> None:
        instance = schedule.instance
        self.rows = relabelled(schedule, homes)
        self._ticks, self._homes, self._must_stop = instance.ticks, homes, must_stop
        self._makespan, self._tardiness = schedule.pair
        self._drafts, self._rng = (Draft.empty(instance), Draft.empty(instance)), new_rng(*schedule.pair)
        self._mean_time = 1 + self._ticks.processing[self.rows.machine, np.arange(homes.size)][1:].mean()
        self._mean_weight = self._ticks.weight[1:].mean() or 1

    def away(self) -> Ints:
        return np.flatnonzero((self._homes != NO_HOME) & (self._homes != self.rows.machine))

    def send_home(self, steps: int) -> None:
        """One job at a time, until none can go."""
        work = self._drafts[1].labels.steps
        until = work[0] + steps
        while sum(self._send(job) for job in self.away().tolist() if work[0] < until and not self._must_stop()):
            pass

    def _send(self, job: int) -> bool:
        ticks, rows, cap, (leaving, joining) = self._ticks, self.rows, self._makespan, self._drafts
        source, home = int(rows.machine[job]), int(self._homes[job])
        home_end, home_late = tried(ticks, rows, home, NO_JOB, job, ANYWHERE, cap, joining)
        end, late = tried(ticks, rows, source, job, NO_JOB, 0, cap, leaving)
        elsewhere = int(rows.tardiness.sum() - rows.tardiness[source] - rows.tardiness[home])
        if max(end, home_end) > cap or elsewhere + late + home_late > self._tardiness:
            return False
        adopted(rows, source, leaving)
        adopted(rows, home, joining)
        return True

    def round(self, rows: Rows, steps: int) -> None:
        factor = _SPREAD ** fraction(self._rng)
        for price in _PRICES:
            for done in range(0, steps // len(_PRICES), _STEPS_IN_A_CALL):
                if not self._must_stop():
                    self.walk(rows, price * factor, min(_STEPS_IN_A_CALL, steps // len(_PRICES) - done))

    def walk(self, rows: Rows, price: float, steps: int) -> None:
        time_price = float(price / self._mean_time)
        goal = Goal(self._homes, self._makespan, self._tardiness, time_price, float(time_price / self._mean_weight))
        while (record := self.away().size) and walk(self._ticks, rows, goal, record, steps, self._rng, *self._drafts):
            self.rows = rows.copy()
