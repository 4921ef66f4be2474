from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from twins import INFEASIBLE, plants

import upmsp
from support import KINDS, odd_instance
from upmsp.runtime.counting import counted_evaluations

EXAMPLE, ORDER, MACHINES = upmsp.paper_example(), [1, 6, 3, 2, 5, 4], [1, 2, 1, 2, 2, 1]


def decoded(instance, order, machines):
    try:
        schedule = upmsp.decode(instance, order, machines)
    except upmsp.InputError:
        return INFEASIBLE
    return schedule.makespan, schedule.tardiness


@pytest.mark.twin
@pytest.mark.parametrize("instance", [*map(odd_instance, range(2 * len(KINDS))), *plants(30)], ids=lambda i: i.name)
def test_a_population_scores_as_its_strings_decode(instance):
    rng, jobs = np.random.default_rng(1), instance.job_count
    orders = rng.permuted(np.tile(np.arange(1, jobs + 1), (12, 1)), axis=1)
    machines = rng.integers(1, instance.machine_count + 1, orders.shape)
    expected = [decoded(instance, *strings) for strings in zip(orders, machines, strict=True)]
    assert upmsp.score(instance, orders, machines).tolist() == np.array(expected).tolist()


@pytest.mark.parametrize("form", [tuple, np.int16, np.uint8, np.float32, np.asfortranarray])
def test_any_array_of_whole_numbers_will_do(form):
    assert upmsp.score(EXAMPLE, form([ORDER] * 2), form([MACHINES] * 2)).tolist() == [[114, 83]] * 2


@pytest.mark.parametrize(
    ("orders", "machines", "message"),
    [
        (ORDER, MACHINES, r"orders must have a row of 6 whole numbers for each solution, but its shape is \(6,\)"),
        ([ORDER, ORDER[1:]], [MACHINES] * 2, "rows differ in length"),
        ([ORDER], [MACHINES] * 2, "orders has 1 rows, but machines has 2"),
        ([ORDER], [["a"] * 6], "machines must have a row of 6 whole numbers"),
        ([ORDER], [[1.5] * 6], r"machines\[0\]\[0\] is 1.5"),
        ([ORDER], [[np.nan] * 6], r"machines\[0\]\[0\] is nan"),
        ([ORDER, range(6)], [MACHINES] * 2, r"orders\[1\]\[0\] must be from 1 to 6, not 0"),
        ([[*ORDER[:5], 7]], [MACHINES], r"orders\[0\]\[5\] must be from 1 to 6, not 7"),
        ([ORDER], [[1, 1, 3, 1, 1, 1]], r"machines\[0\]\[2\] must be from 1 to 2, not 3"),
        ([ORDER], [[1, 0, 1, 1, 1, 1]], r"machines\[0\]\[1\] must be from 1 to 2, not 0"),
        ([ORDER, [1, 1, 3, 4, 5, 6]], [MACHINES] * 2, r"orders\[1\] leaves out job 2"),
    ],
)
def test_bad_strings_are_named(orders, machines, message):
    with pytest.raises(upmsp.InputError, match=message):
        upmsp.score(EXAMPLE, orders, machines)


def test_each_row_is_counted_from_any_thread():
    with counted_evaluations() as outer:
        upmsp.decode(EXAMPLE, ORDER, MACHINES)
        with counted_evaluations() as inner, ThreadPoolExecutor() as pool:
            pool.submit(upmsp.score, EXAMPLE, [ORDER] * 3, [MACHINES] * 3).result()
    upmsp.decode(EXAMPLE, ORDER, MACHINES)
    assert (inner.evaluations, outer.evaluations) == (3, 4)
