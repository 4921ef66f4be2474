"""Writes the sheets of a small plant as planners keep them, and follows the advice in errors."""

import re

import openpyxl

import upmsp

JOBS = "job,due,Saw,Drill\nBolt,11,4,5\nNut,13,6,\nPin,21,3.5,2\nRod,32,8,9\n"
MACHINES = "machine,window,maintenance\nSaw,40,4\nDrill,48,8\n"
SETUPS = "from,Bolt,Nut,Pin,Rod\nBolt,,2,3,4\nNut,5,,6,7\nPin,8,9,,1.5\nRod,2.5,3,4,\n"
NAMES = ("Bolt", "Nut", "Pin", "Rod")
DATED = "unit,hours\nstart,2027-01-04 06:00\n"


def grid(text):
    """The rows of comma-separated text, with numbers as numbers."""

    def value(cell):
        return float(cell) if re.fullmatch(r"-?[0-9.]+", cell) else cell or None

    return [[value(cell) for cell in line.split(",")] for line in text.splitlines()]


def save_workbook(path, sheets, merged=()):
    """A sheet is text or rows. In rows, a pair is a value with its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate(grid(rows) if isinstance(rows, str) else rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column, value[0] if isinstance(value, tuple) else value)
                if isinstance(value, tuple):
                    cell.number_format = value[1]
    for area in merged:
        book["jobs"].merge_cells(area)
    book.save(path)
    return path


class Plant:
    """Reads the plant with some sheets replaced or, by None, removed: from CSV files if all are text."""

    def __init__(self, folder):
        self._folder, self._count = folder, 0

    def save(self, merged=(), encoding="utf-8", **changes):
        sheets = {"jobs": JOBS, "machines": MACHINES, "setups": SETUPS} | changes
        sheets = {title: rows for title, rows in sheets.items() if rows is not None}
        self._count += 1
        path = self._folder / f"plant{self._count}"
        if merged or not all(isinstance(rows, str) for rows in sheets.values()):
            return save_workbook(path.with_suffix(".xlsx"), sheets, merged)
        path.mkdir()
        for title, text in sheets.items():
            (path / f"{title}.csv").write_text(text, encoding=encoding)
        return path

    def __call__(self, **changes):
        return upmsp.read(self.save(**changes))

    def advised(self, answer=0, **changes):
        """Read after adding to `about` the rows that each error shows. With `answer`, its second choice."""
        about = changes.pop("about", "")
        for attempt in range(4):
            try:
                instance = self(about=about or None, **changes)
            except upmsp.InputError as error:
                rows = re.findall(r"`([^`]+)` = `([^`]+)`", str(error))
                if not rows:
                    raise
                about += ",".join(rows[answer]) + "\n"
            else:
                assert attempt, "nothing was asked"
                return instance
        raise AssertionError(f"this advice leads nowhere: {about}")


def said(instance):
    return " ".join(instance.notes)
