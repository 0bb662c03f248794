"""The lower bounds and the depth-first pricer against a list of all routes."""

from functools import partial
from itertools import pairwise
from unittest.mock import patch

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.routing.branch_and_price.problem import Prices
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.algorithms.stochastic_vrprdl import pricer
from routeproof.algorithms.stochastic_vrprdl.costing import Costing, along
from routeproof.instances.stochastic_vrprdl import StochasticVRPRDL
from routeproof.models.vrprdl.nodes import routes_of

from ..roaming_reference import RULES, Reference, random_fields


def all_routes(seed, rule):
    """The kernels' costs are held against enumeration with the rules, so here they stand in for it."""
    fields = random_fields(seed, 4, rule)
    instance = StochasticVRPRDL(**fields)
    costing = Costing(instance, PlanSearch(partial(rp.check, instance)))
    routes = routes_of(instance, rp.Plan(routes=list(Reference(fields).feasible_routes())))
    return costing, {tuple(route): costing.route_cost(route) for route in routes}


@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6))
def test_no_route_costs_less_than_its_lower_bounds(rule, seed):
    costing, costs = all_routes(seed, rule)
    bounds = costing.bounds
    for route, cost in costs.items():
        spare = cost - along(bounds.arc, route) + 1e-9
        assert cost <= costing.ceiling
        for cut in range(len(route) + 1):
            rest = [*route[cut:], 0]
            ahead = bounds.alone[rest].sum() + sum(bounds.shared[arc] for arc in pairwise(rest))
            assert costing.prefix_bound(route[:cut]) + ahead <= spare


def random_prices(rng, customer_of, weight):
    size = len(customer_of)
    members = np.array([np.isin(customer_of, rng.permutation(4)[:3]) for _ in range(2)])
    memory = members | (rng.random((2, size)) < 0.5) & (customer_of >= 0)
    prize = rng.uniform(0, 30, size) + rng.uniform(-3, 3, (size, size))
    return Prices(weight, prize, rng.random((size, size)) < 0.9, rng.uniform(1, 9, 2), members, memory, 1e-6)


def reduced_cost(prices, route, cost):
    total = prices.cost_weight * cost - along(prices.arc_prize, route)
    for penalty, members, memory in zip(
        prices.subset_penalty, prices.subset_members, prices.subset_memory, strict=True
    ):
        count = 0
        for node in route:
            count = count * memory[node] + int(members[node])
            total, count = total + penalty * (count == 2), count % 2
    return total


@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6), weight=st.sampled_from([1.0, 1.0, 0.0]), cramped=st.booleans())
def test_pricing_and_listing_miss_no_route(rule, seed, weight, cramped):
    costing, costs = all_routes(seed, rule)
    customer_of = costing.stops.customer_of
    prices = random_prices(np.random.default_rng(seed), customer_of, weight)
    allowed = [route for route in costs if all(prices.allowed[arc] for arc in pairwise([0, *route, 0]))]
    reduced = {route: reduced_cost(prices, route, costs[route]) for route in allowed}
    cheapest = {}
    for route in sorted(allowed, key=costs.get, reverse=True):
        if reduced[route] < 5:
            cheapest[frozenset(customer_of[list(route)])] = costs[route]

    limits = {"NEIGHBOURS": 1, "LABELS_PER_NODE": 1, "COLUMNS_WANTED": 1} if cramped else {"NEIGHBOURS": 4}
    with patch.multiple(pricer, **limits):
        search = pricer.ScenarioPricer(costing)
        quick, exact, listed = search.price(prices, 0), search.price(prices, 1), search.routes_within(prices, 5, 10**4)
        assert len(cheapest) < 2 or search.routes_within(prices, 5, 1) is None
    assert quick.least is None
    assert exact.least == pytest.approx(min([-1e-6, *reduced.values()]))
    for column in quick.columns + exact.columns:
        assert reduced[column.path[1:-1]] < 0
        assert column.cost == pytest.approx(costs[column.path[1:-1]])
    assert {frozenset(customer_of[list(each.path[1:-1])]): each.cost for each in listed} == pytest.approx(cheapest)
