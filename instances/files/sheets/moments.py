"""Reads points in time, which are dates or working time from the start."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

import numpy as np

from upmsp.instances.calendar import Calendar
from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.sheets.cell_formats import EPOCH
from upmsp.instances.files.sheets.cells import Clock, Dated, as_text
from upmsp.instances.files.sheets.durations import Durations
from upmsp.instances.files.sheets.parsing import date_in, day_comes_first, length_in, rough_number
from upmsp.instances.files.sheets.settings import UPGRADE, line
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.limits import MAX_DUE
from upmsp.instances.ticks import Floats

_YEAR = 366
# The years 2000 to 2069 as spreadsheets count them, as digits in a row, and as Unix counts them.
_DATE_NUMBERS = ((36_526, 62_093), (20_000_101, 20_691_231), (946_684_800, 3_155_760_000))


def dates_in(sheet: Sheet, column: int | None, *, end: bool = False) -> dict[int, datetime]:
    """A column's dates by row. With `end`, a date alone is the end of its day."""
    dated = _dated(sheet, column)
    # Programs write a date alone as midnight. That is surely so only if no date beside it has a time of day.
    beside = [k for k, label in sheet.header.items() if sheet.means(label, "from") and k != column]
    others = [cell for k in beside for cell in _dated(sheet, k).values()]
    padded = all(cell.alone is None for cell in dated.values()) and all(c.moment.time() == time() for c in others)
    if end and dated and padded:
        sheet.note(min(dated), column, "every date here is at 0:00, so each is read as the end of its day")
    return {
        row: moment + timedelta(days=1) if end and (alone or padded) and moment.year < 9999 else moment
        for row, (moment, alone) in dated.items()
    }


def _dated(sheet: Sheet, column: int | None) -> dict[int, Dated]:
    cells = sheet.cells(column)
    orders = {day_comes_first(cell) for cell in cells.values() if isinstance(cell, str)} - {None}
    if len(orders) > 1:
        raise sheet.error(min(cells), column, "some dates here begin with the day and others with the month")
    day_first = orders.pop() if orders else sheet.settings.day_first
    dated = {}
    for row, cell in cells.items():
        try:
            date = date_in(cell, day_first) if isinstance(cell, str) else cell
        except InputError as error:
            raise sheet.error(row, column, error) from None
        if isinstance(date, Dated):
            dated[row] = date
    return dated


def look_like_dates(numbers: Sequence[float], work: float) -> list[float]:
    """The numbers that seem dates which lost their format: close together, and far from the others or all work."""
    for least, most in _DATE_NUMBERS:
        if suspects := [number for number in numbers if least <= number <= most]:
            close = max(suspects) - min(suspects) <= (most - least) / 35
            far = least > 3 * max(work, *(number for number in [0, *numbers] if number < least))
            if close and (far or len(suspects) == len(numbers) > 1):
                return suspects
    return []


def total_work(processing: Sequence[Sequence[float | None]] | Floats) -> float:
    """How long the jobs would take one after another, each on its slowest machine."""
    times = np.array(processing, float)
    return float(np.where(np.isfinite(times), times, 0).max(axis=0).sum())


class Moments:
    def __init__(self, durations: Durations, calendar: Calendar | None, work: float) -> None:
        self.durations, self.calendar, self.work = durations, calendar, work

    def column(self, sheet: Sheet, column: int | None, *, end: bool = False) -> list[float | None]:
        """Working times, which are negative before the start."""
        if column is None:
            return [None] * len(sheet.rows)
        dates = dates_in(sheet, column, end=end)
        times = {row: self._working_time(sheet, row, column, date) for row, date in dates.items()}
        numbers = {}
        for row, cell in sheet.cells(column).items():
            if row not in dates:
                clock = length_in(cell, ".") if isinstance(cell, str) and ":" in cell else cell
                if self.calendar and isinstance(clock, Clock) and not clock.elapsed:
                    reason = f"{as_text(cell)} has no date; add it, or give the working time from the start as a number"
                    raise sheet.error(row, column, reason)
                if isinstance(cell, str) and rough_number(cell) is None:
                    reason = "is no number, nor a date like 2027-01-31; for none, leave the cell blank"
                    raise sheet.error(row, column, f"{brief(cell)} {reason}")
                times[row] = self.durations.read(sheet, row, column, -MAX_DUE, MAX_DUE) or 0
                if not isinstance(clock, Clock):
                    numbers[row] = rough_number(cell) or 0
        self._refuse_lost_dates(sheet, column, numbers)
        return [times.get(row) for row in sheet.rows]

    def _working_time(self, sheet: Sheet, row: int, column: int, date: datetime) -> float:
        if self.calendar is None:
            raise sheet.error(row, column, f"this is a date, so {self._ask_for_start(sheet)}")
        if abs(date - self.calendar.start) > timedelta(days=5 * _YEAR):
            sheet.note(sheet.header_row, column, f"a date in {date.year} is years from the start")
        return self.durations.rounded(self.calendar.working_time(date), (sheet, row, column))

    def _ask_for_start(self, sheet: Sheet) -> str:
        upgrade = f"{UPGRADE}, and " if sheet.settings.version == 1 else ""
        unit = "" if "unit" in sheet.settings.texts else ", and `unit` = `hours`, or the unit that your times are in"
        return f"{upgrade}{line('start', '2027-01-04 06:00')} with the moment when your plan begins{unit}"

    def _refuse_lost_dates(self, sheet: Sheet, column: int, numbers: dict[int, float]) -> None:
        suspects = [] if "numbers" in sheet.settings.texts else look_like_dates(list(numbers.values()), self.work)
        if suspects and sheet.settings.allow(f"stop at the numbers in {sheet.header[column]!r}, which look like dates"):
            row, number = next((row, number) for row, number in numbers.items() if number == suspects[0])
            if number <= _DATE_NUMBERS[0][1]:
                advice = f"give them a date format, or write this one as {EPOCH + timedelta(number):%Y-%m-%d}"
            else:
                advice = "write them like 2027-01-31"
            start = "" if self.calendar else f", and {self._ask_for_start(sheet)}"
            raise sheet.error(
                row,
                column,
                f"numbers such as {number:.15g} look like dates; {advice}{start}."
                " If they are times, add `numbers` = `as given` instead",
            )
