"""Makes the reference fronts that the package ships, and merges in better ones. A front or a bound never gets worse.

    python benchmarks/references.py [--seconds 120] [--jobs N ...] [--algorithm exact] [--merge FOLDER ...]

Each of the paper's instances that is not yet proven gets a run of `auto` from its best known schedules. With
`--seconds 0` it only merges the result files under the folders. Exits 1 if results contradict each other.
"""

import argparse
import dataclasses
import gzip
import json
import statistics
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from merging import ContradictionError, merged

import upmsp
from upmsp.instances.files.atomic import replacing
from upmsp.instances.gaps import gap
from upmsp.instances.result import result_to_document
from upmsp.validation import check
from upmsp.validation.references import FOLDER, reference_file

MOST_BYTES = 2_000_000
BYTES_FOR_EACH_JOB = 380
"""A file keeps certificates within this share. The instances have 5,082 jobs in all."""


def saved_results(folders: Sequence[Path]) -> dict[str, list[Path]]:
    """The result files by the fingerprint of their instance. A proof of an extended model is of another problem."""
    paths = defaultdict(list)
    for path in sorted(path for folder in folders for path in folder.rglob("*.json")):
        document = json.loads(path.read_bytes())
        if "instance_hash" in document and not (document.get("parameters") or {}).get("extended"):
            paths[document["instance_hash"]].append(path)
    return paths


def packed(result: upmsp.Result) -> bytes:
    return gzip.compress(json.dumps(result_to_document(result), separators=(",", ":")).encode(), mtime=0)


def with_certificates(best: upmsp.Result, results: Sequence[upmsp.Result]) -> upmsp.Result:
    """With the highest certified bounds whose prices fit. One is never kept without the other."""
    offers = [result.bounds for result in results if result.bounds and result.bounds.certified]
    offers.sort(key=lambda each: (each.certified.makespan, each.certified.tardiness, len(each.certified.under_cap)))
    for offer in reversed(offers):
        bounds = dataclasses.replace(best.bounds, certified=offer.certified, certificates=offer.certificates)
        certified = dataclasses.replace(best, bounds=bounds)
        if offer.certificates and len(packed(certified)) <= BYTES_FOR_EACH_JOB * best.instance.job_count:
            return certified
    return best


def merge_in(instance: upmsp.Instance, found: Sequence[upmsp.Result]) -> None:
    if not found:
        return
    results = [*filter(None, [upmsp.reference(instance)]), *found]
    best = with_certificates(merged(results), results)
    if violations := check(instance, best):
        raise ContradictionError(violations[0])
    with replacing(reference_file(instance)) as file:
        file.write(packed(best))


def report(references: Sequence[upmsp.Result]) -> None:
    print("| jobs | proven whole | points | proven points | mean makespan gap | mean tardiness gap |")
    print("|---:" * 6 + "|")
    for jobs in sorted({each.instance.job_count for each in references}):
        group = [each for each in references if each.instance.job_count == jobs]
        points = [point.proven for each in group for point in each.front]
        makespan = statistics.mean(gap(each.bounds.makespan, each.front[0].makespan) for each in group)
        tardiness = statistics.mean(gap(each.bounds.tardiness, each.front[-1].tardiness) for each in group)
        whole = f"{sum(each.complete for each in group)} of {len(group)}"
        print(f"| {jobs} | {whole} | {len(points)} | {sum(points)} | {makespan:.1%} | {tardiness:.1%} |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=120, help="for each instance")
    parser.add_argument("--jobs", type=int, nargs="+", help="only the instances with these numbers of jobs")
    parser.add_argument("--only", nargs="+", metavar="TEXT", help="only those with any of these in their names")
    parser.add_argument("--algorithm", choices=["auto", "exact"], default="auto")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--merge", type=Path, nargs="+", default=[], metavar="FOLDER")
    options = parser.parse_args()
    saved, instances, faults = saved_results(options.merge), upmsp.suite(), 0
    for instance in (each for each in instances if not options.jobs or each.job_count in options.jobs):
        if options.only and not any(text in instance.name for text in options.only):
            continue
        try:
            merge_in(instance, [upmsp.read_result(path, instance) for path in saved[instance.fingerprint]])
            known = upmsp.reference(instance)
            if options.seconds and not (known and known.complete):
                limits = {"time_limit": options.seconds, "seed": options.seed, "workers": options.workers}
                merge_in(instance, [found := upmsp.solve(instance, options.algorithm, start=known, **limits)])
                print(instance.name, repr(upmsp.reference(instance)), file=sys.stderr, flush=True)
                if found.stopped == "interrupted":
                    return 130
        except ContradictionError as error:
            faults += 1
            print(f"{instance.name} is left as it was: {error}", file=sys.stderr)
    references = list(filter(None, map(upmsp.reference, instances)))
    report(references)
    size = sum(path.stat().st_size for path in FOLDER.iterdir())
    print(f"\n{sum(each.complete for each in references)} of {len(instances)} proven whole, in {size:,} bytes.")
    return int(faults > 0 or size >= MOST_BYTES)


if __name__ == "__main__":
    sys.exit(main())
