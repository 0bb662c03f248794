"""Solving by a sampling test alone, and mixed constraints, against Algorithm 1 written out day by day."""

import bisect
import json
import math
from functools import cache
from itertools import pairwise, permutations

import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.catalog import build_instance
from routeproof.instances.chance_vrptw import ChanceVRPTW
from routeproof.models.chance_vrptw.approximation import approximate
from routeproof.models.chance_vrptw.formulation import feasible_routes

from ..switches import read_by
from .chance_reference import all_routes, awkward_instance, optimum
from .test_chance_methods import BARE, METHODS, assert_solved
from .test_chance_pricing import assert_pricer_is_exact, assert_relaxation_holds


def by_algorithm_1(instance, route):
    """The cost of a route, or None if the test rejects it."""
    sample, path, changes = instance.sample, (0, *route, 0), instance.period_changes.tolist()
    critical = {"single": (), "joint": path, "mixed": instance.critical}[instance.constraint]
    failures, verdict, cost = dict.fromkeys([*path, "joint"], 0), None, 0.0
    for day in range(sample.days):
        clock, failed = instance.opens, set()
        for here, stop in pairwise(path):
            arc = instance.locations[here] * instance.network.size + instance.locations[stop]
            period = bisect.bisect(changes, clock + 1e-9)
            cost += instance.means[period, arc]
            clock += instance.means[period, arc] + instance.scales[period, arc] * instance.sampled_noise[arc, day]
            if clock > (instance.customers[stop - 1].window[1] if stop else instance.latest_return) + 1e-9:
                failed.add("joint" if stop in critical else stop)
            if stop:
                customer = instance.customers[stop - 1]
                cost += instance.waiting_cost * max(0, customer.window[0] - clock)
                clock = max(clock, customer.window[0]) + customer.service
        for constraint in failed:
            failures[constraint] += 1
        share = max(failures.values()) / (day + 1)
        needed = math.inf
        if sample.delta and share != instance.risk:
            needed = math.log(2 / sample.delta) / (2 * (share - instance.risk) ** 2)
        if verdict is None and (needed <= day + 1 or day + 1 == sample.days):
            verdict = share <= instance.risk + 1e-9
        if verdict is False:
            return None
    return cost / sample.days


def sampled_routes(instance):
    everyone = range(1, len(instance.customers) + 1)
    routes = (route for size in everyone for route in permutations(everyone, size))
    light = (r for r in routes if sum(instance.customers[stop - 1].demand for stop in r) <= instance.load_limit)
    return {route: cost for route in light if (cost := by_algorithm_1(instance, route)) is not None}


def mixed(seed):
    return {"constraint": "mixed", "critical": np.flatnonzero(np.random.default_rng(seed).random(5) < 0.6).tolist()}


@cache
def case(seed):
    """Few days and a large delta, so that the sample is far from normal and the adaptive test often errs."""
    if seed % 4 == 3:
        instance = awkward_instance(seed, 4, **mixed(seed))
        return instance, all_routes(instance)
    sample = {"days": [1, 7, 40, 40, 40][seed % 5], "delta": [None, 0.3, 0.95][seed % 4], "seed": seed}
    instance = awkward_instance(seed, 4, truncate=False, sample=sample, **(mixed(seed) if seed % 3 == 0 else {}))
    return instance, sampled_routes(instance)


def assert_all_is_exact(instance, costs):
    assert dict(feasible_routes(instance)) == pytest.approx(costs)
    assert_relaxation_holds(instance, costs)
    assert_pricer_is_exact(instance, costs, 0)
    for method, options in zip((*METHODS, "auto"), (BARE, BARE, {}), strict=True):
        assert_solved(instance, rp.solve(instance, method, options=read_by(method, options)), optimum(instance, costs))


@pytest.mark.parametrize("seed", range(24))
def test_evaluator_bounds_pricer_and_methods_agree_with_brute_force(seed):
    assert_all_is_exact(*case(seed))


def one_customer(closes, **fields):
    spread = {"std": [[0, 10], [0, 0]]}
    network = {"travel_time": [[0, 50], [50, 0]]}
    return ChanceVRPTW(network=network, customers=[{"window": (0, closes)}], time_uncertainty=spread, **fields)


