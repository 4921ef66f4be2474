"""NICA's parameters, with the paper's values (section IV-B)."""

from dataclasses import dataclass

from upmsp.heuristics.workspace import MAX_POPULATION
from upmsp.instances.checks import whole, within
from upmsp.runtime.parameters import settle, switch


@dataclass(frozen=True)
class Parameters:
    population: int = 100
    imperialist_share: float = 0.1
    revolution_rate: float = 0.4
    learning_rate: float = 0.05
    colony_weight: float = 0.1
    """ξ in equation 9."""
    elite_share: float = 0.1
    local_search_threshold: float = 0.8
    """γ, as a share of the colonies: a colony cheaper than that many revolts by local search."""
    heuristic_start: bool = True
    """Off in NICA1."""
    eda: bool = True
    """Off in NICA2."""
    multi_elite: bool = True
    """Off in NICA3."""

    def __post_init__(self) -> None:
        settle(self, "population", whole, 2, MAX_POPULATION)
        # Every empire needs a colony.
        settle(self, "imperialist_share", within, 0, 0.5, above=True)
        settle(self, "learning_rate", within, 0, 0.999)
        settle(self, "elite_share", within, 0, 1, above=True)
        for name in ("revolution_rate", "colony_weight", "local_search_threshold"):
            settle(self, name, within, 0, 1)
        for name in ("heuristic_start", "eda", "multi_elite"):
            settle(self, name, switch)

    @property
    def imperialists(self) -> int:
        return min(self.population // 2, max(1, round(self.imperialist_share * self.population)))

    @property
    def elite(self) -> int:
        return max(1, round(self.elite_share * self.population))
