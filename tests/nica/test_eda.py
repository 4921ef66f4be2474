import collections

import numpy as np
import pytest
from twins import (
    decodable,
    greedy_ends,
    greedy_pair,
    is_valid,
    pair_of,
    plants,
    random_strings,
    search_of,
    solution_of,
    strings_of,
)

import upmsp
from upmsp.nica.eda import JOB, NEXT, UNIFORM, able_to_learn, learn, sample, uniform_model

pytestmark = pytest.mark.twin


def dense_start(machines, jobs):
    """Equation 8, with a column 0 that stays empty."""
    matrices = np.tile(1.0 - np.eye(jobs + 1), (machines, 1, 1))
    matrices[:, :, 0] = 0
    return matrices / matrices.sum(axis=2, keepdims=True)


def dense_update(matrices, elite, rate):
    """Equation 13."""
    matrices = (1 - rate) * matrices
    for order, machines in elite:
        last = collections.defaultdict(int)
        for job in order:
            matrices[machines[job - 1] - 1, last[machines[job - 1]], job] += rate / len(elite)
            last[machines[job - 1]] = job
    return matrices


def trained(instance, generations, rate):
    search = search_of(instance)
    model, matrices = uniform_model(search.work.allowed), dense_start(instance.machine_count, instance.job_count)
    for generation in range(generations):
        elite = [random_strings(instance, (generation + k) % 5) for k in range(3)]
        model = able_to_learn(model, 3 * instance.job_count)
        learn(search.work, model, np.array([solution_of(search, *strings) for strings in elite]), np.arange(3), rate)
        matrices = dense_update(matrices, elite, rate)
    return search, model, matrices


@pytest.mark.parametrize(("generations", "rate"), [(0, 0.05), (12, 0.05), (120, 0.9)])
def test_the_sparse_model_has_the_papers_probabilities(generations, rate):
    _, model, matrices = trained(upmsp.generate(5, 2), generations, rate)
    held = model.scale[UNIFORM] * dense_start(2, 5)
    learnt = np.zeros_like(held)
    for (machine, last), entry in np.ndenumerate(model.head):
        while entry >= 0:
            learnt[machine, last, model.entries[entry, JOB]] += model.weight[entry]
            entry = model.entries[entry, NEXT]
    np.testing.assert_allclose(model.row_weight, learnt.sum(2), rtol=1e-9)
    held += learnt
    np.testing.assert_allclose(held / held.sum(2, keepdims=True), matrices / matrices.sum(2, keepdims=True), rtol=1e-9)


def test_samples_follow_algorithm_3():
    instance = upmsp.Instance([[3, None, 4], [4, 2, 5]], window=[7, None], maintenance=[2, 0])
    search, model, matrices = trained(instance, 6, 0.2)
    expected = collections.Counter()

    def unfold(order, sequences, chance):
        waiting = [job for job in (1, 2, 3) if job not in order]
        if not waiting:
            expected[order, sequences] += chance
            return
        choices = {i: jobs for i in (0, 1) if (jobs := [job for job in waiting if search.work.allowed[job, i]])}
        loads = {i: max(greedy_ends(instance.ticks, i, sequences[i]).values(), default=0) for i in choices}
        idlest = [i for i in loads if loads[i] == min(loads.values())]
        for i in idlest:
            row = matrices[i, (0, *sequences[i])[-1]]
            for job in choices[i]:
                longer = tuple((*jobs, job) if k == i else jobs for k, jobs in enumerate(sequences))
                unfold((*order, job), longer, chance * row[job] / row[choices[i]].sum() / len(idlest))

    unfold((), ((), ()), 1.0)
    seen, row = collections.Counter(), search.blank(1)[0]
    for _ in range(3000):
        sample(search.work, model, row)
        order, machines = strings_of(row)
        seen[tuple(order), tuple(tuple(job for job in order if machines[job - 1] == i) for i in (1, 2))] += 1 / 3000
    assert seen.keys() <= expected.keys()
    assert max(abs(seen[key] - expected[key]) for key in expected) < 0.025


@pytest.mark.parametrize("instance", decodable(26, min_jobs=2) + plants(12), ids=lambda instance: instance.name)
def test_samples_are_valid_and_scored(instance):
    search, model, _ = trained(instance, 3, 0.5)
    row = search.blank(1)[0]
    for _ in range(10):
        sample(search.work, model, row)
        assert is_valid(instance, row)
        assert pair_of(row) == greedy_pair(instance, *strings_of(row))
