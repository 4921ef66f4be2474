import dataclasses
import itertools
import json
import math
import random
from pathlib import Path

import pytest

import upmsp
from support import odd_instance, plant_instance
from upmsp.cli import run
from upmsp.instances.certificate import Certificate, RateCertificate
from upmsp.instances.result import Point, result_to_document
from upmsp.instances.ticks import BANNED, CANNOT, NEVER
from upmsp.instances.windows import span
from upmsp.validation import check
from upmsp.validation.certificates.claims import Floors
from upmsp.validation.certificates.prices import shown_by_prices
from upmsp.validation.certificates.rates import NO_PLACE, loads_of, shown_by_rates
from upmsp.validation.fronts import fronts_in_ticks


def windows_until(instance, machine, until):
    spans = (tuple(map(int, span(instance.ticks.windows, machine, b))) for b in itertools.count())
    return enumerate(itertools.takewhile(lambda window: window[0] <= until, spans))


def slow_prices(instance, certificate, cap, horizon=math.inf):
    """The relaxation as docs/bounds.md has it, over states (grains, job before, job), with no short cuts."""
    ticks, price, total = instance.ticks, [0, *certificate.prices], sum(certificate.prices)
    for i in range(instance.machine_count):
        jobs = [j for j in range(1, instance.job_count + 1) if ticks.processing[i, j] < CANNOT]
        rows = {"start": ticks.initial[i], "stop": ticks.setup[i, 0]} | {j: ticks.setup[i, j] for j in jobs}
        step = {
            (k, j): math.inf if k == j or row[j] == BANNED else int(row[j] + ticks.processing[i, j])
            for k, row in rows.items()
            for j in jobs
        }
        brief = [j for j in jobs if any(step[k, j] < certificate.grain for k in rows)]
        for b, window in windows_until(instance, i, cap):
            total -= sum(max(0, price[j]) for j in brief)
            total += slow_window(ticks, certificate, i, "stop" if b else "start", window, step, brief, cap, horizon)
    return total


