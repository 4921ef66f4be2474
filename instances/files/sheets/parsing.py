"""Numbers, lengths of time and dates that come as text."""

import re
from datetime import datetime

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.sheets.cells import Cell, Clock, Dated
from upmsp.instances.files.sheets.settings import line
from upmsp.instances.units import SECONDS, unit_named

_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = r"[1-9][0-9]{0,2}(?:[%s '’\xa0\u202f][0-9]{3})+"
_NUMBER = {
    mark: re.compile(rf"[+-]?(?:{_GROUPED % other}|[0-9]*)(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]+)?")
    for mark, other in (".,", ",.")
}
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?(?: ?h)?")
_HOURS_AND_MINUTES = re.compile(r"(?i)([0-9]{1,9}) ?h ?([0-5]?[0-9]) ?(?:m|min)?")
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([^\W\d]+\.?)")
_ISO = re.compile(r"[0-9]{4}[-/.] ?([0-9]{1,2})[-/.] ?[0-9]{1,2}")
_DAY_AND_MONTH = re.compile(r"(?<![0-9:])([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})(?![0-9])")
_NAMED_MONTH = re.compile(r"(?i)(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)")


def number_in(text: str, decimal_mark: str | None) -> float | None:
    if text.isdecimal():
        return float(text)
    marks, text = ".,", text.replace("−", "-")
    if _AMBIGUOUS.fullmatch(text.lstrip("+-")):
        if decimal_mark is None or decimal_mark not in text:
            raise InputError(
                f"{text} may be a decimal or thousands; drop the thousands separator,"
                " or set 'decimal mark' to point or comma in the sheet 'about'"
            )
        marks = decimal_mark
    for mark in marks:
        if _NUMBER[mark].fullmatch(text) and re.match(r"[+-]?[.,]?[0-9]", text):
            return float(re.sub(rf"[^0-9eE+\-{mark}]", "", text).replace(",", "."))
    return None


def length_in(text: str, decimal_mark: str | None) -> Clock | tuple[float, str] | None:
    """A time such as 4:00 or 1h30, or a number with its unit."""
    if match := _CLOCK.fullmatch(text) or _HOURS_AND_MINUTES.fullmatch(text):
        seconds = sum(float(part or 0) * size for part, size in zip(match.groups(), (3_600, 60, 1), strict=False))
        return Clock(seconds, elapsed="h" in text or seconds >= SECONDS["days"])
    if (match := _WITH_UNIT.fullmatch(text)) and (unit := unit_named(match[2])):
        return None if (number := number_in(match[1], decimal_mark)) is None else (number, unit)
    return None


def rough_number(cell: Cell | None) -> float | None:
    """The size of a cell that seems to hold a number or a length of time, for telling what a row or column is."""
    if isinstance(cell, str):
        size = number_in(cell, "," if "," in cell else ".")
        if size is None and (length := length_in(cell, "," if "," in cell else ".")):
            return length[0]
        return size
    return cell.seconds if isinstance(cell, Clock) else cell if isinstance(cell, float) else None


def is_date(cell: Cell | None) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, Dated)
    try:
        return date_in(cell, day_first=True) is not None
    except InputError:
        return True


def day_comes_first(text: str) -> bool | None:
    """What a date such as 25/01/2027 shows of the order, if anything."""
    match = None if _ISO.search(text) else _DAY_AND_MONTH.search(text)
    if match is None or (match[2] != "." and max(int(match[1]), int(match[3])) <= 12):
        return None
    return int(match[3]) <= 12


def date_in(text: str, day_first: bool | None) -> Dated | None:
    from dateutil import parser

    iso = _ISO.search(text)
    short = None if iso else _DAY_AND_MONTH.search(text)
    if len(text) > 60 or not (iso or short or _NAMED_MONTH.search(text)):
        return None
    if short:
        day_first = day_first if day_comes_first(text) is None or short[2] != "." else day_comes_first(text)
        if short[2] == "-" and len(short[4]) == 2:
            raise InputError(f"{brief(text)} may begin or end with its year; write it like 2027-01-31")
        if day_first is None and int(short[1]) != int(short[3]):
            raise InputError(
                f"{brief(text)} may begin with its day or its month; {line('date order', 'day first')},"
                " or `month first`"
            )
    # What the text leaves out comes from the default, so two defaults show what that is.
    try:
        first, second = (
            parser.parse(text, default=default, dayfirst=bool(short and day_first), ignoretz=True)
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 3, 1))
        )
    except (ValueError, OverflowError):
        return None
    if first.date() != second.date() or (iso and int(iso[1]) != first.month):
        return None
    if re.search(r":[0-9.]+ ?(Z|UTC|GMT|[+-][0-9:]{2,5})$", text):
        raise InputError(f"{brief(text)} has a time zone; write the time on the plant's clock, with no zone")
    padded = bool(re.search(r"(?<![0-9])0?0:00:00|12:00:00 ?AM", text))
    return Dated(first.replace(microsecond=0), None if padded else first.hour != second.hour)
