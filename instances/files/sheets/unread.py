"""Stops where due dates or setups are missing while something unread could be them."""

import re
from collections.abc import Callable, Collection
from difflib import get_close_matches
from statistics import median

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.sheets.catalogue import Catalogue
from upmsp.instances.files.sheets.cells import Cell, as_text
from upmsp.instances.files.sheets.header import doubt, is_misspelt, top_rows
from upmsp.instances.files.sheets.moments import look_like_dates
from upmsp.instances.files.sheets.names import Names
from upmsp.instances.files.sheets.parsing import is_date, rough_number
from upmsp.instances.files.sheets.settings import NONE, line
from upmsp.instances.files.sheets.setup_nodes import Nodes
from upmsp.instances.files.sheets.sheet import Sheet, some
from upmsp.instances.files.sheets.titles import rest_of_setups
from upmsp.instances.files.sheets.words import folded, may_head_times, shape_of

_DUE = re.compile(
    r"due|deadline|ship|deliver|dispatch|promis|need|requir|request|finish|complet|target|\bby\b|\be[td][ad]\b"
    r"|termin|liefer|fällig|frist|échéance|livraison|délai|entrega|vencimiento|plazo|consegna|scadenza|lever|срок|[交纳納]期"
)
_DATE = re.compile(r"date|datum|fecha|\bdata\b|дата|日")
_SETUPS = re.compile(
    r"set.?up|change.?over|switch|clean|transition|rüst|wechsel|omstel|réglage|cambio|przezbroj|наладк"
)


def refuse_unread_due(catalogue: Catalogue, sheet: Sheet, jobs: Names, machines: Names, work: float) -> None:
    """For a sheet of jobs without due dates, once our columns are claimed."""
    settings, shapes = catalogue.settings, set(map(shape_of, machines.names))
    if "due" in settings.columns or "due" in settings.sheets:
        return
    scores = {k: _like_due(label, sheet.cells(k).values(), work) for k, label in sheet.labels.items()}
    likely = sorted(
        (k for k in scores if scores[k] and shape_of(sheet.labels[k]) not in shapes), key=lambda k: -scores[k]
    )
    if likely and settings.allow(f"ask whether {brief(sheet.labels[likely[0]])} holds the due dates"):
        others = f" (or {some(brief(sheet.labels[k]) for k in likely[1:])})" if likely[1:] else ""
        raise doubt(
            sheet, likely[0], "due", f"there are no due dates; are they in {brief(sheet.labels[likely[0]])}{others}?"
        )
    for title in catalogue.unread:
        other = _peek(catalogue, title)
        if isinstance(other, Sheet) and any(
            jobs.find(as_text(cell)) is not None for row in other.rows.values() for cell in row.values()
        ):
            labels = [title, *(as_text(cell) for row in top_rows(other).values() for cell in row.values())]
            worded = any(_DUE.search(folded(label)) for label in labels if jobs.find(label) is None)
            if worded and settings.allow(f"ask whether the sheet {brief(title)} holds the due dates"):
                question = f"there are no due dates; are they in the sheet {brief(title)}?"
                raise InputError(f"{question} If so, {catalogue.advice('due', title)}")


def _like_due(label: str, cells: Collection[Cell], work: float) -> int:
    """0 for a column that holds no due dates, and more the likelier it does."""
    numbers = [number for number in map(rough_number, cells) if number is not None]
    dated = any(map(is_date, cells)) or bool(look_like_dates(numbers, work) and may_head_times(label))
    text = folded(label)
    if dated or _DATE.search(text):
        return (2 + 2 * bool(_DUE.search(text))) * any(re.search(r"\d", as_text(cell)) for cell in cells)
    if len(numbers) * 2 <= len(cells) or not may_head_times(label):
        return 0
    return 3 if _DUE.search(text) or is_misspelt(label, "due") else int(median(numbers) <= 20 * work)


def refuse_unread_setups(
    catalogue: Catalogue, nodes: Nodes, jobs: Sheet, machines: Names, served: Collection[int | None]
) -> None:
    """`served` has the machines with setups, or None for all."""
    settings = catalogue.settings
    # The families may be in a column that is unread too.
    own = {
        folded(cell)
        for k in jobs.labels
        for cell in jobs.cells(k).values()
        if isinstance(cell, str) and rough_number(cell) is None
    }

    def is_name(text: str) -> bool:
        return bool(nodes.named(text)) or folded(text) in own

    if folded(settings.sheets.get("setups", "")) == NONE:
        return
    lacking = [name for k, name in enumerate(machines.names) if k not in served]
    likely: dict[str, str | None] = {}
    for title in catalogue.unread:
        rests = rest_of_setups(title, aliases=True)
        owner = next(iter(get_close_matches(rests[-1] if rests else title, lacking, n=1, cutoff=0.8)), None)
        backup = any(folded(machines.names[k]) in folded(title) for k in served if k is not None)
        if (
            not lacking
            or backup
            or (None in served and not owner)
            or f"setups {folded(owner or '')}" in settings.sheets
        ):
            continue
        sheet = _peek(catalogue, title)
        worded = bool(_SETUPS.search(folded(title)) or get_close_matches(folded(title), ["setups"], cutoff=0.8))
        if isinstance(sheet, InputError):
            if worded and settings.allow(f"ask whether {brief(title)} holds setups"):
                advice = f"save it as setups.csv, or {line('sheet setups', NONE)}"
                raise InputError(f"{brief(title)} may hold the setups, but cannot be read ({sheet}); {advice}")
        elif _pairs_names(sheet, is_name) or (worded and sheet.rows and not served):
            likely[title] = owner
    for title, owner in likely.items():
        if not settings.allow(f"ask whether the sheet {brief(title)} holds setups"):
            continue
        if owner:
            raise InputError(
                f"does the sheet {brief(title)} hold the setups of {brief(owner)}?"
                f" If so, {catalogue.advice(f'setups {owner}', title)}"
            )
        others = f" (or {some(map(brief, list(likely)[1:]))})" if len(likely) > 1 else ""
        raise InputError(
            f"setups are missing; are they in the sheet {brief(title)}{others}? If so,"
            f" {catalogue.advice('setups', title)}. For one machine alone, write `sheet setups {lacking[0]}`"
        )


def _peek(catalogue: Catalogue, title: str) -> Sheet | InputError:
    try:
        return catalogue.peek(title)
    except InputError as error:
        return error


def _pairs_names(sheet: Sheet, is_name: Callable[[str], bool]) -> bool:
    """Whether the sheet pairs names with numbers: in a row and a column, or in the two columns of a list."""
    rows = [[as_text(cell) for cell in row.values()] for row in top_rows(sheet).values()]
    names = [[text for text in row if is_name(text)] for row in rows]
    if not any(rough_number(text) is not None for row in rows for text in row):
        return False
    for k, header in enumerate(rows):
        heads = {
            text for row in rows[k + 1 :] for text in row[:2] if row.index(text) == 0 or rough_number(text) is None
        }
        if len(heads.intersection(names[k])) > 1 and 2 * len(heads.intersection(header)) >= min(
            len(header), len(heads)
        ):
            return True
    # A timetable has a job beside its family too, but no name that stands on both sides.
    pairs = [row[:2] for row in names if len(row) > 1 and row[0] != row[1] and not row[1].isdecimal()]
    narrow = all(len(row) <= 4 for row in rows)
    return bool(pairs) and (narrow or bool({first for first, _ in pairs} & {second for _, second in pairs}))
