"""Stops where setups are missing while an unread sheet, file or column could be the key to them."""

import re
from collections.abc import Callable, Collection
from difflib import get_close_matches

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.sheets.catalogue import Catalogue
from upmsp.instances.files.sheets.cells import as_text
from upmsp.instances.files.sheets.header import top_rows
from upmsp.instances.files.sheets.headings import heading
from upmsp.instances.files.sheets.leftovers import doubt
from upmsp.instances.files.sheets.names import Names
from upmsp.instances.files.sheets.parsing import rough_number
from upmsp.instances.files.sheets.settings import NONE, line
from upmsp.instances.files.sheets.setups.nodes import Nodes
from upmsp.instances.files.sheets.sheet import Sheet, some
from upmsp.instances.files.sheets.titles import kind_of, rest_of_setups
from upmsp.instances.files.sheets.words import folded

_SETUPS = re.compile(r"set.?up|change.?over|switch|clean|transition|rüst|wechsel|omstel|réglage|cambio|przezbr|наладк")


def refuse_unread_setups(
    catalogue: Catalogue, nodes: Nodes, jobs: Sheet, machines: Names, served: Collection[int | None]
) -> None:
    """`served` has the machines with setups, or None for all."""
    settings = catalogue.settings
    lacking = [name for k, name in enumerate(machines.names) if k not in served]
    if not lacking or folded(settings.sheets.get("setups", "")) == NONE:
        return
    # The families may be in a column that is unread too.
    texts = {cell for k in jobs.labels for cell in jobs.cells(k).values() if isinstance(cell, str)}
    own = {folded(text) for text in texts if rough_number(text) is None}
    likely: dict[str, str | None] = {}
    for title in catalogue.unread:
        rest = (rest_of_setups(title, aliases=True) or [title])[-1]
        owner = next(iter(get_close_matches(rest, lacking, n=1, cutoff=0.8)), None)
        is_backup = any(folded(machines.names[k]) in folded(title) for k in served if k is not None)
        settled = f"setups {folded(owner)}" in settings.sheets if owner else None in served
        if not (is_backup or settled) and _may_hold_setups(
            catalogue, title, lambda text: bool(nodes.named(text)) or folded(text) in own, by_title=not served
        ):
            likely[title] = owner
    for title, owner in likely.items():
        if settings.version == 1 and (kind_of(title) or _is_misspelt(title)):
            raise InputError(f"unknown sheet {brief(title)}; call it 'setups', or like 'setups {owner or lacking[0]}'")
        if settings.allow(f"ask whether the sheet {brief(title)} holds setups"):
            if owner:
                question = f"does the sheet {brief(title)} hold the setups of {brief(owner)}?"
                raise InputError(f"{question} If so, {catalogue.advice(f'setups {owner}', title)}")
            others = f" (or {some(map(brief, list(likely)[1:]))})" if len(likely) > 1 else ""
            raise InputError(
                f"setups are missing; are they in the sheet {brief(title)}{others}? If so,"
                f" {catalogue.advice('setups', title)}. For one machine alone, write `sheet setups {lacking[0]}`"
            )


def _may_hold_setups(catalogue: Catalogue, title: str, is_name: Callable[[str], bool], *, by_title: bool) -> bool:
    worded = bool(_SETUPS.search(folded(title)) or _is_misspelt(title))
    try:
        sheet = catalogue.peek(title)
    except InputError as error:
        if worded and catalogue.settings.allow(f"ask whether {brief(title)} holds setups"):
            advice = f"save it as setups.csv, or {line('sheet setups', NONE)}"
            raise InputError(f"{brief(title)} may hold the setups, but cannot be read ({error}); {advice}") from None
        return False
    rows = [[as_text(cell) for cell in row.values()] for row in top_rows(sheet).values()]
    if by_title and worded and rows:
        return True
    has_times = any(rough_number(text) is not None for row in rows for text in row)
    return has_times and (_is_matrix(rows, is_name) or _is_list(rows, is_name))


def _is_misspelt(title: str) -> bool:
    return bool(get_close_matches(folded(title).partition(" ")[0], ["setups"], cutoff=0.75))


def _is_matrix(rows: list[list[str]], is_name: Callable[[str], bool]) -> bool:
    """Whether the names in some row recur at the heads of the rows below, perhaps after a machine."""
    for k, header in enumerate(rows):
        heads = {row[0] for row in rows[k + 1 :]}
        heads |= {text for row in rows[k + 1 :] for text in row[1:2] if rough_number(text) is None}
        recurring = heads.intersection(header)
        if sum(map(is_name, recurring)) > 1 and 2 * len(recurring) >= min(len(header), len(heads)):
            return True
    return False


def _is_list(rows: list[list[str]], is_name: Callable[[str], bool]) -> bool:
    """A timetable has a job beside its family too, but it is wide, and no name stands on both sides."""
    named = ([text for text in row if is_name(text)][:2] for row in rows)
    pairs = [pair for pair in named if len(set(pair)) == 2]
    both_sides = {first for first, _ in pairs} & {second for _, second in pairs}
    narrow = all(len(row) <= 4 for row in rows) and not any(second.isdecimal() for _, second in pairs)
    headed = any({"from", "to"} <= set(map(heading, row)) for row in rows)
    return bool(pairs) and (narrow or headed or any(not name.isdecimal() for name in both_sides))


def refuse_unread_families(sheet: Sheet, absent: Collection[str]) -> None:
    """`absent` has the folded names in the setups that are no job's."""
    for column, label in sheet.labels.items() if "family" not in sheet.settings.columns else ():
        values = {folded(as_text(cell)) for cell in sheet.cells(column).values()}
        is_likely = 2 * len(values.intersection(absent)) >= len(values) > 0
        if is_likely and sheet.settings.allow(f"ask whether {brief(label)} is the family"):
            raise doubt(sheet, column, "family", f"the setups name what {brief(label)} holds; is that the family?")
