"""The JSON instance format. Version 2 adds the rules of real plants and what outputs show of a planner's sheets."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np

from upmsp.instances.calendar import Calendar
from upmsp.instances.errors import InputError, unknown
from upmsp.instances.files.documents import check_header
from upmsp.instances.instance import DISPLAY, RULES, TEXTS, TIMES, Instance

FORMAT, VERSION, PLANT_VERSION = "upmsp-instance", 1, 2


def instance_from_document(document: Any) -> Instance:
    check_header(document, FORMAT, PLANT_VERSION)
    known = TIMES + TEXTS + (RULES + DISPLAY if document["version"] > 1 else ())
    absent = [key for key in known if key not in document]
    for key in document:
        if key not in TIMES + TEXTS + RULES + DISPLAY and get_close_matches(key.lower(), absent, cutoff=0.8):
            raise unknown("key", key, absent)
    for key in TIMES:
        if document.get(key) is None:
            raise InputError(f'the key "{key}" is missing')
    arguments = {key: document.get(key) for key in known}
    if arguments.get("calendar") is not None:
        arguments["calendar"] = Calendar.from_plain(arguments["calendar"])
    instance = Instance(**arguments, notes=_unread(document, known))
    if document["version"] == 1 and not instance.plain:
        used = "a blank in setup" if "bans" in instance.rules else "a negative due date"
        raise InputError(f'{used} needs "version": 2')
    return instance


def instance_to_document(instance: Instance) -> dict[str, Any]:
    """The instance as plain lists, with None for a blank."""
    return header_of(instance) | {key: _plain(getattr(instance, key)) for key in (*TIMES, *rules_of(instance))}


def header_of(instance: Instance) -> dict[str, Any]:
    """All but the numbers. The version is the lowest that holds the instance."""
    texts = {key: getattr(instance, key) for key in TEXTS if getattr(instance, key) is not None}
    shown = {key: getattr(instance, key) for key in DISPLAY if getattr(instance, key)}
    if instance.calendar:
        shown["calendar"] = instance.calendar.to_plain()
    return {"format": FORMAT, "version": VERSION if instance.plain and not shown else PLANT_VERSION} | texts | shown


def rules_of(instance: Instance) -> list[str]:
    """The keys of version 2 that the instance needs."""
    return [key for key in RULES if key in instance.rules]


def _unread(document: Mapping[str, Any], known: tuple[str, ...]) -> list[str]:
    """Version 1 lets a file carry keys of its own. Version 2 does too, but one may be a rule by another name."""
    others = [key for key in document if key not in ("format", "version", *known) and document[key] is not None]
    if document["version"] == 1:
        return [f'The key "{key}" is not used, as it needs "version": 2.' for key in others if key in RULES + DISPLAY]
    return [f'The key "{key}" is not used.' for key in others]


def _plain(times: Any) -> Any:
    if times is None:
        return None
    if isinstance(times, np.ndarray) and times.dtype.kind != "f":
        return times.tolist()
    if isinstance(times, tuple) or times.ndim > 1:
        return [_plain(row) for row in times]
    return [None if time == np.inf else int(time) if time.is_integer() else time for time in times.tolist()]
