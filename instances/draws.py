"""Random numbers that a seed fixes for good."""

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import Floats


class Draws:
    """Numbers from PCG64's raw stream, which NumPy promises never to change. Its distributions carry no promise."""

    def __init__(self, *key: int) -> None:
        self._bits = np.random.PCG64(key)

    def fractions(self, *shape: int) -> Floats:
        return (self._bits.random_raw(shape) >> np.uint64(11)) / float(1 << 53)

    def from_one_to(self, most: int, *shape: int) -> NDArray[np.int32]:
        return (1 + self.fractions(*shape) * most).astype(np.int32)
