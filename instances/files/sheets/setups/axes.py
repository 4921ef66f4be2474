"""Reads from a matrix's corner and titles which way round it is, and which machine it is for."""

import re
from difflib import get_close_matches

from upmsp.instances.errors import brief
from upmsp.instances.files.sheets.cells import as_text
from upmsp.instances.files.sheets.headings import heading
from upmsp.instances.files.sheets.names import Names
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.words import folded, listed, units_in, words_in

_ROWS = listed(
    "row, rows, down, vertical, left, ↓, zeile, zeilen, ligne, lignes, fila, filas, riga, righe, rij, rijen,"
    " wiersz, wiersze"
)
_COLUMNS = listed(
    "column, columns, col, cols, across, horizontal, top, spalte, spalten, colonne, colonnes, columna, columnas, kolom,"
    " kolommen, kolumna, kolumny"
)
_BEFORE = listed(
    "from, previous, before, predecessor, preceding, outgoing, old, current, source, origin, von, vorher, vorgänger,"
    " depuis, avant, précédent, desde, anterior, origen, da, van, od, z"
)
_AFTER = listed(
    "to, next, after, successor, following, follows, incoming, new, target, destination, nach, zu, auf, nachher,"
    " nachfolger, vers, après, suivant, hacia, hasta, siguiente, destino, naar, do, na"
)
_ONLY_AXES = re.compile(r"(\W|from|to|previous|next|jobs?|setups?|times?)*")
_SAY = "write `from \\ to` in its corner if its rows are the job before, or `to \\ from` if they are the job after"


def is_transposed(sheet: Sheet, corner: str, column: int) -> bool:
    """Whether the rows are the job after. A corner that names both axes has the last word."""
    sides = [word in _BEFORE for word in words_in(corner) if word in _BEFORE | _AFTER]
    if "\\" in corner and len(set(sides)) == 2 and not _rows_are_before(corner):
        return not sides[0]
    said, unclear = _rows_are_before(corner) - {None}, False
    if not said and sides:
        said, unclear = ({True}, False) if sides[0] else (set(), True)
    for k, row in (sheet.above | sheet.remarks).items():
        readings = _rows_are_before(" ".join(map(as_text, row.values())))
        for at, cell in row.items():
            if k in sheet.above and at > column and len(words := words_in(as_text(cell))) in (1, 2):
                readings |= {words[0] in _AFTER} if words[0] in ("from", "to", "von", "nach") else set()
        if readings - {True} and not sheet.settings.allow(
            f"heed what row {k} of {brief(sheet.title)} says of its axes"
        ):
            continue
        said |= readings
    if len(said) > 1 or None in said or (unclear and not said):
        raise sheet.error(sheet.header_row, column, f"it is unclear which way round this matrix is; {_SAY}")
    if said == {False}:
        sheet.note(sheet.header_row, None, "the rows are read as the job after and the columns as the job before")
    return said == {False}


def _rows_are_before(text: str) -> set[bool | None]:
    """What a text such as "rows = to, columns = from" says: nothing, True, False, or None if that is unclear."""
    # An arrow to the right means the columns only beside one that points down.
    words = re.findall(r"\w+|↓", folded(text).replace("→", " columns ") if "↓" in text else folded(text))
    axes = [word in _ROWS for word in words if word in _ROWS | _COLUMNS]
    sides = [word in _BEFORE for word in words if word in _BEFORE | _AFTER]
    if not axes:
        return {None} if re.search("transpos|transponiert", folded(text)) else set()
    if not sides and len(set(axes)) < 2:
        return set()
    # In "time to change from row to column", the first "to" is no side.
    readings: set[bool | None] = {axis == side for axis, side in zip(axes, sides[-len(axes) :], strict=False)}
    paired = len(sides) == len(axes) or (len(sides) > len(axes) > 1 and len(set(sides[-len(axes) :])) == 2)
    # A long sentence with one axis, like "add a row for each new order", may be about anything.
    return readings if paired and (len(axes) > 1 or len(words) < 7) and len(readings) == 1 else {None}


def machine_in_corner(sheet: Sheet, corner: str, column: int, machines: Names) -> int | None:
    if (machine := machines.find(corner)) is not None:
        return machine
    if _ONLY_AXES.fullmatch(folded(corner)):
        return None
    if meant := _machine_among(corner, machines) or next(iter(get_close_matches(corner, machines.names)), None):
        reason = f"if these setups are for {brief(meant)} alone, write just that here; if not, write 'from'"
        raise sheet.error(sheet.header_row, column, reason)
    if not (heading(corner) or units_in(corner) or (_BEFORE | _AFTER) & set(words_in(corner))):
        sheet.note(sheet.header_row, column, f"{brief(corner)} is no machine, and is not used")
    return None


def refuse_machine_in_title(sheet: Sheet, machines: Names) -> None:
    for k, row in (sheet.above | sheet.remarks).items():
        text = " ".join(map(as_text, row.values()))
        if (name := _machine_among(text, machines)) and (k in sheet.above or machines.find(text) is not None):
            reason = f"if these setups are for {brief(name)} alone, add a column 'machine'; if not, drop this title"
            raise sheet.error(k, None, reason)


def _machine_among(text: str, machines: Names) -> str | None:
    words = " ".join(words_in(text))
    for name in machines.names:
        wanted = ["machine", name] if name.isdecimal() else words_in(name)
        if wanted and f" {' '.join(wanted)} " in f" {words} ":
            return name
    return None
