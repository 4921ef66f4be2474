"""Finds out whether a sheet of setups is a list or a matrix, and what its columns are."""

import math
from dataclasses import dataclass

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.sheets.cells import Cell, as_text, unmerged
from upmsp.instances.files.sheets.header import find_header, take_header, top_rows
from upmsp.instances.files.sheets.headings import OURS, spelling, split_unit
from upmsp.instances.files.sheets.leftovers import ignore_rest
from upmsp.instances.files.sheets.names import Names, refuse_unread_machines
from upmsp.instances.files.sheets.parsing import rough_number
from upmsp.instances.files.sheets.setups.axes import is_transposed, machine_in_corner, refuse_machine_in_title
from upmsp.instances.files.sheets.setups.nodes import Nodes
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.words import is_summary, units_in


@dataclass(frozen=True)
class Layout:
    source: int
    target: int | None
    """The column `to` of a list."""
    times: dict[int, str]
    """The columns of times. In a matrix, each with the name that heads it."""
    machine: int | None
    owner: int | None
    """The machine of the rows that name none."""
    transposed: bool = False


def layout_of(sheet: Sheet, owner: int | None, nodes: Nodes, machines: Names) -> Layout:
    """`owner` is the machine that the sheet's title names."""
    rows = ([as_text(cell) for cell in row.values()] for row in top_rows(sheet).values() if len(row) > 2)
    is_list = any(all(any(_heads(sheet, text, key, nodes) for text in row) for key in ("from", "to")) for row in rows)
    layout = (_list if is_list else _matrix)(sheet, owner, nodes, machines)
    if layout.owner is None and layout.machine is None:
        refuse_machine_in_title(sheet, machines)
    return layout


def _heads(sheet: Sheet, label: str, key: str, nodes: Nodes) -> bool:
    """A job may be called "Start" or "End", which are other words for our headings."""
    return sheet.means(label, key) and (spelling(label) in OURS[key] or not nodes.named(label))


def _list(sheet: Sheet, owner: int | None, nodes: Nodes, machines: Names) -> Layout:
    source, target = find_header(sheet, "from"), sheet.required("to")
    machine, time = sheet.column("machine"), sheet.column("setup")
    _leave_out_asides(sheet, nodes, machines)
    numeric = [k for k in sheet.labels if any(rough_number(cell) is not None for cell in sheet.cells(k).values())]
    if time is None and len(numeric) == 1 and not machines.heads(label := sheet.labels[numeric[0]]):
        time = sheet.claim(numeric[0])
        for unit in units_in(f"in {label}"):
            sheet.units[time] = unit
    time = sheet.required("setup") if time is None else time
    refuse_unread_machines(sheet, machine, machines)
    ignore_rest(sheet, {"machine": machine})
    return Layout(source, target, {time: ""}, machine, owner)


def _matrix(sheet: Sheet, owner: int | None, nodes: Nodes, machines: Names) -> Layout:
    take_header(sheet, _matrix_header(sheet, nodes))
    _leave_out_asides(sheet, nodes, machines)
    source = _column_of_names(sheet, nodes)
    corner = sheet.header[source] = sheet.labels.pop(source, "")
    times, labels = {}, set(sheet.labels.values())
    for column, label in list(sheet.labels.items()):
        if (nodes.named(label) and spelling(label) not in OURS["machine"]) or (
            column > source and not sheet.means(label, "machine")
        ):
            has_unit = not nodes.named(label) and (name := split_unit(label)[0]) != label and name not in labels
            times[sheet.claim(column, has_unit=has_unit)] = name if has_unit else label
    machine = sheet.column("machine")
    refuse_unread_machines(sheet, machine, machines)
    ignore_rest(sheet, {})
    transposed = is_transposed(sheet, corner, source)
    owners = {owner, machine_in_corner(sheet, corner, source, machines)} - {None}
    if len(owners) > 1:
        raise sheet.error(sheet.header_row, source, f"{brief(corner)} is not the machine in the sheet's name")
    if machines.find(corner) is None:  # Then it may state a unit, as a title does.
        sheet.above[sheet.header_row] = {source: f"({corner})" if len(corner) == 1 else corner}
    return Layout(source, None, times, machine, next(iter(owners), None), transposed)


def _matrix_header(sheet: Sheet, nodes: Nodes) -> int:
    """The row with the most names that are ours, or that recur at the head of a row below."""
    top, left = top_rows(sheet), min(map(min, sheet.rows.values()))
    last_heading = {as_text(row[min(row)]): k for k, row in sheet.rows.items()}

    def likeness(k: int) -> tuple[bool, int]:
        labels = {as_text(cell) for column, cell in top[k].items() if column > left}
        ours = {label for label in labels if nodes.named(label) or nodes.named(split_unit(label)[0])}
        count = len(ours | {label for label in labels if last_heading.get(label, 0) > k})
        return count > 0 and any(sheet.means(as_text(cell), "from") for cell in top[k].values()), count

    if not likeness(row := max(top, key=likeness))[1]:
        raise _no_header(sheet)
    return row


def _no_header(sheet: Sheet) -> InputError:
    return InputError(
        f"sheet {brief(sheet.title)} needs a header row: 'from', 'to' and 'setup' for a list, or 'from' and the jobs or"
        " families for a matrix. To keep your own headings, give them as `column from` and `column to` in 'about'"
    )


def _column_of_names(sheet: Sheet, nodes: Nodes) -> int:
    for column, label in sheet.labels.items():
        if _heads(sheet, label, "from", nodes):
            return column
    first_name = min((k for k, label in sheet.labels.items() if nodes.named(label)), default=math.inf)
    columns = sorted(set(sheet.labels).union(*sheet.rows.values()))
    free = [k for k in columns if k < first_name and not sheet.means(sheet.labels.get(k, ""), "machine")]
    if not free:
        raise _no_header(sheet)
    return next((k for k in free if any(nodes.named(as_text(cell)) for cell in sheet.cells(k).values())), free[0])


def _leave_out_asides(sheet: Sheet, nodes: Nodes, machines: Names) -> None:
    def is_remark(cells: list[Cell]) -> bool:
        return len(cells) == 1 and isinstance(cells[0], str) and not nodes.named(cells[0])

    sheet.leave_out([k for k, row in sheet.rows.items() if is_remark(list(unmerged(row).values()))], "remark")
    firsts = {k: as_text(row[min(row)]) for k, row in sheet.rows.items()}
    known = {text for text in set(firsts.values()) if nodes.named(text) or machines.find(text) is not None}
    sheet.leave_out([k for k, text in firsts.items() if text not in known and is_summary(text)], "sum")