def test_a_route_that_is_accepted_early_is_kept_though_it_is_late_on_most_days():
    instances = (one_customer(45, risk=0.45, sample={"days": 200, "delta": 0.95, "seed": seed}) for seed in range(99))
    lucky = next(instance for instance in instances if sampled_routes(instance))
    assert np.mean(50 + 10 * lucky.sampled_noise[1] > 45) > 0.6
    assert_all_is_exact(lucky, sampled_routes(lucky))
    assert rp.solve(lucky.replace(sample={"days": 200, "seed": lucky.sample.seed})).status == "infeasible"


def test_a_route_is_kept_though_its_sampled_mean_is_late():
    instances = (one_customer(50, risk=0.34, sample={"days": 3, "seed": seed}) for seed in range(99))
    skewed = next(each for each in instances if sampled_routes(each) and each.sampled_noise[1].mean() > 0.1)
    assert_all_is_exact(skewed, sampled_routes(skewed))


@pytest.mark.parametrize("seed", range(8))
def test_the_sample_has_the_covariance_of_the_instance(seed):
    instance = awkward_instance(seed, 2, truncate=False, sample={"days": 20_000})
    arcs = np.flatnonzero(instance.scales.any(axis=0))
    wanted, noise = instance.time_uncertainty.noise_covariance(arcs), instance.sampled_noise[arcs]
    assert noise @ noise.T / 20_000 == pytest.approx(wanted, abs=0.04 * wanted.max(initial=0))


def line(**fields):
    """Three customers in a row. Only the first arc varies, so each is late on the same 8% of days."""
    times = [[0, 30, 99, 99], [30, 0, 5, 99], [30, 99, 0, 5], [30, 99, 99, 0]]
    customers = [{"window": (0, closes)} for closes in (44, 49, 54)]
    spread = {"std": np.pad([[0, 10]], ((0, 3), (0, 2)))}
    return ChanceVRPTW(network={"travel_time": times}, customers=customers, time_uncertainty=spread, **fields)


@pytest.mark.parametrize(("critical", "multiple"), [([], 1), ([2], 1), ([1, 3], 2), ([0, 1, 2, 3], 3)])
def test_only_critical_stops_add_up(critical, multiple):
    each = math.erfc(1.4 / math.sqrt(2)) / 2
    instance = line(risk=0.1, constraint="mixed", critical=critical)
    report = rp.check(instance, [[1, 2, 3]])
    assert report.feasible == (multiple == 1)
    assert report.timetables[0].figures["risk"] == pytest.approx(multiple * each, rel=1e-2)
    assert report.timetables[0].figures["sampled risk"] == pytest.approx(each, abs=0.004)
    assert rp.solve(instance).status == ("optimal" if multiple == 1 else "infeasible")
    assert rp.solve(instance.replace(sample={"days": 2000})).routes == [[1, 2, 3]]


def test_only_a_critical_stop_truncates():
    instance = line(risk=0.1, constraint="mixed", critical=[2], truncate=True)
    first, second, third, _ = (leg.risk for leg in approximate(instance, (1, 2, 3)))
    assert second == pytest.approx(first, rel=1e-2) and third < 0.5 * second
    assert rp.sample_route(instance, [1, 2, 3]).stop_risks == pytest.approx((first, first, 0, 0), abs=0.004)


def test_the_new_fields_survive_a_file_and_stay_out_of_one_that_has_none(tmp_path):
    instance = rp.generate("chance-vrptw", 6, constraint="mixed").replace(sample={"delta": 0.01})
    text = json.dumps(instance.to_dict())
    assert build_instance(json.loads(text)) == instance
    (tmp_path / "mixed.json").write_text(text)
    assert rp.read(tmp_path / "mixed.json", first=4).critical == (1, 3)
    assert not {"sample", "critical"} & rp.generate("chance-vrptw", 6).to_dict().keys()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"constraint": "mixed"}, "critical: is required"),
        ({"critical": [1]}, "critical: applies only"),
        ({"constraint": "mixed", "critical": [1, 4]}, r"critical\[1\]: there is no customer 4"),
        ({"sample": {"days": 0}}, "sample.days"),
        ({"sample": {"delta": 1}}, "sample.delta"),
        ({"sample": {}, "constraint": "joint", "truncate": True}, "keep one of the two"),
    ],
)
def test_bad_fields_are_named(fields, message):
    with pytest.raises(rp.InputError, match=message):
        line(risk=0.1, **fields)