def slow_window(ticks, certificate, i, origin, window, step, brief, cap, horizon):
    (opens, closes), grain, least = window, certificate.grain, 0
    walked = [j for k, j in step if k == "stop" and j not in brief]
    states = {0: {(None, origin): 0}}
    for time in range((min(closes, cap) - opens) // grain + 1):
        for (before, k), cost in states.pop(time, {}).items():
            to_brief = min((step[k, b] for b in brief), default=math.inf)
            if k != origin:
                closing = min(to_brief, math.inf if ticks.setup[i, k, 0] == BANNED else int(ticks.setup[i, k, 0]))
                if closes == NEVER or closes > horizon or opens + grain * time + closing <= closes:
                    least = min(least, cost)
            for j in set(walked) - {before, k}:
                length = min([step[k, j], *(to_brief + step[b, j] for b in brief)])
                if length < math.inf:
                    ends = max(
                        time + length // grain, int(ticks.release[i, j] + ticks.processing[i, j] - opens) // grain
                    )
                    late = int(ticks.weight[j]) * max(0, opens + grain * ends - int(ticks.due[j]))
                    if opens + grain * ends <= ticks.deadline[j]:
                        there, value = (
                            states.setdefault(ends, {}),
                            certificate.weight * late - certificate.prices[j - 1],
                        )
                        there[k, j] = min(there.get((k, j), math.inf), cost + value)
    return least


def true_prices(instance, certificate, cap):
    """What the prices would show with every true sequence of every window tried."""
    ticks, jobs = instance.ticks, frozenset(range(1, instance.job_count + 1))

    def least(i, closes, setups, last, time, left):
        may_close = not last or closes == NEVER or (setups[0] != BANNED and time + int(setups[0]) <= closes)
        costs = [0 if may_close else math.inf]
        for j in left:
            end = max(time + int(setups[j]), int(ticks.release[i, j])) + int(ticks.processing[i, j])
            if setups[j] != BANNED and end <= min(cap, closes, ticks.deadline[j]):
                cost = certificate.weight * ticks.weight[j] * max(0, end - ticks.due[j]) - certificate.prices[j - 1]
                costs.append(cost + least(i, closes, ticks.setup[i, j], j, end, left - {j}))
        return min(costs)

    return sum(certificate.prices) + sum(
        least(i, closes, ticks.setup[i, 0] if b else ticks.initial[i], 0, opens, jobs)
        for i in range(instance.machine_count)
        for b, (opens, closes) in windows_until(instance, i, cap)
    )


def slow_rates(instance, certificate):
    """Tries every end of every job, and adds up every part of a tick."""
    ticks, parts, cap, n = instance.ticks, certificate.parts, certificate.cap, instance.job_count
    cheapest, supply = [math.inf] * n, 0
    for i, offset in enumerate(certificate.offsets):
        stretches = zip(itertools.pairwise(certificate.times), certificate.rates[i], strict=True)
        rate = {time: rate for stretch, rate in stretches for time in range(*stretch)}
        jobs, setup = [j for j in range(1, n + 1) if ticks.processing[i, j] < CANNOT], ticks.setup[i].tolist()
        rows = {-1: ticks.initial[i].tolist()} | {k: setup[k] for k in [0, *jobs]}
        spans = [
            (parts * opens - offset[0 if b else -1], closes) for b, (opens, closes) in windows_until(instance, i, cap)
        ]
        for opens, closes in spans if jobs else []:
            end = parts * cap - min(offset[j] for j in jobs)
            if closes < NEVER:
                end = min(end, parts * closes - min(parts * setup[j][0] + offset[j] for j in jobs))
            supply += sum(price for time, price in rate.items() if opens <= time < end)
        for j in jobs if spans else []:
            load = min(parts * row[j] + offset[k] for k, row in rows.items() if k != j) - offset[j]
            load += parts * int(ticks.processing[i, j])
            earliest = max(parts * int(ticks.release[i, j] + ticks.processing[i, j]), min(spans)[0] + load + offset[j])
            for end in range(earliest, parts * min(cap, int(ticks.deadline[j])) + 1):
                late = certificate.weight * int(ticks.weight[j]) * max(0, end - parts * int(ticks.due[j]))
                rent = sum(rate.get(time - offset[j], 0) for time in range(end - load, end))
                cheapest[j - 1] = min(cheapest[j - 1], late + rent)
    return NO_PLACE if math.inf in cheapest else sum(cheapest) - supply


def whole_instances(count):
    made = ((plant_instance if seed % 3 else odd_instance)(seed, max_jobs=5) for seed in range(count))
    return [instance for instance in made if instance.scale == 1 and "millions" not in instance.name]


def least_tardiness(instance, cap):
    return min((tardiness for makespan, tardiness in fronts_in_ticks(instance)[0] if makespan <= cap), default=math.inf)


@pytest.mark.twin
def test_prices_show_at_least_what_the_plain_relaxation_does_and_never_more_than_is_true():
    equal = []
    for instance in whole_instances(90):
        draw = random.Random(instance.name)
        caps = [draw.randint(5, 40), draw.randint(40, 120)]
        weight, grain = draw.choice([0, 1, 3]), draw.choice([1, 1, 2, 5])
        certificate = Certificate(caps[1], weight, [draw.randint(-9, 40) for _ in instance.due], grain)
        for cap, shown in zip(caps, shown_by_prices(instance, certificate, caps), strict=True):
            slow = slow_prices(instance, certificate, cap)
            assert slow <= shown <= true_prices(instance, certificate, cap), instance.name
            # Only rounding and brief jobs leave the checker room to do better.
            if grain == 1 and instance.ticks.processing[:, 1:].all():
                equal.append(shown == slow)
    assert len(equal) > 30
    assert all(equal)


@pytest.mark.twin
def test_prices_without_a_cap_hold_for_every_schedule():
    for instance in whole_instances(45):
        draw, ticks = random.Random(instance.name), instance.ticks
        jobs = list(zip(ticks.due[1:], ticks.weight[1:], ticks.deadline[1:], strict=True))
        prices = [draw.randint(-9, 40) if due < NEVER and weight else 0 for due, weight, _ in jobs]
        ends = (min(due + p // w, deadline) for p, (due, w, deadline) in zip(prices, jobs, strict=True) if p > 0)
        certificate, horizon = Certificate(None, 1, prices, draw.choice([1, 2])), max([0, *ends])
        slow, true = (
            slow_prices(instance, certificate, horizon, horizon),
            true_prices(instance, certificate, horizon + 40),
        )
        assert slow <= shown_by_prices(instance, certificate, [NEVER])[0] <= true, instance.name


def test_a_walk_may_take_a_short_cut_through_a_brief_job():
    instance = upmsp.Instance([[4, 0, 4]], [[[0, 0, 50, 50], [0, 0, 0, 50], [0, 50, 0, 0], [0, 50, 50, 0]]])
    assert shown_by_prices(instance, Certificate(8, 0, [5, 0, 5]), [7, 8]) == [5, 0]


def test_without_a_cap_a_walk_may_leave_the_closing_to_a_job_that_ends_too_late_to_pay():
    instance = upmsp.Instance([[2, 50]], [[[0, 0, 0], [None, 0, 0], [0, 0, 0]]], [2, None], [100], [1])
    assert shown_by_prices(instance, Certificate(None, 1, [3, 0]), [NEVER]) == [0]


def test_the_windows_between_a_release_and_a_deadline_are_told_from_those_around_them():
    instance = upmsp.Instance([[4, 4]], window=[5], maintenance=[5], release=[0, 30], deadline=[None, 55])
    assert shown_by_prices(instance, Certificate(99, 0, [1, 3]), [99]) == [4 - 3 * 3 - 7 * 1]


def test_rates_show_what_trying_every_place_does_and_never_more_than_is_true():
    compared = 0
    for instance in whole_instances(80):
        draw, machines = random.Random(instance.name), range(instance.machine_count)
        rates = [[draw.randint(0, 9) for _ in range(4)] for _ in machines]
        offsets = [[draw.randint(-2, 2) for _ in range(instance.job_count + 2)] for _ in machines]
        cap, times = draw.randint(10, 70), sorted(draw.sample(range(-5, 120), 5))
        certificate = RateCertificate(cap, draw.randint(0, 2), 2, times, rates, offsets)
        try:
            loads = loads_of(instance, certificate)
        except upmsp.InputError:
            continue
        assert shown_by_rates(instance, certificate, loads) == slow_rates(instance, certificate), instance.name
        assert Floors(instance).shown(certificate, [cap])[0] <= least_tardiness(instance, cap)
        compared += 1
    assert compared > 40


def test_a_million_windows_and_ten_thousand_stops_are_each_counted():
    far = upmsp.Instance([[4, 4]], window=[5], maintenance=[5], release=[0, 10**7])
    assert shown_by_prices(far, Certificate(10**7 + 4, 0, [1, 3]), [10**7 + 3, 10**7 + 4]) == [4 - 10**6, 1 - 10**6]
    stops = upmsp.Instance([[4]], downtime=[[[10 * k + 4 + k % 2, 10 * k + 10] for k in range(10_000)]])
    assert shown_by_prices(stops, Certificate(99_999, 0, [1]), [99_999]) == [1 - 10_000]


# Three jobs of 0.4, all due at 0, on one machine: the only point is (1.2, 2.4).
THREE = upmsp.Instance([[0.4] * 3], due=[0] * 3)
TOO_SHORT, LATE = Certificate(11, 0, [1, 1, 1]), Certificate(None, 1, [12, 12, 12])
BY_RATES = RateCertificate(11, 0, 1, (0, 99), ((1,),), ((0,) * 5,))


def result_with(certified, certificates=(TOO_SHORT, LATE), stated=(1.2, 2.4)):
    bounds = upmsp.Bounds(*stated, certified=upmsp.Bounds(*certified), certificates=certificates)
    return upmsp.Result(THREE, (Point(upmsp.Schedule(THREE, [[[1, 2, 3]]])),), "by hand", bounds=bounds)


@pytest.mark.parametrize("refutation", [TOO_SHORT, BY_RATES])
def test_bounds_that_their_prices_show_are_confirmed(refutation):
    assert check(THREE, result_with((1.2, 2.4, ((1.5, 2.4),)), (refutation, LATE))) == []


@pytest.mark.parametrize(
    ("certified", "certificates", "words"),
    [
        ((1.2, 0), (), "makespan 1.2 rests on saved prices, but the result holds none"),
        ((1.2, 0), (Certificate(10, 0, [1, 1, 1]),), "makespan 1.2 rests on saved prices, but they do not show it"),
        ((1.2, 0), (Certificate(11, 0, [1, 1, 0]),), "they do not show it"),
        ((1.2, 0), (dataclasses.replace(BY_RATES, times=(0, 4)),), "they do not show it"),
        ((1.2, 0), (LATE,), "they do not show it"),
        ((0, 2.01), (Certificate(None, 1, [8, 8, 8]),), "tardiness 2.01 rests on saved prices, but they show only 2"),
        ((0, 2.4), (dataclasses.replace(LATE, cap=50),), "they do not show it"),
        ((0, 0, ((1.5, 2.4),)), (dataclasses.replace(LATE, cap=14),), "tardiness 2.4 within makespan 1.5 rests"),
        ((1.2, 0), (Certificate(11, 0, [1, 1]),), "certificate 1: it has 2 prices for 3 jobs"),
        ((1.2, 0), (Certificate(None, 0, [1, 1, 1]),), "it has no cap, and job 1 never stops paying"),
        ((0, 2.4), (Certificate(None, 1, [2**40] * 3),), "too large to check"),
        ((1.2, 0), (dataclasses.replace(BY_RATES, times=(0, 2**56), rates=((2**40,),)),), "too large to check"),
        ((1.2, 0), (dataclasses.replace(BY_RATES, offsets=((0, 9, 0, 0, 0),)),), "a negative load"),
        ((1.2, 0), (dataclasses.replace(BY_RATES, offsets=((0,),)),), '"offsets" must have a row of 5'),
    ],
)
def test_a_bound_that_its_prices_do_not_show_is_a_violation(certified, certificates, words):
    assert words in " ".join(map(str, check(THREE, result_with(certified, certificates))))


@pytest.mark.parametrize("stated", [(1.3, 0), (0, 2.5), (0, 0, ((1.2, 2.5),))])
def test_a_bound_that_the_results_own_schedule_beats_is_a_violation(stated):
    (violation,) = check(THREE, result_with((0, 0), stated=stated))
    assert (violation.point, violation.rule) == (0, "true bounds")


def test_the_command_says_what_each_bound_rests_on_and_fails_on_spoilt_prices(tmp_path, capsys):
    paths = [tmp_path / "instance.json", tmp_path / "result.json"]
    upmsp.write(THREE, paths[0])
    document = result_to_document(result_with((1.2, 2)))
    paths[1].write_text(json.dumps(document))
    assert run(["check", *map(str, paths)]) == 0
    printed = capsys.readouterr().out
    assert "confirmed from the saved prices: makespan 1.2; tardiness 2.\n" in printed
    assert "branching alone, and are not checked: tardiness 2.4.\n" in printed
    document["certificates"][0]["prices"] = [1, 1, "one"]
    paths[1].write_text(json.dumps(document))
    assert run(["check", *map(str, paths)]) == 1
    assert 'certificate 1: an entry of "prices"' in capsys.readouterr().out


def test_stored_certificates_of_both_kinds_keep_showing_their_bounds():
    path, instance = Path(__file__).parents[1] / "fixtures" / "certified_result.json", upmsp.paper_example()
    bounds = upmsp.read_result(path, instance).bounds
    assert {type(certificate) for certificate in bounds.certificates} == {Certificate, RateCertificate}
    assert min(bounds.certified.makespan, bounds.certified.tardiness) > 0
    assert check(instance, path) == []
