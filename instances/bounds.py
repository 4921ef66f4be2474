"""What no schedule is below."""

from dataclasses import dataclass, field

from upmsp.instances.certificate import AnyCertificate


@dataclass(frozen=True)
class Bounds:
    """Proven lower bounds on all schedules, in the instance's unit."""

    makespan: float
    tardiness: float
    under_cap: tuple[tuple[float, float], ...] = ()
    """(cap, bound): a schedule whose makespan is at most the cap has at least that tardiness."""
    certified: "Bounds | None" = None
    """The part that `certificates` show, which `upmsp check` confirms. The rest relies on the solver's branching."""
    certificates: tuple[AnyCertificate, ...] = field(default=(), repr=False)

    def tardiness_within(self, cap: float) -> float:
        """The tardiness that no schedule with a makespan of at most `cap` is below."""
        return max([self.tardiness, *(bound for looser, bound in self.under_cap if looser >= cap)])
