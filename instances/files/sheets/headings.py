"""The headings of our sheets, however they are spelt, and the units that they may carry."""

import re
import unicodedata

HEADINGS = {
    "job": ("job", "jobs", "job name", "job id"),
    "due": ("due", "due date", "due dates", "due time", "deadline"),
    "machine": ("machine", "machines", "machine name", "machine id"),
    "window": ("window", "windows"),
    "maintenance": ("maintenance", "maintenance time"),
    "default setup": ("default setup",),
    "from": ("from", "from job", "previous", "from/to", "from / to", "from\\to"),
    "to": ("to", "to job", "next"),
    "setup": ("setup", "setups", "setup time"),
    "setting": ("setting",),
    "value": ("value",),
}
_UNITS = {
    "seconds": ("s", "sec", "secs", "second"),
    "minutes": ("min", "mins", "minute"),
    "hours": ("h", "hr", "hrs", "hour"),
    "days": ("d", "day"),
    "weeks": ("wk", "week"),
}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().replace("_", " ").split())


def heading(text: str) -> str | None:
    """The heading that `text` spells, with or without a remark in brackets."""
    plain = folded(_BRACKETS.sub("", text))
    return next((key for key, spellings in HEADINGS.items() if plain in spellings), None)


def unit_named(text: str) -> str | None:
    plain = folded(text).removeprefix("in ").rstrip(".")
    return next((unit for unit, spellings in _UNITS.items() if plain in (unit, *spellings)), None)


def remark_in(label: str) -> str:
    """What stands in brackets at the end of a label."""
    return match[1].strip() if (match := _BRACKETS.search(label)) else ""


def split_unit(label: str) -> tuple[str, str | None]:
    """A column's label without the unit of time in brackets at its end, and that unit."""
    match = _BRACKETS.search(label)
    return (label[: match.start()].rstrip(), unit) if match and (unit := unit_named(match[1])) else (label, None)
