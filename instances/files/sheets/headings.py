"""The headings of our sheets, however they are spelt, and the units that they may carry."""

import re

from upmsp.instances.files.sheets.words import folded, listed
from upmsp.instances.units import unit_named

VERSION_1 = {
    "job": listed("job, jobs, job name, job id"),
    "due": listed("due, due date, due dates, due time, deadline"),
    "machine": listed("machine, machines, machine name, machine id"),
    "window": listed("window, windows"),
    "maintenance": listed("maintenance, maintenance time"),
    "default setup": listed("default setup"),
    "from": listed("from, from job, previous, from/to, from / to, from\\to"),
    "to": listed("to, to job, next"),
    "setup": listed("setup, setups, setup time"),
    "setting": listed("setting"),
    "value": listed("value"),
}
_ADDED = "family, release, hard deadline, lateness weight, first maintenance, available from, set up for, days"
OURS = VERSION_1 | {key: frozenset([key]) for key in listed(_ADDED)}
ALIASES = {
    "job": listed(
        "order, orders, order no, order number, order id, order #, job no, job number, job #, work order,"
        " production order, task, auftrag, auftragsnummer, commande, ordre, pedido, orden, ordine, zlecenie"
    ),
    "due": listed("duedate, due by, due on, date due"),
    "machine": listed("line, resource, work center, work centre, maschine, anlage, máquina, macchina, maszyna"),
    "default setup": listed("default changeover, default setup time"),
    "from": listed(
        "from family, from product, from order, previous job, predecessor, start, begin, date, von, vorgänger, de, od"
    ),
    "to": listed(
        "to family, to product, to order, next job, successor, end, until, nach, nachfolger, bis, à, vers, hasta, do"
    ),
    "setup": listed("set-up, set-up time, setup times, changeover, changeovers, changeover time, rüstzeit"),
    "family": listed("families, product family, setup family, family name, familie, famille, familia"),
    "release": listed("release date, release time, release dates, earliest start, not before"),
    "lateness weight": listed("tardiness weight"),
    "first maintenance": listed("next maintenance"),
    "set up for": listed("setup for, set-up for"),
    "days": listed("day, weekday, weekdays, tage"),
}
"""These count only in version 2, and where the sheet lacks our own spelling."""
_KEYS = {spelling: key for table in (ALIASES, OURS) for key, spellings in table.items() for spelling in spellings}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
# A capital alone is rather a name, as in "Press D".
_LAST_WORD = re.compile(r"(?:[\s_]in[\s_]|[\s_,/]+)([^\W\d_]{2,}\.?|[a-z])$")


def spelling(label: str) -> str:
    """A label without its case, its unit or its remark in brackets."""
    plain = folded(_BRACKETS.sub("", label)).rstrip(" .:*")
    return plain if plain in _KEYS else folded(split_unit(plain)[0])


def heading(label: str) -> str | None:
    return _KEYS.get(spelling(label)) if len(label) < 200 else None


def remark_in(label: str) -> str:
    """What stands in brackets at the end of a label."""
    return match[1].strip() if (match := _BRACKETS.search(label)) else ""


def split_unit(label: str) -> tuple[str, str | None]:
    """A label such as "due (h)" or "Mill in minutes" without the unit of time at its end, and that unit."""
    match = _BRACKETS.search(label) or _LAST_WORD.search(label)
    return (label[: match.start()].rstrip(), unit) if match and (unit := unit_named(match[1])) else (label, None)
