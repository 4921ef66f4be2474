"""Random numbers for kernels, from a state that is passed in.

The generator is multiply-with-carry (MWC64X). It never overflows 64 bits, so it gives the same numbers with the JIT
on or off.
"""

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import Ints
from upmsp.runtime.jit import inline

Rng = NDArray[np.uint64]

_MULTIPLIER, _LOW, _HALF = np.uint64(4294883355), np.uint64(0xFFFFFFFF), np.uint64(32)


def new_rng(*key: int) -> Rng:
    """A generator's state. Different keys give unrelated streams."""
    state = np.random.SeedSequence(key).generate_state(1, np.uint64)
    # The carry must be below the multiplier, and the state not zero.
    return (state >> np.uint64(1)) | np.uint64(1)


@inline
def bits(rng: Rng) -> int:
    """32 random bits."""
    low, carry = rng[0] & _LOW, rng[0] >> _HALF
    rng[0] = _MULTIPLIER * low + carry
    return np.int64(low ^ carry)  # type: ignore[return-value]


@inline
def below(rng: Rng, bound: int) -> int:
    """A whole number in [0, bound), for a bound under 2³¹."""
    return (bits(rng) * bound) >> 32


@inline
def below_but(rng: Rng, bound: int, excluded: int) -> int:
    """A whole number in [0, bound) other than `excluded`."""
    drawn = below(rng, bound - 1)
    return drawn + (drawn >= excluded)


@inline
def fraction(rng: Rng) -> float:
    """A number strictly between 0 and 1."""
    return (bits(rng) + 0.5) / 4294967296.0


@inline
def shuffle_jobs(rng: Rng, order: Ints) -> None:
    """Fill `order` with the numbers from 1, in random order."""
    for position in range(order.size):
        other = below(rng, position + 1)
        order[position] = order[other]
        order[other] = position + 1
