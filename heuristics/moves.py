"""The neighbourhoods N1 to N4 (section III-D). None leaves a job on a machine that it does not fit."""

from upmsp.heuristics.randomness import below, below_but
from upmsp.heuristics.workspace import Workspace, machines_of, order_of
from upmsp.instances.ticks import Ints
from upmsp.runtime.jit import helper, inline, unsigned

SWAP_WITHIN, REVERSE_WITHIN, SWAP_BETWEEN, MOVE_BETWEEN = range(4)
NEIGHBOURHOODS = 4
_DRAWS = 20


@helper
def apply_neighbourhood(work: Workspace, solution: Ints, neighbourhood: int) -> bool:
    """Change the solution by one random move. False, with nothing changed, if the draws find no possible move."""
    order, machine_of, load = order_of(solution), machines_of(solution), work.scratch[: work.shop.window.size]
    for machine in range(load.size):
        load[machine] = 0
    for job in range(1, machine_of.size):
        load[unsigned(machine_of[job])] += 1
    within = neighbourhood <= REVERSE_WITHIN
    for _ in range(_DRAWS):
        source = _draw_machine(work, load, 2 if within else 1, -1)
        target = source if within else _draw_machine(work, load, 1, source)
        if source < 0 or target < 0:
            return False
        pick = below(work.rng, load[source])
        other = below_but(work.rng, load[source], pick) if within else below(work.rng, load[target])
        first, second = _position(solution, source, pick), _position(solution, target, other)
        returns = neighbourhood != SWAP_BETWEEN or work.allowed[order[second], source]
        if returns and work.allowed[order[first], target]:
            move_at(solution, neighbourhood, first, second)
            return True
    return False


@inline
def move_at(solution: Ints, neighbourhood: int, first: int, second: int) -> None:
    """Apply a move to the jobs at two positions of the scheduling string."""
    order, machine_of = order_of(solution), machines_of(solution)
    job, other = order[first], order[second]
    if neighbourhood == REVERSE_WITHIN:
        _reverse(order, machine_of, min(first, second), max(first, second))
    elif neighbourhood == MOVE_BETWEEN:
        machine_of[job] = machine_of[other]
        move_entry(order, first, second + (first > second))
    else:
        order[first], order[second] = other, job
        machine_of[job], machine_of[other] = machine_of[other], machine_of[job]


@helper
def mutate(work: Workspace, solution: Ints) -> None:
    """The rivals' move: N1 to N4, or a job to any place, which unlike those can fill an idle machine."""
    neighbourhood = below(work.rng, NEIGHBOURHOODS + 2)
    if neighbourhood >= NEIGHBOURHOODS or not apply_neighbourhood(work, solution, neighbourhood):
        order = order_of(solution)
        position = below(work.rng, order.size)
        if neighbourhood != NEIGHBOURHOODS:
            machines_of(solution)[order[position]] = random_machine(work, order[position])
        move_entry(order, position, below(work.rng, order.size))


@inline
def random_machine(work: Workspace, job: int) -> int:
    while True:
        machine = below(work.rng, work.shop.window.size)
        if work.allowed[job, machine]:
            return machine


@inline
def move_entry(order: Ints, source: int, target: int) -> None:
    """Move one entry, shifting those in between."""
    entry = order[source]
    step = 1 if source < target else -1
    for position in range(source, target, step):
        order[position] = order[position + step]
    order[target] = entry


@inline
def _draw_machine(work: Workspace, load: Ints, least: int, excluded: int) -> int:
    """A machine with at least `least` jobs, or -1 if there is none."""
    candidates = 0
    for machine in range(load.size):
        candidates += load[machine] >= least and machine != excluded
    while candidates:
        machine = below(work.rng, load.size)
        if load[machine] >= least and machine != excluded:
            return machine
    return -1


@inline
def _position(solution: Ints, machine: int, rank: int) -> int:
    """Where the machine's job number `rank`, from 0, stands in the scheduling string."""
    order, machine_of = order_of(solution), machines_of(solution)
    position = -1
    while rank >= 0:
        position += 1
        rank -= machine_of[unsigned(order[position])] == machine
    return position


@inline
def _reverse(order: Ints, machine_of: Ints, left: int, right: int) -> None:
    machine = machine_of[order[left]]
    while left < right:
        if machine_of[order[left]] != machine:
            left += 1
        elif machine_of[order[right]] != machine:
            right -= 1
        else:
            order[left], order[right] = order[right], order[left]
            left, right = left + 1, right - 1
