"""Stops where due dates are missing while an unread column or sheet could be them."""

import re
from collections.abc import Collection
from statistics import median

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.sheets.catalogue import Catalogue
from upmsp.instances.files.sheets.cells import Cell, as_text, texts_in
from upmsp.instances.files.sheets.header import top_rows
from upmsp.instances.files.sheets.leftovers import doubt, is_misspelt
from upmsp.instances.files.sheets.moments import look_like_dates
from upmsp.instances.files.sheets.names import Names
from upmsp.instances.files.sheets.parsing import is_date, rough_number
from upmsp.instances.files.sheets.sheet import Sheet, some
from upmsp.instances.files.sheets.words import folded, heads_amounts, may_head_times, shape_of

_DUE = re.compile(
    r"due|deadline|ship|deliver|dispatch|promis|need|requir|request|finish|complet|target|\bby\b|\be[td][ad]\b"
    r"|termin|liefer|fällig|frist|échéance|livraison|délai|entrega|vencimiento|plazo|consegna|scadenza|lever|срок|[交纳納]期"
)
_DATE = re.compile(r"date|datum|fecha|\bdata\b|дата|日")


def refuse_unread_due(catalogue: Catalogue, sheet: Sheet, jobs: Names, machines: Names, work: float) -> None:
    """For a sheet of jobs without due dates, once our columns are claimed."""
    settings, labels, shapes = catalogue.settings, sheet.labels, set(map(shape_of, machines.names))
    if "due" in settings.columns or "due" in settings.sheets:
        return
    scores = {k: _like_due(label, sheet.cells(k).values(), work) for k, label in sheet.labels.items()}
    likely = [k for k in sorted(scores, key=lambda k: -scores[k]) if scores[k] and shape_of(labels[k]) not in shapes]
    if likely and settings.allow(f"ask whether {brief(labels[likely[0]])} holds the due dates"):
        first, *others = (brief(labels[k]) for k in likely)
        question = f"there are no due dates; are they in {first}{f' (or {some(others)})' if others else ''}?"
        raise doubt(sheet, likely[0], "due", question)
    for title in catalogue.unread:
        if _may_hold_due(catalogue, title, jobs) and settings.allow(f"ask whether {brief(title)} holds the due dates"):
            question = f"there are no due dates; are they in the sheet {brief(title)}?"
            raise InputError(f"{question} If so, {catalogue.advice('due', title)}")


def _may_hold_due(catalogue: Catalogue, title: str, jobs: Names) -> bool:
    """Whether a sheet names jobs, and has a word for due dates or else one date in each job's row."""
    try:
        rows = list(top_rows(catalogue.peek(title)).values())
    except InputError:
        return False
    of_jobs = [row for row in rows if any(jobs.find(text) is not None for text in texts_in(row).values())]
    labels = [title, *(text for row in rows if row not in of_jobs for text in texts_in(row).values())]
    worded = any(_DUE.search(folded(label)) for label in labels)
    return bool(of_jobs) and (worded or all(sum(map(is_date, row.values())) == 1 for row in of_jobs))


def _like_due(label: str, cells: Collection[Cell], work: float) -> int:
    """0 for a column that holds no due dates, and more the likelier it does."""
    numbers = [number for number in map(rough_number, cells) if number is not None]
    dated = any(map(is_date, cells)) or bool(look_like_dates(numbers, work) and may_head_times(label))
    text = folded(label)
    if dated or _DATE.search(text):
        return (2 + 2 * bool(_DUE.search(text))) * any(re.search(r"\d", as_text(cell)) for cell in cells)
    if len(numbers) * 2 <= len(cells) or heads_amounts(label):
        return 0
    if _DUE.search(text) or is_misspelt(label, "due"):
        return 3
    return int(may_head_times(label) and median(numbers) <= 20 * work)
