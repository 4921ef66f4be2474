"""auto: the best front that the budget allows, with bounds on how far it can be from the true one, or its proof."""

import math

from upmsp import engines
from upmsp.algorithms import exact
from upmsp.algorithms.exact import Parameters
from upmsp.hybrid.campaign import Campaign
from upmsp.instances.instance import Instance
from upmsp.models.pattern.slots import MAX_JOBS
from upmsp.runtime.run import Outcome, Run

__all__ = ["Parameters", "search"]

# For a small instance: of the time, or without a limit in counted steps, which take about half a minute on one core.
_PROOF_SHARE, _PROOF_WORK = 0.85, 30e9
# For a larger one. With more than a few jobs to a machine, a minute's search for a proof adds nothing to the bounds.
_VERY_FEW_JOBS, _VERY_FEW_SHARE = 5, 0.75
_FEW_JOBS, _FEW_SHARE = 8, 0.3


def search(instance: Instance, run: Run, parameters: Parameters) -> Outcome:
    if instance.job_count <= exact.TINY:
        return exact.search(instance, run, parameters)
    campaign, is_pattern = Campaign(instance, run, parameters.memory_limit), parameters.model == "pattern"
    if is_pattern and exact.is_small(instance):
        engines.ready(run, instance, engines.annealer, engines.patterns, engines.rates)
        campaign.begin()
        campaign.prove(parameters.model, _PROOF_SHARE, _PROOF_WORK if run.time_limit is None else math.inf)
        campaign.improve(1.0)
    else:
        share = _proof_share(instance) * is_pattern
        engines.ready(run, instance, engines.annealer, *[engines.patterns] * bool(share), engines.prices, engines.rates)
        campaign.begin()
        campaign.improve(1 - share)
        if share:
            campaign.prove(parameters.model, work=campaign.budget.work_left)
    return campaign.outcome(campaign.finish())


def _proof_share(instance: Instance) -> float:
    each = instance.job_count / instance.machine_count
    if instance.job_count > MAX_JOBS or each > _FEW_JOBS:
        return 0.0
    return _FEW_SHARE if each > _VERY_FEW_JOBS else _VERY_FEW_SHARE
