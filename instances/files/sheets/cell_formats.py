"""What a workbook's number formats make of a stored number: a date, a length of time, a name or a unit."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from upmsp.instances.files.sheets.cells import Cell, Clock, Dated, Shown, Unusable
from upmsp.instances.units import SECONDS, unit_named

EPOCH, MAC_EPOCH = datetime(1899, 12, 30), datetime(1904, 1, 1)
_TOKENS = re.compile(r'(?i)"[^"]*"|[\\_*].|\[[^]]*\]|general|.')
_DIGITS = re.compile(r"(?i)[0#?,.]|general")


def reader_for(code: str, epoch: datetime) -> Callable[[float], Cell] | None:
    """How to read the numbers that have this format, or None if they mean just what they are."""
    tokens = _TOKENS.findall(code[:255])
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    bare = "".join(token for token in tokens if len(token) == 1).lower()
    if any(re.fullmatch(r"(?i)\[[hms]+\]", token) for token in tokens):
        return lambda days: Clock(round(days * SECONDS["days"], 3), elapsed=True)
    # Some programs leave the unit in `0.0 h` unquoted.
    if re.search("[ymdhs]", bare) and not re.match(r"\s*[0#]", bare):
        return partial(_dated, epoch=epoch, shows_time=bool(re.search("[hs]", bare)))
    places = [k for k, token in enumerate(tokens) if _DIGITS.fullmatch(token)]
    if not places or "e+" in bare or "/" in bare:
        return None
    before, after = ("".join(map(_literal, part)) for part in (tokens[: places[0]], tokens[places[-1] + 1 :]))
    digits = [token if _DIGITS.fullmatch(token) else _literal(token) for token in tokens[places[0] : places[-1] + 1]]
    if not (before + after).strip() and (len(digits) == 1 or "," in digits):
        return None
    return partial(_shown, before=before, digits=digits, after=after, unit=unit_named((before + after).strip(" ()[]")))


def _literal(token: str) -> str:
    return "" if token[0] in "[_*" else token[1:] if token[0] == "\\" else token.strip('"')


def _dated(days: float, epoch: datetime, shows_time: bool) -> Cell:
    if shows_time and days < 367:
        return Clock(round(days * SECONDS["days"], 3), elapsed=days >= 1)
    if not 367 <= days < 2_900_000:
        return Unusable(f"the number {days:g} formatted as a date; give it the format General")
    seconds = round(days * SECONDS["days"])
    return Dated(
        epoch + timedelta(seconds=seconds), False if seconds % SECONDS["days"] else None if shows_time else True
    )


def _shown(number: float, before: str, digits: list[str], after: str, unit: str | None) -> Shown:
    cell, value = Shown(number), number * 100 if "%" in after else number
    whole = digits[: digits.index(".")] if "." in digits else digits
    # Digits that the format hides are kept, or two names could become one.
    front, _, back = f"{value:.15g}".partition(".")
    back = back.ljust(digits[len(whole) :].count("0"), "0")
    front, text = front.zfill(whole.count("0")), ""
    for token in reversed(whole):
        if token in ("0", "#", "?"):
            front, text = front[:-1], front[-1:] + text
        elif not _DIGITS.fullmatch(token):
            text = token + text
    cell.text, cell.unit = f"{before}{front}{text}{'.' * bool(back)}{back}{after}".strip(), unit
    return cell
