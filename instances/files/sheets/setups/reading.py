"""Reads a plant's setups, and tells where they came from and what was left out."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from upmsp.instances.errors import brief
from upmsp.instances.files.notes import warn
from upmsp.instances.files.sheets.about import VALUE
from upmsp.instances.files.sheets.catalogue import Catalogue
from upmsp.instances.files.sheets.durations import Blanks, Durations
from upmsp.instances.files.sheets.jobs import JobSheet
from upmsp.instances.files.sheets.machines import MachineSheet
from upmsp.instances.files.sheets.setups.entries import SetupSheet
from upmsp.instances.files.sheets.setups.nodes import Nodes
from upmsp.instances.files.sheets.setups.tables import Setups
from upmsp.instances.files.sheets.setups.unread import refuse_unread_families, refuse_unread_setups
from upmsp.instances.files.sheets.sheet import Sheet, some
from upmsp.instances.files.sheets.words import folded
from upmsp.instances.summary import SETUPS_FROM

_MOST_COMPARED = 200


def read_setups(
    catalogue: Catalogue,
    sheets: Sequence[tuple[Sheet, int | None]],
    jobs: JobSheet,
    machines: MachineSheet,
    durations: Durations,
    processing: Sequence[Blanks],
) -> tuple[dict[str, Any], list[str]]:
    """The keywords of Instance, and a note on where they came from."""
    nodes = Nodes(jobs.names, jobs.families, machines.states)
    setups, parts = Setups(nodes, machines.names), [SetupSheet(*entry, nodes, machines.names) for entry in sheets]
    for part in parts:
        setups.add(part, durations)
    refuse_unread_setups(catalogue, nodes, jobs.sheet, machines.names, setups.given)
    named = set[int]().union(*(part.named for part in parts))
    unnamed = [job for job in range(1, nodes.first_group) if named.isdisjoint((job, nodes.family[job]))]
    if unnamed and not any(jobs.families):
        refuse_unread_families(jobs.sheet, {folded(name) for part in parts for name in part.absent})
    for part in parts:
        _tell_of_absent(part, nodes, unnamed)

    row = catalogue.setting_rows.get("default setup")
    shared = None if row is None else durations.read(catalogue.about, row, VALUE)
    defaults = [shared if time is None else time for time in machines.default_setups(durations)]
    of_jobs = jobs.setups(durations)
    keywords = setups.keywords(defaults, of_jobs, machines.states, processing)
    # A list is expected to leave much to the default.
    omitted = setups.omitted if any(not part.is_list for part in parts) else setups.omitted.intersection(unnamed)
    if parts and omitted:
        warn(f"the setups omit {some(brief(nodes.names[job]) for job in sorted(omitted))}, so the default is taken")
    sources = [part.described() for part in parts if part.named]
    sources += ["the column of setups among the jobs"] * any(time is not None for time in of_jobs)
    sources += ["the default setup"] * setups.defaulted
    return keywords, [f"{SETUPS_FROM} {some(sources)}."] if keywords and sources else []


def _tell_of_absent(part: SetupSheet, nodes: Nodes, unnamed: Sequence[int]) -> None:
    """Entries for orders that are gone are left out, unless one seems a slip for a job or family that has none."""
    lacking = dict.fromkeys(node for job in unnamed for node in (job, int(nodes.family[job])) if node != nodes.nowhere)
    for name, place in islice(part.absent.items(), _MOST_COMPARED):
        if (meant := nodes.misspelt(name, list(lacking)[:_MOST_COMPARED])) is not None:
            question = f"{brief(name)} is no job or family; did you mean {brief(nodes.names[meant])}?"
            raise part.sheet.error(*place, f"{question} (correct or delete this entry)")
    if part.absent:
        absent = some(map(brief, part.absent))
        warn(f"sheet {brief(part.sheet.title)}: no order today is {absent}, so those entries are left out")
