"""A CSV file as a sheet."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

from upmsp.instances.errors import InputError
from upmsp.instances.files.documents import reading
from upmsp.instances.files.plain_text import csv_cell, from_csv_cell
from upmsp.instances.files.sheets.cells import Row, Rows, written
from upmsp.instances.files.sheets.headings import heading
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.text import read_text
from upmsp.instances.limits import MAX_TABLE_CELLS, check_amount

_DELIMITERS = ",;\t|"


def as_csv(rows: Rows) -> str:
    text = io.StringIO("\ufeff")  # The mark makes Excel read UTF-8.
    text.seek(1)
    csv.writer(text).writerows(
        [csv_cell(cell) if isinstance(cell, str) else written(cell) for cell in row] for row in rows
    )
    return text.getvalue()


def read_csv(file: Path, title: str) -> Sheet:
    with reading(file.name):
        text = read_text(file)
        declared = re.match(r'"?sep=(.)"?\n', text)
        delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text)
        check_amount(text.count(delimiter) + text.count("\n"), 2 * MAX_TABLE_CELLS, "cells and blanks")
        rows: dict[int, Row] = {}
        count, widths = 0, {}
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            for number, cells in enumerate(reader, 1):
                count += len(cells) - cells.count("")
                check_amount(count, MAX_TABLE_CELLS, "cells")
                if row := {k: from_csv_cell(cell.strip()) for k, cell in enumerate(cells) if cell.strip()}:
                    rows[number], widths[number] = dict(row), len(cells)
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: {error}") from None
    if declared:
        rows.pop(1, None)
    return Sheet(title, rows, "." if delimiter == "," else None, widths=widths)


def _delimiter(text: str) -> str:
    """The delimiter that splits the header row: the first line in which it sets a heading apart."""
    for line in text[:200_000].split("\n"):
        for delimiter in _DELIMITERS:
            cells = line.split(delimiter)
            if len(cells) > 1 and any(
                heading(cell.strip(' "')) in ("job", "machine", "from", "setting") for cell in cells
            ):
                return delimiter
    # A matrix has no heading, and the user's may be unknown. Decimal commas are not in every line.
    lines = text[:200_000].split("\n")[:50]
    counts = {mark: Counter(line.count(mark) for line in lines if mark in line) for mark in ";\t|,"}
    return max(counts, key=lambda mark: max(counts[mark].values(), default=0.5 * (mark == ",")))
