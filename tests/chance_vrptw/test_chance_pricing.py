"""The compiled route test, the relaxation and the pricer, against all routes of awkward instances."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from routeproof.algorithms.chance_vrptw import bounds
from routeproof.algorithms.chance_vrptw.data import data_of
from routeproof.algorithms.chance_vrptw.pricer import ChancePricer
from routeproof.algorithms.chance_vrptw.relaxation import relax
from routeproof.algorithms.routing.branch_and_price.problem import Prices
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.instances.chance_vrptw import ChanceVRPTW
from routeproof.models.chance_vrptw.route_test import assess

from .chance_reference import all_routes, awkward_instance

SEEDS = range(36)


@cache
def case(seed):
    instance = awkward_instance(seed)
    return instance, all_routes(instance)


def random_prices(rng, nodes):
    cuts, weight = rng.choice([0, 4, 70]), rng.choice([1.0, 1.0, 0.0])
    members = rng.permuted(np.tile(np.arange(nodes - 1) < 3, (cuts, 1)), axis=1)
    members = np.hstack((np.zeros((cuts, 1), np.bool_), members))
    memory = members | (rng.random((cuts, nodes)) < 0.5)
    prize = rng.uniform(0, 40, nodes) + rng.uniform(-5, 5, (nodes, nodes))
    allowed = rng.random((nodes, nodes)) < 0.9
    return Prices(weight, prize, allowed, rng.random(cuts) * 80 / max(1, cuts), members, memory, 1e-7)


def reduced_cost(prices, route, cost):
    arcs = list(pairwise((0, *route, 0)))
    if not all(prices.allowed[arc] for arc in arcs):
        return math.inf
    total, counts = prices.cost_weight * cost - sum(prices.arc_prize[arc] for arc in arcs), 0
    for stop in route:
        counts = counts * prices.subset_memory[:, stop] + prices.subset_members[:, stop]
        total, counts = total + prices.subset_penalty @ (counts == 2), counts % 2
    return total


def assert_pricer_is_exact(instance, costs, seed):
    rng, data = np.random.default_rng(seed), data_of(instance)
    pricer = ChancePricer(data, relax(instance, data), PlanSearch(evaluate=None))
    for _ in range(3):
        prices = random_prices(rng, len(data.nodes))
        reduced = {route: reduced_cost(prices, route, cost) for route, cost in costs.items()}
        finite = sorted(value for value in reduced.values() if value < math.inf)
        priced = pricer.price(prices, 2)
        assert priced.least == pytest.approx(min([*finite, -1e-7]), abs=1e-7)
        for column in (*priced.columns, *pricer.price(prices, 0).columns):
            assert column.cost == pytest.approx(costs[column.path[1:-1]], abs=1e-7)
            assert reduced[column.path[1:-1]] < 0
        # A gap just above some route's reduced cost leaves a bound no room to be too high.
        for gap in [value + 1e-6 for value in rng.permutation(finite)[:6]] + [1e9]:
            wanted = {}
            for route in sorted((route for route in costs if reduced[route] < gap), key=costs.get):
                wanted.setdefault(frozenset(route), costs[route])
            listed = {frozenset(column.path[1:-1]): column.cost for column in pricer.routes_within(prices, gap, 99)}
            assert listed == pytest.approx(wanted, abs=1e-7)
            useful = pricer.useful_arcs(prices, gap)
            assert all(useful[arc] for route in costs if reduced[route] < gap for arc in pairwise((0, *route, 0)))


def assert_relaxation_holds(instance, costs):
    relaxation = relax(instance, data_of(instance))
    for route, cost in costs.items():
        legs, path = assess(instance, route).legs, (0, *route, 0)
        clock = floor = 0.0
        for arc, leg in zip(pairwise(path), legs, strict=True):
            clock += relaxation.steps[arc]
            floor += relaxation.costs[arc]
            assert relaxation.allowed[arc] and clock <= relaxation.latest[arc]
            clock = max(clock, relaxation.opens[arc[1]])
            assert clock <= leg.start + 1e-9
        assert floor + relaxation.time_cost * clock <= cost + 1e-9
        assert cost <= relaxation.ceiling


@pytest.mark.parametrize("seed", SEEDS)
def test_the_pricer_finds_the_least_reduced_cost_and_all_routes_within_a_gap(seed):
    assert_pricer_is_exact(*case(seed), seed)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_feasible_route_beats_the_relaxation(seed):
    assert_relaxation_holds(*case(seed))


@pytest.mark.parametrize(("name", "value"), [("NEIGHBOURS", 1), ("LABELS_PER_NODE", 1), ("LABELS_MADE", 30)])
def test_the_pricer_stays_exact_with_short_memories_and_without_room_for_labels(monkeypatch, name, value):
    monkeypatch.setattr(bounds, name, value)
    for seed in SEEDS[:12]:
        assert_pricer_is_exact(*case(seed), seed)


def test_a_list_that_does_not_fit_is_no_list():
    instance = awkward_instance(0, customers=5, horizon=None, capacity=None).replace(customers=[{"location": 1}] * 5)
    data = data_of(instance)
    pricer = ChancePricer(data, relax(instance, data), PlanSearch(evaluate=None))
    prices = random_prices(np.random.default_rng(0), 6)._replace(allowed=np.ones((6, 6), np.bool_))
    assert len(pricer.routes_within(prices, 1e9, 31)) == 31
    assert pricer.routes_within(prices, 1e9, 30) is None


def two_stops(closes, **fields):
    """The only way to customer 2 is through customer 1, and by mean times it arrives at 60."""
    network = {"travel_time": [[0, 30, 999], [30, 0, 30], [30, 999, 0]]}
    return ChanceVRPTW(network=network, customers=[{"window": (0, time)} for time in closes], **fields)


CANCELLING = np.outer(*[np.array([0, 10, 0, 0, 0, -10, 0, 0, 0])] * 2)
SPREAD = {"std": [[0, 10, 0], [0, 0, 1], [0, 0, 0]], "correlation": 0.9}
TRAPS = {
    "risk above one half": two_stops((99, 55), risk=0.8, time_uncertainty=SPREAD),
    "truncation": two_stops((33, 58), risk=0.8, time_uncertainty=SPREAD, constraint="joint", truncate=True),
    "negative correlation": two_stops((99, 61), risk=0.01, time_uncertainty={"covariance": CANCELLING}),
    "a quick period": two_stops(
        (99, 50), risk=0.3, time_uncertainty=SPREAD, periods=[{"start": 0}, {"start": 5, "time_factor": 0.1}]
    ),
}


@pytest.mark.parametrize("trap", TRAPS)
def test_routes_that_mean_times_and_single_arcs_would_rule_out_are_kept(trap):
    costs = all_routes(TRAPS[trap])
    assert (1, 2) in costs
    assert_relaxation_holds(TRAPS[trap], costs)
    assert_pricer_is_exact(TRAPS[trap], costs, 0)
