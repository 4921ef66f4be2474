"""Add your own algorithm to a study: a function that takes an instance and a seed, and returns schedules."""

import numpy as np

import upmsp


def random_search(instance, seed, evaluations):
    random = np.random.default_rng(seed)
    for _ in range(evaluations):
        order = random.permutation(instance.job_count) + 1
        machines = random.integers(instance.machine_count, size=instance.job_count) + 1
        yield upmsp.decode(instance, order, machines)


if __name__ == "__main__":
    instances = [upmsp.generate(jobs, 3) for jobs in (15, 20)]
    done = upmsp.study(
        out="own-study", instances=instances, algorithms=["nica", random_search], seeds=2, evaluations=500
    )
    print(done.tables["comparison: DI_R (less is better)"])
