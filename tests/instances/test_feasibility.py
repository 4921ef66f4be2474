import pytest

import upmsp
from support import FITS_ONLY_BETWEEN, plant_instance
from upmsp import Instance
from upmsp.instances.feasibility import require_room_for_every_job
from upmsp.validation import oracle


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (Instance([[1, None]], job_names=["a", "b"]), "job b fits nowhere, as no machine can run it"),
        (upmsp.paper_example().replace(window=[70, 25]), "job 2 fits nowhere; on machine 2.* least 31 .* window is 25"),
        (FITS_ONLY_BETWEEN.replace(window=[9]), "job 2 fits nowhere"),
        (Instance([[5]], release=[8], deadline=[12]), "job 1 is released too late for its deadline of 12.* at 8"),
        (Instance([[5]], downtime=[[[4, 20]]], deadline=[12]), "job 1 cannot meet its deadline of 12.* ends at 25"),
        (Instance([[5]], initial_setup=[[None]]), "job 1 fits nowhere, as banned changeovers"),
        (Instance([[5]], [[[0, 0], [None, 0]]], None, [9], [1]), "job 1 fits nowhere, as banned changeovers"),
        (Instance([[5]], None, None, [4], [1], first_maintenance=[9], release=[5]), "needs at least 5 .* window is 4"),
    ],
)
def test_a_job_that_fits_nowhere_is_named_with_the_reason(instance, message):
    with pytest.raises(upmsp.NoScheduleError, match=message) as raised:
        upmsp.solve(instance)
    assert raised.value.proven


def test_no_job_is_blamed_where_a_schedule_exists_and_a_lone_job_always_is_where_none_does():
    blamed = 0
    for instance in [FITS_ONLY_BETWEEN, *(plant_instance(seed, 1 + seed % 3) for seed in range(300))]:
        try:
            require_room_for_every_job(instance)
        except upmsp.NoScheduleError:
            blamed += 1
            assert not oracle(instance).true, instance.name
        else:
            assert instance.job_count > 1 or oracle(instance).true, instance.name
    assert blamed > 10
