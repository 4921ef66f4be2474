"""The sizes past which input is refused.

Below them nothing overflows: a setup fits 32 bits, a makespan stays under MAX_DUE + MAX_JOBS × 2 × MAX_DURATION, about
5e13, and a total tardiness under MAX_TARDINESS. Only weights can take it further, and `reach.py` checks those.
"""

from upmsp.instances.errors import InputError

MAX_JOBS = 10_000
MAX_MACHINES = 1_000
MAX_SETUP_CELLS = 200_000_000
MAX_DECIMALS = 3
# Both count ticks, the smallest decimal step that the instance uses.
MAX_DURATION = 2_000_000_000
MAX_DUE = 10**13
MAX_TARDINESS = 10**18
MAX_STOPS = 1_000_000
MAX_WINDOWS = 5_000_000
"""Before a release on one machine, and before the end of downtime on all machines together."""
MAX_NAME_LENGTH = 1_000
MAX_CELL_LENGTH = 32_767
MAX_TEXT_BYTES = 256_000_000
MAX_NESTING = 50
MAX_WORKBOOK_BYTES = 200_000_000
MAX_TABLE_CELLS = 4_000_000
MAX_NPZ_BYTES = 1_700_000_000


def check_size(jobs: int, machines: int) -> None:
    """Refuse a size that is empty or past the limits. Call it before allocating anything of that size."""
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"an instance has from 1 to {MAX_JOBS:,} jobs, not {jobs:,}")
    if not 1 <= machines <= MAX_MACHINES:
        raise InputError(f"an instance has from 1 to {MAX_MACHINES:,} machines, not {machines:,}")
    cells = machines * (jobs + 1) ** 2
    if cells > MAX_SETUP_CELLS:
        raise InputError(
            f"{jobs:,} jobs on {machines:,} machines need {cells:,} setup cells; the limit is {MAX_SETUP_CELLS:,}"
        )


def check_amount(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise InputError(f"{amount:,} {what} are past the limit of {limit:,}")
