"""What each of `auto`'s stages is worth: its hypervolume on the large instances with one of them turned off.

    python benchmarks/guidance.py [--time-limit S] [--seeds N] [--only NAME ...]

It reads the folder that UPMSP_DATA names.
"""

import argparse
import contextlib
import statistics
from unittest import mock

from outside_data import large_instances
from quality import hypervolume_ratio

import upmsp
from upmsp.heuristics.annealing.search import improve

NAMES = ("100x10_s99", "150x15_s124", "200x10_s9", "200x20_s124")
VARIANTS = {
    "as shipped": contextlib.nullcontext(),
    "no anneals for the makespan": mock.patch("upmsp.hybrid.campaign.Campaign._shorten"),
    "no mending": mock.patch("upmsp.hybrid.guided_search._MOST_FAULTS", -1),
    "no guided search": mock.patch("upmsp.hybrid.campaign.search_by_guides", return_value=None),
    "no prices at all": mock.patch("upmsp.hybrid.pricing.network_for", return_value=None),
    "no candidates from prices": mock.patch("upmsp.hybrid.campaign.improve", lambda *given: improve(*given[:3])),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--only", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    options = parser.parse_args()
    cases = [case for case in large_instances() if case[0] in NAMES]
    print("| variant |", " | ".join(name for name, _, _ in cases), "| mean |\n|---" + "|---:" * (len(cases) + 1) + "|")
    for variant in options.only:
        ratios = []
        for _, instance, best in cases:
            with VARIANTS[variant]:
                results = [
                    upmsp.solve(instance, time_limit=options.time_limit, seed=k + 1) for k in range(options.seeds)
                ]
            ratios.append(statistics.mean(hypervolume_ratio(r.objectives, best, instance.job_count) for r in results))
        print(
            f"| {variant} |",
            " | ".join(f"{ratio:.2f}" for ratio in [*ratios, statistics.mean(ratios)]),
            "|",
            flush=True,
        )


if __name__ == "__main__":
    main()
