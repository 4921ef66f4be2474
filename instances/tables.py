"""Checks the tables of times that an instance is made from, and names the cell that is wrong."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from upmsp.instances.errors import InputError, brief
from upmsp.instances.limits import MAX_DECIMALS

Axis = tuple[int, str]
"""A length, and what there is one entry for."""

_PLAIN_CELLS = {int, float, type(None)}


def is_sequence(values: Any) -> bool:
    if hasattr(values, "__array__"):
        return np.ndim(values) > 0
    return isinstance(values, Sequence) and not isinstance(values, str | bytes)


def as_sequence(values: Any, place: str) -> Any:
    """`values` as a list, tuple or array, whatever kind of sequence it came as."""
    if not is_sequence(values):
        raise InputError(f"{place} must be a list, not {brief(values)}")
    return np.asarray(values) if hasattr(values, "__array__") else values


def is_nan(cell: Any) -> bool:
    """Whether it is NaN, or one of the marks that pandas has for a missing value."""
    return type(cell).__name__ in ("NAType", "NaTType") or (isinstance(cell, float | np.floating) and math.isnan(cell))


def is_blank(cell: Any) -> bool:
    return cell is None or is_nan(cell)


@dataclass(frozen=True)
class Table:
    """Times or weights of the right shape. Blanks are held as infinity."""

    place: str
    values: NDArray[Any]
    limit: int
    noun: str = "time"

    @classmethod
    def checked(
        cls, values: Any, place: str, axes: Sequence[Axis], limit: int, *, signed: bool = False, noun: str = "time"
    ) -> "Table":
        array = _numbers(values, place, axes)
        if array.dtype.kind == "f":
            array = np.where(np.isnan(array), np.inf, array)
        table = cls(place, array, limit, noun)
        if signed:
            table.refuse(array == -np.inf, f"but a {noun} must be finite")
        else:
            table.refuse(array < 0, f"but a {noun} cannot be negative")
        return table

    def decimals(self) -> int:
        """The fewest decimal places that hold every time."""
        if self.values.dtype.kind != "f":
            return 0
        finite = np.minimum(np.abs(self._filled()), 1e18)
        for places in range(MAX_DECIMALS + 1):
            scaled = finite * 10**places
            # Forgives the noise of binary floats, such as 0.1 + 0.2.
            inexact = np.abs(scaled - np.rint(scaled)) > 1e-9 * 10**places + 1e-15 * scaled
            if not inexact.any():
                return places
        raise self._error(inexact, f"but a {self.noun} has at most {MAX_DECIMALS} decimals")

    def to_ticks(self, scale: int, dtype: DTypeLike, blank: int = 0) -> NDArray[Any]:
        finite = self._filled()
        decimals = "" if scale == 1 else f" when {self.noun}s go in steps of {1 / scale:g}"
        most = self.limit // scale
        self.refuse(finite > most, f"but the limit is {most:,}{decimals}")
        if finite.dtype.kind != "u":
            self.refuse(finite < -most, f"but the limit is {-most:,}{decimals}")
        if finite.dtype.kind != "f":
            whole = finite.astype(dtype)
            whole *= scale
            return whole
        return np.where(np.isinf(self.values), blank, np.rint(finite * scale)).astype(dtype)

    def _filled(self) -> NDArray[Any]:
        return np.where(np.isinf(self.values), 0, self.values) if self.values.dtype.kind == "f" else self.values

    def refuse(self, wrong: NDArray[np.bool_], reason: str) -> None:
        if wrong.any():
            raise self._error(wrong, reason)

    def _error(self, wrong: NDArray[np.bool_], reason: str) -> InputError:
        index = np.unravel_index(wrong.argmax(), wrong.shape)
        value = self.values[index]
        shown = "empty" if value == np.inf else f"{value:.15g}"
        return InputError(f"{self.place}{''.join(f'[{k}]' for k in index)} is {shown}, {reason}")


def sized(values: Any, place: str, axis: Axis) -> Any:
    """`values` as a sequence of the axis's length."""
    entries = as_sequence(values, place)
    if len(entries) != axis[0]:
        raise InputError(f"{place} has {len(entries)} entries, but needs {axis[0]}: one for {axis[1]}")
    return entries


def _numbers(values: Any, place: str, axes: Sequence[Axis]) -> NDArray[Any]:
    entries = sized(values, place, axes[0])
    if isinstance(entries, np.ndarray) and entries.shape == tuple(length for length, _ in axes):
        if entries.dtype.kind in "iu" or entries.dtype == np.float64:
            return entries
        if entries.dtype.kind == "f":
            # By way of text, so that the 0.1 of a short float becomes the 0.1 of a long one.
            return entries.astype(str).astype(np.float64)
    if len(axes) > 1:
        return np.stack([_numbers(row, f"{place}[{k}]", axes[1:]) for k, row in enumerate(entries)])
    if not set(map(type, entries)) <= _PLAIN_CELLS:
        entries = [None if is_nan(cell) else cell for cell in entries]
        for k, cell in enumerate(entries):
            if cell is not None and (isinstance(cell, bool | np.timedelta64) or not isinstance(cell, Real | Decimal)):
                raise InputError(f"{place}[{k}] is {brief(cell)}, which is not a number")
    try:
        return np.array(entries, dtype=np.float64)
    except OverflowError:
        raise InputError(f"{place} holds a number far past the limit for a time") from None
