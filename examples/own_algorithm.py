"""Add your own algorithm to a study: a function that takes an instance and a seed, and returns schedules."""

import numpy as np

import upmsp


def random_search(instance, seed, evaluations):
    random = np.random.default_rng(seed)
    orders = random.random((evaluations, instance.job_count)).argsort(axis=1) + 1
    machines = random.integers(instance.machine_count, size=orders.shape) + 1
    # Scoring all at once is quick, and the study counts it. Only the front needs whole schedules.
    makespan, tardiness = upmsp.score(instance, orders, machines).T
    least = np.inf
    for k in np.lexsort((tardiness, makespan)):
        if tardiness[k] < least:
            least = tardiness[k]
            yield upmsp.decode(instance, orders[k], machines[k])


if __name__ == "__main__":
    instance = upmsp.generate(15, 3)
    done = upmsp.study(
        out="own-study", instances=instance, algorithms=["nica", random_search], seeds=2, evaluations=500
    )
    print(done.tables["comparison: DI_R (less is better)"])
