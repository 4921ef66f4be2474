"""`auto` on large instances: its fronts against the best known, and its gaps. The checker confirms every result.

    python benchmarks/gaps.py [known] [paper] [vallada] [rival] [huge] [--time-limit S] [--only TEXT ...] [--out FOLDER]

All groups but paper and huge read the folder that UPMSP_DATA names, and rival needs the `benchmarks` extra.
"""

import argparse
import csv
import resource
import statistics
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from outside_data import folder, large_instances
from quality import hypervolume_ratio

import upmsp
from upmsp.instances.gaps import gap
from upmsp.validation import check

RIVAL_FILES = ("I_50_10_S_1-99_1", "I_100_20_S_1-124_1", "I_200_10_S_1-124_1")


def solved(instances: Iterable[upmsp.Instance], options: argparse.Namespace) -> Iterator[upmsp.Result]:
    for instance in instances:
        if not options.only or any(text in instance.name for text in options.only):
            result = upmsp.solve(instance, time_limit=options.time_limit, seed=options.seed)
            began = time.perf_counter()
            if faults := check(instance, result):
                raise AssertionError(f"{instance.name}: {faults[0]}")
            options.check_seconds.append(time.perf_counter() - began)
            if options.out:
                result.save(options.out / f"{instance.name}.json")
            yield result


def makespan_gap(result: upmsp.Result) -> float:
    return 100 * gap(result.bounds.makespan, result.front[0].makespan)


def tardiness_gap(result: upmsp.Result) -> float:
    found = result.front[-1].tardiness
    return 100 * (found - result.bounds.tardiness) / (found + result.instance.job_count)


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row("---", *["---:"] * (len(cells) - 1))


def gaps_of(instances: Sequence[upmsp.Instance], options: argparse.Namespace) -> None:
    heading("instance", "makespan", "bound", "gap, %", "tardiness", "bound", "gap, %", "whole", "seconds")
    results = []
    for result in solved(instances, options):
        results.append(result)
        makespan = result.front[0].makespan, result.bounds.makespan, makespan_gap(result)
        tardiness = result.front[-1].tardiness, result.bounds.tardiness, tardiness_gap(result)
        row(result.instance.name, *makespan, *tardiness, "yes" if result.complete else "no", result.seconds)
    means = [statistics.mean(map(measure, results)) for measure in (makespan_gap, tardiness_gap)]
    row("mean", "", "", means[0], "", "", means[1], sum(result.complete for result in results), "")


def known(options: argparse.Namespace) -> None:
    fronts = {instance: front for _, instance, front in large_instances() if instance.job_count >= 100}
    heading("instance", "hypervolume ratio", "makespan", "known", "tardiness", "known", "whole")
    ratios = []
    for result in solved(fronts, options):
        best = fronts[result.instance]
        ratio = hypervolume_ratio(result.objectives, best, result.instance.job_count)
        ratios += [] if result.complete else [ratio]
        ends = result.front[0].makespan, best[0][0], result.front[-1].tardiness, best[-1][1]
        row(result.instance.name, f"{ratio:.3f}", *ends, "yes" if result.complete else "no")
    row("mean of those not proven", f"{statistics.mean(ratios or [1]):.3f}", "", "", "", "", "")


def vallada_files() -> dict[upmsp.Instance, dict[str, str]]:
    rows = csv.DictReader(folder("public", "vallada", "large.csv").read_text().splitlines())
    paths = ((folder("public", "vallada", f"{entry['name']}.txt"), entry) for entry in rows)
    return {upmsp.read(path).replace(name=entry["name"]): entry for path, entry in paths if path.exists()}


def vallada(options: argparse.Namespace) -> None:
    files, figures = vallada_files(), []
    heading("file", "best", "found", "bound", "against best, %", "gap, %", "Gurobi's gap, %", "seconds")
    for result in solved(files, options):
        entry, found = files[result.instance], result.front[0].makespan
        gurobi = 100 * gap(float(entry["gurobi_bound"]), float(entry["gurobi_makespan"]))
        figures.append((100 * (found / int(entry["best"]) - 1), makespan_gap(result), gurobi))
        row(entry["name"], entry["best"], found, result.bounds.makespan, *figures[-1], result.seconds)
    row("mean", "", "", "", *map(statistics.mean, zip(*figures, strict=True)), "")


def rival(options: argparse.Namespace) -> None:
    from pyjobshop_model import least_makespan  # Only this group needs the `benchmarks` extra.

    heading("file", "upmsp", "bound", "PyJobShop", "bound")
    for result in solved([each for each in vallada_files() if each.name in RIVAL_FILES], options):
        answer = least_makespan(result.instance, options.time_limit, result.parameters["workers"])
        row(result.instance.name, result.front[0].makespan, result.bounds.makespan, *map(str, answer[:2]))


GROUPS = {
    "huge": lambda options: gaps_of([upmsp.generate(500, 10), upmsp.generate(2000, 20)], options),
    "known": known,
    "paper": lambda options: gaps_of([each for each in upmsp.suite("large") if each.job_count >= 100], options),
    "vallada": vallada,
    "rival": rival,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("groups", nargs="*", help=f"of {', '.join(GROUPS)}; default: all")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", metavar="TEXT", help="the instances with any of these in their names")
    parser.add_argument("--out", type=Path, help="a folder to save the results in")
    options = parser.parse_args()
    if strangers := set(options.groups) - set(GROUPS):
        parser.error(f"unknown group {min(strangers)!r}")
    for group in options.groups or GROUPS:
        options.check_seconds = []
        GROUPS[group](options)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"\nThe slowest check took {max(options.check_seconds):.1f} s. Peak memory so far: {peak:.0f} MB.")


if __name__ == "__main__":
    main()
