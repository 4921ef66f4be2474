"""Which of our sheets a title names."""

import re

from upmsp.instances.files.sheets.headings import split_unit
from upmsp.instances.files.sheets.words import folded, listed

OLD_KINDS, NEW_KINDS = ("about", "jobs", "machines", "setups"), ("downtime", "shifts", "closed", "due")
KINDS = OLD_KINDS + NEW_KINDS
_ALIASES = {
    "about": listed("settings"),
    "jobs": listed("orders, order, work orders, tasks, aufträge, commandes, pedidos"),
    "machines": listed("lines, resources, maschinen, máquinas"),
    "downtime": listed("downtimes, down time"),
    "closed": listed("holidays, closures"),
    "due": listed("due dates"),
}
_OURS = r"setups?"
_OTHERS = r"set[ -]?ups?|change[ -]?overs?|(?:um)?rüst(?:zeiten|zeit|matrix)"
_FILLER = r"(?:times?|matrix|list|table)(?![^\W_])"
_WORKBOOK = re.compile(r"(?i)\.xls[xm]$")


def kind_of(title: str, *, aliases: bool = False) -> str | None:
    """With `aliases`, other words for our sheets count too, and so do workbooks in a folder."""
    if rest_of_setups(title, aliases=aliases) is not None:
        return "setups"
    plain = folded(split_unit(_WORKBOOK.sub("", title) if aliases else title)[0])
    ours = (kind for kind in KINDS if plain in (kind, kind.removesuffix("s")))
    others = (kind for kind, spellings in _ALIASES.items() if aliases and plain in spellings)
    return next(ours, next(others, None))


def rest_of_setups(title: str, *, aliases: bool = False) -> list[str] | None:
    """What else the title of a sheet of setups says, in ever shorter forms: perhaps a machine, perhaps nothing."""
    words = _OTHERS if aliases else _OURS
    pattern = rf"(?i)^\s*(?:{words})(?![^\W_])[\s_-]*|[\s_-]+(?:{words})\s*$"
    rest, found = re.subn(pattern, "", _WORKBOOK.sub("", title).strip(), count=1)
    if not found or (not aliases and _WORKBOOK.search(title)):
        return None
    short = re.sub(rf"(?i)^{_FILLER}[\s_-]*", "", rest)
    return [rest, short, re.sub(r"(?i)^for\s+", "", split_unit(f"_ {short}")[0][1:].strip())]
