"""Scores a whole population of the paper's two strings, for outside algorithms."""

import weakref
from typing import Any

import numpy as np

from upmsp.heuristics.encoding import CLOCK, CLOSES, LAST, append_job, clear_machines, machine_states
from upmsp.heuristics.shop import Shop, shop_of
from upmsp.instances.errors import InputError, brief
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import CANNOT, NEVER, Floats, Ints
from upmsp.runtime.jit import inline, kernel, unsigned

_shops: "weakref.WeakKeyDictionary[Instance, Shop]" = weakref.WeakKeyDictionary()


def score_population(instance: Instance, orders: Any, machines: Any) -> Floats:
    """[solution, (makespan, tardiness)] in the user's unit, with infinities for strings that give no schedule."""
    orders, machines = _strings(orders, "orders", instance), _strings(machines, "machines", instance)
    if len(orders) != len(machines):
        raise InputError(f"orders has {len(orders):,} rows, but machines has {len(machines):,}")
    if (shop := _shops.get(instance)) is None:
        shop = _shops[instance] = shop_of(instance.ticks, plain=instance.plain, for_search=True)
    pairs, seen_in = np.empty((len(orders), 2)), np.zeros(instance.job_count + 1, np.int64)
    units = instance.scale, instance.scale * instance.weight_scale
    scored = _score_rows(shop, machine_states(shop), orders, machines, seen_in, units, pairs)
    if scored < len(orders):
        raise InputError(_fault(instance, scored, orders[scored], machines[scored]))
    return pairs


def _strings(values: Any, name: str, instance: Instance) -> Ints:
    wanted = f"{name} must have a row of {instance.job_count:,} whole numbers for each solution"
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{wanted}, but its rows differ in length") from None
    if array.ndim != 2 or array.shape[1] != instance.job_count:
        raise InputError(f"{wanted}, but its shape is {array.shape}")
    if array.dtype.kind not in "iuf":
        raise InputError(f"{wanted}, not {brief(values)}")
    if array.dtype.kind == "f" and (odd := np.argwhere((array != np.floor(array)) | (abs(array) > NEVER))).size:
        raise InputError(f"{wanted}, but {name}[{odd[0, 0]}][{odd[0, 1]}] is {array[tuple(odd[0])]}")
    # One type of array, so that the kernel is compiled once.
    return array.astype(np.int64, order="C", copy=not array.flags.writeable)


def _fault(instance: Instance, row: int, order: Ints, machines: Ints) -> str:
    for name, string, most in [("orders", order, instance.job_count), ("machines", machines, instance.machine_count)]:
        for k in np.flatnonzero((string < 1) | (string > most)):
            return f"{name}[{row}][{k}] must be from 1 to {most}, not {string[k]}"
    return f"orders[{row}] leaves out job {np.setdiff1d(np.arange(1, order.size + 1), order)[0]}"


@kernel
def _score_rows(
    shop: Shop, state: Ints, orders: Ints, machines: Ints, seen_in: Ints, units: tuple[int, int], pairs: Floats
) -> int:
    """Returns how many rows it scored, which is all of them unless the next is no pair of strings."""
    for row in range(len(orders)):
        clear_machines(shop, state)
        makespan, tardiness, broken = 0, 0, False
        for position in range(orders.shape[1]):
            if not 0 < orders[row, position] < seen_in.size:
                return row
            job = unsigned(orders[row, position])
            number = machines[row, unsigned(job - 1)]
            if seen_in[job] > row or not 0 < number <= len(state):
                return row
            seen_in[job], machine = row + 1, unsigned(number - 1)
            if shop.processing[machine, job] == CANNOT:
                broken = True
                continue
            overruns, earlier = _overruns(shop, state, machine), state[machine, CLOSES]
            end, closes, late, breach = append_job(shop, state, machine, job)
            makespan, tardiness = max(makespan, end), tardiness + late
            broken |= (breach > 0) | (overruns & (closes != earlier))
        for machine in range(len(state)):
            broken |= _overruns(shop, state, unsigned(machine))
        pairs[row, 0], pairs[row, 1] = (np.inf, np.inf) if broken else (makespan / units[0], tardiness / units[1])
    return len(orders)


@inline
def _overruns(shop: Shop, state: Ints, machine: int) -> bool:
    """Whether the window could not close now. Under the paper's rules `place` trusts that a job fits by itself."""
    last, closes = unsigned(state[machine, LAST]), state[machine, CLOSES]
    return bool((state[machine, CLOCK] + shop.closing[machine, last] > closes) & (last > 0) & (closes < NEVER))
