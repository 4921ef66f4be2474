"""The layouts of the benchmark sets of Vallada, Rabadi and Tanaka. None has maintenance."""

import io
import itertools
import re
from collections.abc import Iterator

import numpy as np

from upmsp.instances.errors import InputError, brief
from upmsp.instances.instance import Instance
from upmsp.instances.limits import check_size
from upmsp.instances.ticks import Floats

_NUMBERS = re.compile(r"[0-9.\s]+")


class _Lines:
    """The lines of a file, without blanks and comments."""

    def __init__(self, text: str) -> None:
        stripped = (line.partition("#")[0].strip() for line in io.StringIO(text))
        self._lines: Iterator[tuple[int, str]] = ((k, line) for k, line in enumerate(stripped, 1) if line)
        self._number = 0

    def __iter__(self) -> Iterator[str]:
        return (line for _, line in self._lines)

    def error(self, reason: str) -> InputError:
        return InputError(f"line {self._number}: {reason}")

    def next(self, wanted: str) -> str:
        self._number, line = next(self._lines, (self._number, ""))
        if not line:
            raise InputError(f"the file ends before {wanted}")
        return line

    def label(self, wanted: str) -> None:
        if (line := self.next(wanted)).upper() != wanted:
            raise self.error(f"expected {wanted}, not {brief(line)}")

    def numbers(self, count: int, wanted: str) -> Floats:
        line = self.next(wanted)
        try:
            if _NUMBERS.fullmatch(line) and len(words := line.split(maxsplit=count)) == count:
                return np.array(words, dtype=np.float64).clip(max=1e18)
        except ValueError:
            pass
        raise self.error(f"expected {count} non-negative numbers for {wanted}, not {brief(line)}")

    def table(self, rows: int, columns: int, wanted: str) -> Floats:
        return np.stack([self.numbers(columns, wanted) for _ in range(rows)])

    def count(self, wanted: str) -> int:
        line = self.next(wanted)
        if not re.fullmatch("[0-9]{1,18}", line):
            raise self.error(f"expected {wanted}, not {brief(line)}")
        return int(line)

    def end(self) -> None:
        for self._number, line in self._lines:  # noqa: B020
            raise self.error(f"expected the end of the file, not {brief(line)}")


def instance_from_published(text: str, name: str) -> Instance:
    """The first line tells the layout: one number for Rabadi, two for Tanaka, three for Vallada."""
    lines = _Lines(text)
    if _has_extra_number(text):
        lines.next("any data")
    first = lines.next("any data")
    if not re.fullmatch(r"[0-9]{1,18}(\s+[0-9]{1,18}){0,2}", first):
        raise lines.error(
            f"{brief(first)} starts no known format: JSON, workbook, .npz, Vallada, Rabadi or Tanaka"
            " (for CSV files, give their folder)"
        )
    header = [int(word) for word in first.split()]
    if len(header) == 1:
        header.insert(0, lines.count("the number of jobs"))
        layout = _rabadi
    else:
        layout = _tanaka if len(header) == 2 else _vallada
    check_size(*header[:2])
    instance = layout(lines, header[0], header[1], name)
    lines.end()
    return instance


def _has_extra_number(text: str) -> bool:
    """Whether it is a Rabadi file with a number ahead of its sizes, as one public copy has."""
    rows = list(itertools.islice(_Lines(text), 4))
    if len(rows) < 4 or not all(re.fullmatch("[0-9]{1,18}", row) for row in rows[:3]):
        return False
    _, machines, jobs = map(int, rows[:3])
    # A file of one machine starts with lone numbers too, but has another length or a lone number next.
    return len(rows[3].split()) == machines and sum(1 for _ in _Lines(text)) == 3 + jobs + machines * jobs


def _vallada(lines: _Lines, jobs: int, machines: int, name: str) -> Instance:
    if lines.count("the number of machines") != machines:
        raise lines.error(f"the first line gives {machines} machines")
    processing = []
    for _ in range(jobs):
        pairs = lines.numbers(2 * machines, "a job's machines and times")
        if sorted(pairs[::2]) != list(range(machines)):
            raise lines.error(f"each machine from 0 to {machines - 1} must appear once")
        processing.append(pairs[1::2][pairs[::2].argsort()])
    lines.label("SSD")
    setup = []
    for machine in range(machines):
        lines.label(f"M{machine}")
        setup.append(np.pad(lines.table(jobs, jobs, "a row of setups"), (1, 0)))
    return Instance(np.transpose(processing), setup, name=name)


def _rabadi(lines: _Lines, jobs: int, machines: int, name: str) -> Instance:
    processing = lines.table(jobs, machines, "a job's times")
    setup = [np.pad(lines.table(jobs, jobs, "a row of setups"), (1, 0)) for _ in range(machines)]
    for matrix in setup:
        matrix[0] = matrix.diagonal().copy()  # The diagonal holds the setup of a machine's first job.
        np.fill_diagonal(matrix, 0)
    return Instance(processing.T, setup, name=name)


def _tanaka(lines: _Lines, jobs: int, machines: int, name: str) -> Instance:
    numbers, times, due = lines.table(jobs, 3, "a job, its time and its due date").T
    if sorted(numbers) != list(range(1, jobs + 1)):
        raise InputError(f"each job from 1 to {jobs} must appear once")
    order = numbers.argsort()
    return Instance(np.tile(times[order], (machines, 1)), due=due[order], name=name)
