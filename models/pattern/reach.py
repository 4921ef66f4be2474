"""Learns how large a task can be and still be finished, since one that is given up is wasted."""

import math

# A failure sets the limit well under the size that failed. It creeps back, so that about one try in five fails.
_AFTER_FAILURE, _AFTER_SUCCESS, _WITH_TIME = 0.7, 1.1, 1.02


class Reach:
    def __init__(self) -> None:
        self._limit = math.inf

    def admits(self, size: float) -> bool:
        self._limit *= _WITH_TIME
        return size <= self._limit

    def learn(self, size: float, finished: bool) -> None:
        self._limit = _AFTER_SUCCESS * self._limit if finished else _AFTER_FAILURE * size
