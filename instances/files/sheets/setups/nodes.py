"""What setups may go from and to: maintenance, jobs, families, and whatever a machine is set up for now."""

from collections.abc import Sequence
from difflib import get_close_matches

import numpy as np

from upmsp.instances.files.plain_text import from_text_cell
from upmsp.instances.files.sheets.names import Names, loosely
from upmsp.instances.files.sheets.sheet import MAINTENANCE
from upmsp.instances.files.sheets.words import folded, words_in


class Nodes:
    """Node 0 is maintenance, the jobs follow, and then the groups: families, and states that are neither."""

    def __init__(self, jobs: Names, families: Sequence[str | None], states: Sequence[str]) -> None:
        self._jobs = jobs
        self.first_group = len(jobs.names) + 1
        # One family may be typed in several cases.
        spellings = {loosely(family): family for family in reversed(families) if family}
        self._groups = Names(spellings.values(), "family")
        self.family_count = len(self._groups.names)
        others = dict.fromkeys(from_text_cell(state) for state in states if state and not self.named(state))
        self._groups = Names([*self._groups.names, *others], "family")
        self.names = [MAINTENANCE, *jobs.names, *self._groups.names]
        self.nowhere = len(self.names)
        """One more node, which never has setups."""
        places = {name: node for node, name in enumerate(self._groups.names, self.first_group)}
        of_jobs = [self.nowhere if family is None else places[spellings[loosely(family)]] for family in families]
        self.family = np.array([self.nowhere, *of_jobs, *places.values(), self.nowhere])
        """[node]: the node of its family. A group is its own."""

    def named(self, text: str) -> list[int]:
        """A name may be both a job's and a family's."""
        if folded(text) == MAINTENANCE:
            return [0]
        found = ((self._jobs.find(text), 1), (self._groups.find(text), self.first_group))
        nodes = [first + place for place, first in found if place is not None]
        return nodes or [0] * (folded(text) == "maintenance")

    def misspelt(self, text: str, among: Sequence[int]) -> int | None:
        """The node that is spelt the same but for a slip in one word. Numbers and lone letters make other names."""
        words = words_in(text)
        for node in among:
            others = words_in(self.names[node])
            if "".join(words) == "".join(others):
                return node
            slips = [pair for pair in zip(words, others, strict=False) if pair[0] != pair[1]]
            if len(words) == len(others) and len(slips) == 1 and "".join(slips[0]).isalpha():
                first, second = slips[0]
                if len(second) > 2 and (
                    sorted(first) == sorted(second) or get_close_matches(first, [second], cutoff=0.8)
                ):
                    return node
        return None
