import csv

import pytest

import upmsp
from support import data


@pytest.mark.parametrize(
    ("source", "column", "count"), [("rabadi", "optimal_makespan", 12), ("vallada", "makespan", 13)]
)
def test_the_published_optimal_makespans_are_proven(source, column, count):
    rows = csv.DictReader(data("public", source, "makespans.csv").read_text().splitlines())
    optima = {row["file"]: int(row[column]) for row in rows if row.get("status", "optimal") == "optimal"}
    results = {name: upmsp.solve(upmsp.read(data("public", source, name)), "exact") for name in optima}
    assert len(optima) == count
    assert {name: result.front[0].makespan for name, result in results.items() if result.complete} == optima
