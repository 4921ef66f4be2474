"""Reads the calendar: the setting `start`, and the sheets `shifts` and `closed`."""

import re
from datetime import datetime, time

from upmsp.instances.calendar import Calendar, Shift
from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.sheets.about import VALUE
from upmsp.instances.files.sheets.asides import leave_out_remarks
from upmsp.instances.files.sheets.cells import as_text
from upmsp.instances.files.sheets.header import find_header
from upmsp.instances.files.sheets.leftovers import ignore_rest
from upmsp.instances.files.sheets.moments import dates_in
from upmsp.instances.files.sheets.settings import line
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.words import folded
from upmsp.instances.units import unit_named

_WEEKS = (
    ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"),
    ("montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag"),
)
_RANGES = dict.fromkeys(("", "daily", "all", "every day"), "mon-sun") | {"weekdays": "mon-fri", "weekend": "sat-sun"}
_HOUR = re.compile(r"([0-9]{1,2})(?:[:h]([0-5][0-9])?(?::([0-5][0-9]))?)? ?(?:([ap])\.?m\.?)?")


def read_calendar(
    about: Sheet, row: int | None, unit: str | None, shifts: Sheet | None, closed: Sheet | None
) -> Calendar | None:
    """`row` is that of the setting `start`."""
    week, holidays = _shifts(shifts) if shifts else (), _closed(closed) if closed else ()
    if row is None:
        if week or holidays:
            advice = f"{line('start', '2027-01-04 06:00')} with the moment when your plan begins"
            raise InputError(f"shifts and holidays need a start and a `unit`; {advice}")
        return None
    only_start = Sheet(about.title, {row: about.rows[row]}, settings=about.settings)
    if (start := dates_in(only_start, VALUE).get(row)) is None:
        raise about.error(row, VALUE, "the start is a date and time, like 2027-01-04 06:00")
    if unit is None:
        reason = f"dates need the unit of the plain numbers; {line('unit', 'hours')}, or `minutes`"
        raise about.error(row, VALUE, reason)
    if week and unit_named(unit) in ("days", "weeks"):
        about.note(row, None, "a day is 24 hours of work, whatever the shifts")
    return Calendar(start, unit, week, holidays)


def _shifts(sheet: Sheet) -> tuple[Shift, ...]:
    begins, ends, days = find_header(sheet, "from"), sheet.required("to"), sheet.required("days")
    leave_out_remarks(sheet)
    ignore_rest(sheet, {})
    shifts = []
    for row in sheet.rows:
        weekdays = _weekdays(sheet, row, days)
        if {folded(sheet.text(row, column)) for column in (begins, ends)} <= {"", "-", "closed", "off"}:
            sheet.note(row, None, f"{brief(sheet.text(row, days))} has no hours, so it is no shift")
        else:
            shifts.append(Shift(weekdays, _hour(sheet, row, begins), _hour(sheet, row, ends)))
    return tuple(shifts)


def _weekdays(sheet: Sheet, row: int, column: int) -> tuple[int, ...]:
    def day(word: str) -> int:
        found = [k for k in range(7) if any(week[k].startswith(word) for week in _WEEKS)]
        if len(found) != 1 or len(word) < 2:
            raise sheet.error(row, column, f"{brief(word)} is no weekday; write days like Mon-Fri, or Sat, Sun")
        return found[0]

    text = folded(sheet.text(row, column))
    text = re.sub(r" ?([-–—]|\.\.|\b(to|bis|through)\b) ?", "-", _RANGES.get(text, text)).replace(".", "")
    days: list[int] = []
    for part in re.split(r"(?:[ ,;/+&]|\band\b)+", text):
        first, _, last = part.partition("-")
        days += [(day(first) + k) % 7 for k in range((day(last or first) - day(first)) % 7 + 1)]
    return tuple(days)


def _hour(sheet: Sheet, row: int, column: int) -> time:
    if match := _HOUR.fullmatch(folded(sheet.text(row, column))):
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        if hour <= (12 if match[4] else 48):
            return time(hour % 12 + 12 * (match[4] == "p") if match[4] else hour % 24, minute, second)
    raise sheet.error(row, column, "a shift begins and ends at a time of day, like 6:00 or 22:30")


def _closed(sheet: Sheet) -> tuple[tuple[datetime, datetime], ...]:
    source, target = find_header(sheet, "from"), sheet.column("to")
    leave_out_remarks(sheet)
    ignore_rest(sheet, {"to": target})
    firsts, lasts = dates_in(sheet, source), dates_in(sheet, target, end=True)
    whole_days = {} if len(lasts) == len(sheet.rows) else dates_in(sheet, source, end=True)
    closed = []
    for row, cells in sheet.rows.items():
        first, last = firsts.get(row), (lasts if target in cells else whole_days).get(row)
        if first is None or last is None or (target not in cells and first == last):
            held = f", not {brief(as_text(cells[source]))}" if first is None and source in cells else ""
            raise sheet.error(row, target if first else source, f"a date like 2027-12-24 is needed{held}")
        if last < first:
            raise sheet.error(row, target, "this is before 'from'")
        closed.append((first, last))
    return tuple(closed)
