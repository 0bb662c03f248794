"""The pricer's bound, arc elimination and route lists at random prices, against every feasible route."""

import math
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.routing.branch_and_price.problem import MAX_EFFORT, Column, Prices
from routeproof.algorithms.routing.branch_and_price.routes import Routes
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.algorithms.user_rule.layout import layout_of
from routeproof.algorithms.user_rule.pricer import RulePricer
from routeproof.algorithms.user_rule.stepper import PythonStepper
from routeproof.instances.catalog import build_instance
from routeproof.models.catalog import evaluate

from .rule_reference import automaton, extra_cost, feasible_routes, monotone_rule, random_fields, whole_route_rule


def random_prices(stops, rng):
    """Those of customers and of subset-row cuts that forget nothing, so a set's cheapest route is its best."""
    prize = np.append(0.0, rng.uniform(0, rng.choice([15, 45]), stops.customers))[stops.customer_of + 1]
    triples = [rng.permutation(stops.customers)[:3] for _ in range(rng.integers(0, 4))]
    members = np.array([np.isin(stops.customer_of, triple) for triple in triples], np.bool_).reshape(-1, stops.nodes)
    allowed = stops.arcs & (rng.random(stops.arcs.shape) < 0.9)
    penalty = rng.uniform(1, 15, len(members))
    return Prices(1.0, np.tile(prize, (stops.nodes, 1)), allowed, penalty, members, np.ones_like(members), 1e-7)


@pytest.mark.parametrize("make_rule", [monotone_rule, automaton, whole_route_rule])
@settings(max_examples=25)
@given(seed=st.integers(0, 2**32), problem=st.sampled_from(["vrptw", "robust-vrptw", "vrprdl"]))
def test_no_route_that_matters_is_lost(make_rule, seed, problem):
    fields, rule, rng = random_fields(problem, seed, 5), make_rule(seed), np.random.default_rng(seed)
    instance = build_instance(fields)
    search = PlanSearch(partial(evaluate, instance))
    layout = layout_of(instance, search)
    pricer = RulePricer(PythonStepper(rule, layout.entries), True, layout.types[0], search)
    pricer.neighbourhoods.words &= rng.integers(0, 32, pricer.neighbourhoods.words.shape)
    prices, customer_of = random_prices(layout.types[0], rng), layout.types[0].customer_of

    columns = [
        Column((0, *map(layout.entries.index, route), 0), length + extra)
        for route, _, length in feasible_routes(fields)
        if (extra := extra_cost(rule, route)) < math.inf
    ]
    assert pricer.most_stops() >= max((len(column.path) - 2 for column in columns), default=0)
    routes = Routes.of(columns)
    routes = routes.take(routes.within(prices.allowed))
    reduced = routes.reduced_costs(prices)

    found, least = pricer.price(prices, MAX_EFFORT)
    assert least <= reduced.min(initial=0.0) + 1e-6
    assert least == pytest.approx(found.reduced_costs(prices).min(initial=0.0), abs=1e-6)

    gap = rng.uniform(0, 30)
    within, useful = routes.take(reduced < gap - 1e-6), pricer.useful_arcs(prices, gap)
    assert all(useful[arc] for column in within for arc in pairwise(column.path))
    listed = pricer.routes_within(prices._replace(allowed=prices.allowed & useful), gap, 10_000)
    costs = {column.path: column.cost for column in routes}
    assert all(column.cost == pytest.approx(costs[column.path]) for column in listed)
    cheapest = {frozenset(customer_of[list(column.path)]): column.cost for column in listed}
    assert all(cheapest[frozenset(customer_of[list(column.path)])] <= column.cost + 1e-6 for column in within)
