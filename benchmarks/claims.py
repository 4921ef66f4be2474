"""The tables of docs/paper-claims.md from the stored runs of `upmsp study paper`: python benchmarks/claims.py FOLDER.

Nothing is run or written. NICA is measured against the fronts that ship today, whatever the folder's own reference.
"""

import dataclasses
import sys
from pathlib import Path

import upmsp
from upmsp.experiments.claims import claims_table
from upmsp.experiments.design import KNOWN, PAPER, Part, shipped_front_of
from upmsp.experiments.folder import Folder, record_of
from upmsp.experiments.markup import Table
from upmsp.experiments.paper import built_in
from upmsp.experiments.scores import scored_parts
from upmsp.experiments.tables import distances

design = dataclasses.replace(built_in("paper", quick=False), reference=PAPER)
folder = Folder(Path(sys.argv[1]), design)
records = {task: record for task in design.tasks() if (record := folder.load(task))}
print(f"{len(records):,} of {len(design.tasks()):,} runs are stored.\n")
print(claims_table(design, records).markdown())

records |= {shipped_front_of(i): record_of(upmsp.reference(each)) for i, each in enumerate(design.instances)}
nica = Part("nica", [[each.name for each in design.entrants].index("nica")], range(len(design.instances)))
for scores in scored_parts(dataclasses.replace(design, parts=[nica], reference=KNOWN), records):
    table = distances(scores)
    header, *rows = ([jobs, *figures] for jobs, _, *figures in (table.header, *table.rows))
    print(Table(table.title, header, rows).markdown())
