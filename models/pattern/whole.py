"""The pattern MILP written out in full, with no pricing."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from upmsp.instances.errors import InputError, NoScheduleError
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import CANNOT, NEVER, Pair
from upmsp.instances.windows import span
from upmsp.models import highs
from upmsp.models.budget import Budget
from upmsp.models.findings import Place
from upmsp.models.pattern.labeller import Labeller
from upmsp.models.pattern.listing import every_pattern
from upmsp.models.pattern.milp import add_makespan, pattern_milp
from upmsp.models.pattern.patterns import Patterns, joined
from upmsp.models.pattern.slots import Slot, Slots

# Pyomo keeps several objects for each pattern, so more would take gigabytes.
_MOST_LABELS = 2_000_000
_MOST_PATTERNS = 500_000


def whole_milp(instance: Instance, cap: int) -> Any:
    """The model over every pattern within the cap that no other of the same slot and jobs beats."""
    slots = Slots(instance, cap)
    labeller, parts = Labeller(slots, Budget(), _MOST_LABELS), list[Patterns]()
    for k in range(len(slots)):
        part = every_pattern(labeller, k, slots[k])
        if part is None or sum(map(len, parts)) + len(part) > _MOST_PATTERNS:
            raise InputError("the pattern model has too many patterns to write; a lower max_makespan leaves fewer")
        parts.append(part)
    patterns = joined(parts)
    if not patterns:
        raise NoScheduleError(f"no schedule exists with a makespan of at most {instance.time(cap)}", proven=True)
    model = pattern_milp(patterns, instance.job_count, instance.scale * instance.weight_scale)
    add_makespan(model, patterns, instance.scale)
    return model


def fixed_values(instance: Instance, batches: Sequence[Place]) -> Pair | None:
    """The model's two values with the patterns of these windows chosen, or None if it has no such solution."""
    if any(span(instance.ticks.windows, i, b)[0] == NEVER for i, b, _ in batches):
        return None
    windows = [np.array([b for i, b, _ in batches if i == own], np.int64) for own in range(instance.machine_count)]
    slots = Slots(instance, NEVER // 2, windows=windows)
    labeller, parts = Labeller(slots, Budget(), 4 * instance.job_count + 4), []
    for k, (_, _, jobs) in enumerate(batches):
        found = every_pattern(labeller, k, _only_in_order(slots[k], jobs))
        if found:
            parts.append(found[np.count_nonzero(found.jobs, axis=1) == len(jobs)])
    patterns = joined(parts)
    model = pattern_milp(patterns, instance.job_count)
    add_makespan(model, patterns)
    model.use.setlb(1)
    tardiness = highs.solve(model, Budget()).objective
    model.cost.expr = model.makespan
    makespan = highs.solve(model, Budget()).objective
    return None if makespan is None or tardiness is None else (round(makespan), round(tardiness))


def _only_in_order(slot: Slot, jobs: tuple[int, ...]) -> Slot:
    path, step = np.array([0, *jobs]), np.full_like(slot.step, CANNOT)
    step[path[:-1], path[1:]] = slot.step[path[:-1], path[1:]]
    return slot._replace(step=step)
