"""Machines that no rule tells apart."""

from upmsp.instances.instance import Instance


def identical_machines(instance: Instance) -> list[tuple[int, ...]]:
    """The machines, from 0, in groups that have the same times, releases, bans and windows."""
    ticks, windows = instance.ticks, instance.ticks.windows
    groups: dict[tuple[bytes, ...], list[int]] = {}
    for i in range(instance.machine_count):
        rows = slice(windows.first[i], windows.first[i + 1])
        times = (ticks.processing[i], ticks.setup[i], ticks.initial[i], ticks.release[i])
        calendar = (windows.opens[rows], windows.closes[rows], windows.period[i])
        groups.setdefault(tuple(part.tobytes() for part in times + calendar), []).append(i)
    return [tuple(group) for group in groups.values()]
