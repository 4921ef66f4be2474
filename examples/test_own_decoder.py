"""Test your own decoder with pytest. Run as a script, this shows the kit catching a forgotten closing setup."""

import functools

import pytest

from upmsp.testing import assert_decoder


def decode(instance, order, machines, closing_setups=True):
    makespan = tardiness = 0
    for i in range(instance.machine_count):
        setup, window = instance.setup[i], instance.window[i]
        opens = clock = last = 0
        for job in (job for job in order if machines[job - 1] == i + 1):
            duration, closing = instance.processing[i][job - 1], setup[job][0] if closing_setups else 0
            if clock + setup[last][job] + duration + closing > opens + window:
                opens += window + instance.maintenance[i]
                clock, last = opens, 0
            clock, last = clock + setup[last][job] + duration, job
            makespan, tardiness = max(makespan, clock), tardiness + max(0, clock - instance.due[job - 1])
    return makespan, tardiness


def test_the_decoder():
    assert_decoder(decode)


if __name__ == "__main__":
    test_the_decoder()
    with pytest.raises(AssertionError, match="closing setup") as caught:
        assert_decoder(functools.partial(decode, closing_setups=False))
    print(caught.value)
