"""exact: good schedules and bounds first, then the ε-constraint sweep over one of the two MILPs closes the gaps."""

from dataclasses import dataclass

from upmsp import engines, models
from upmsp.hybrid.campaign import MODELS, Campaign
from upmsp.instances.checks import within
from upmsp.instances.errors import unknown
from upmsp.instances.instance import Instance
from upmsp.models.budget import DEFAULT_MEMORY_LIMIT
from upmsp.models.pattern.slots import MAX_JOBS
from upmsp.runtime.parameters import settle
from upmsp.runtime.run import Outcome, Run

TINY = 12
"""Up to this many jobs, the pattern model proves a front sooner than the annealer compiles."""

_PROOF_SHARE = 0.6


@dataclass(frozen=True)
class Parameters:
    model: str = "pattern"
    memory_limit: float = DEFAULT_MEMORY_LIMIT
    """In MB: what bounds and proofs may take, on top of what the process held before."""

    def __post_init__(self) -> None:
        if not isinstance(self.model, str) or self.model not in MODELS:
            raise unknown("model", self.model, MODELS)
        settle(self, "memory_limit", within, 1, 1e9)
        # Importing a model takes a while, so it is done now, before the clock starts.
        getattr(models, MODELS[self.model])


def search(instance: Instance, run: Run, parameters: Parameters) -> Outcome:
    is_pattern = parameters.model == "pattern"
    campaign = Campaign(instance, run, parameters.memory_limit)
    if is_pattern and instance.job_count <= TINY:
        engines.ready(run, instance, engines.patterns, engines.rates)
        campaign.begin(evaluations=0)
    elif is_small(instance):
        engines.ready(run, instance, engines.annealer, *[engines.patterns] * is_pattern, engines.rates)
        campaign.begin()
    else:
        provable = instance.job_count <= MAX_JOBS
        needed = [engines.patterns] * (is_pattern and provable)
        engines.ready(run, instance, engines.annealer, *needed, engines.prices, engines.rates)
        campaign.begin()
        campaign.improve(1 - _PROOF_SHARE * provable)
    return campaign.outcome(campaign.prove(parameters.model))


def is_small(instance: Instance) -> bool:
    """Whether the front is likely to be proven. A proof grows with the jobs, and with how many share a machine."""
    return instance.job_count <= max(40, min(64, 6 * instance.machine_count))
