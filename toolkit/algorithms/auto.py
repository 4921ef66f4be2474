"""auto: the best front that the budget allows, with bounds on how far it can be from the true one, or its proof."""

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
# For a larger one, by its jobs to a machine. With more, a search for a proof adds nothing to the bounds in a minute.
_PROOF_SHARES = {5: 0.75, 7: 0.3}


def search(instance: Instance, run: Run, parameters: Parameters) -> Outcome:
    if instance.job_count <= exact.TINY:
        return exact.search(instance, run, parameters)
    campaign, is_pattern = Campaign(instance, run, parameters.memory_limit), parameters.model == "pattern"
    if is_pattern and exact.is_small(instance):
        engines.ready(run, instance, engines.annealer, engines.patterns, engines.rates)
        campaign.begin()
        campaign.prove(parameters.model, _PROOF_SHARE, _PROOF_WORK)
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
    load = instance.job_count / instance.machine_count
    return max(
        (share for most, share in _PROOF_SHARES.items() if load <= most and instance.job_count <= MAX_JOBS), default=0
    )
