"""The labelling, under arbitrary prices, against a list of all routes."""

import math
from functools import partial
from itertools import combinations, pairwise
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.routing import ng_routes
from routeproof.algorithms.routing.branch_and_price.problem import MAX_EFFORT, Prices
from routeproof.algorithms.routing.branch_and_price.routes import Routes
from routeproof.algorithms.routing.capacity import Capacity
from routeproof.algorithms.routing.data import data_of
from routeproof.algorithms.routing.pricer import LabellingPricer
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.algorithms.routing.two_paths import TwoPaths
from routeproof.instances.catalog import build_instance
from routeproof.models.catalog import evaluate
from routeproof.models.vrptw.nodes import stops_of

from .vrptw_reference import feasible_routes, is_feasible, length_of, random_fields

seeds = st.integers(0, 2**32)


def priced_instance(seed, neighbours, cuts):
    rng, fields = np.random.default_rng(seed), random_fields(seed, 5, robust=seed % 3)
    instance = build_instance(fields)
    stops = stops_of(instance)
    with patch.object(ng_routes, "FIRST_SIZE", neighbours):
        pricer = LabellingPricer(stops, PlanSearch(partial(evaluate, instance)))
    pricer.halfway *= rng.uniform(0, 2)
    members = np.zeros((cuts, 6), bool)
    for row in members:
        row[1 + rng.choice(5, 3, replace=False)] = True
    memory = members | (rng.random((cuts, 6)) < 0.5)
    allowed = stops.arcs & (rng.random((6, 6)) < 0.9)
    prices = Prices(
        1.0, rng.uniform(0, 35, (6, 6)), allowed, rng.uniform(0, 30 / (1 + cuts), cuts), members, memory, 1e-9
    )
    routes = list(feasible_routes(fields))
    assert all(stops.arcs[arc] for route in routes for arc in pairwise((0, *route, 0)))
    usable = [route for route in routes if all(allowed[arc] for arc in pairwise((0, *route, 0)))]
    return fields, pricer, prices, {route: reduced_cost(fields, prices, route) for route in usable}


def reduced_cost(fields, prices, route):
    cost = length_of(fields, route) - sum(prices.arc_prize[arc] for arc in pairwise((0, *route, 0)))
    for penalty, members, memory in zip(
        prices.subset_penalty, prices.subset_members, prices.subset_memory, strict=True
    ):
        stretches = "".join("x" if members[node] else "" if memory[node] else " " for node in route).split()
        cost += penalty * sum(len(stretch) // 2 for stretch in stretches)
    return cost


@settings(max_examples=60)
@given(seeds, st.sampled_from([1, 3, 6]), st.sampled_from([0, 3, 70]))
def test_pricing_bounds_the_least_reduced_cost_and_meets_it_with_full_memory(seed, neighbours, cuts):
    fields, pricer, prices, costs = priced_instance(seed, neighbours, cuts)
    least = min([0.0, *costs.values()])
    assert pricer.price(prices, MAX_EFFORT).least <= least + 1e-7
    pricer.loads_bind = True
    columns, bound = pricer.price(prices, MAX_EFFORT)
    assert bound <= least + 1e-7
    assert neighbours < 6 or bound == pytest.approx(least, abs=1e-7)
    found = [reduced_cost(fields, prices, column.path[1:-1]) for column in columns]
    assert Routes.of(columns).reduced_costs(prices) == pytest.approx(found)
    assert all(
        is_feasible(fields, column.path[1:-1]) for column in columns if len(set(column.path)) == len(column.path) - 1
    )


@settings(max_examples=60)
@given(seeds, st.sampled_from([1, 3]), st.sampled_from([0, 3]), st.floats(0, 40))
def test_arc_elimination_keeps_every_route_within_the_gap(seed, neighbours, cuts, width):
    _, pricer, prices, costs = priced_instance(seed, neighbours, cuts)
    gap = min(costs.values(), default=0) + width
    useful = pricer.useful_arcs(prices, gap)
    assert all(useful[arc] for route in costs if costs[route] < gap - 1e-7 for arc in pairwise((0, *route, 0)))


@settings(max_examples=60)
@given(seeds, st.sampled_from([1, 3]), st.floats(0, 60))
def test_listing_has_a_shortest_route_for_every_set_of_customers_within_the_gap(seed, neighbours, width):
    fields, pricer, prices, costs = priced_instance(seed, neighbours, 0)
    prices = prices._replace(arc_prize=np.tile(prices.arc_prize[0], (6, 1)))
    costs = {route: reduced_cost(fields, prices, route) for route in costs}
    gap = min(costs.values(), default=0) + width
    pricer.useful_arcs(prices, gap)
    listed = {frozenset(column.path[1:-1]): column for column in pricer.routes_within(prices, gap, 10_000)}
    assert all(column.path[1:-1] in costs for column in listed.values())
    for route in (route for route in costs if costs[route] < gap - 1e-7):
        assert listed[frozenset(route)].cost <= length_of(fields, route) + 1e-7


@settings(max_examples=60)
@given(seeds)
def test_no_set_of_customers_is_said_to_need_more_vehicles_than_it_does(seed):
    fields = random_fields(seed, 6, robust=True) | {"capacity": 12 + seed % 12, "time_uncertainty": None}
    fields.pop("horizon", None)
    for customer in fields["customers"]:
        customer.pop("window", None)
    members = [[stop for stop in range(1, 7) if served >> (stop - 1) & 1] for served in range(64)]
    fits, fewest = [is_feasible(fields, route) for route in members], [0] + [math.inf] * 63
    capacity = Capacity(stops_of(build_instance(fields)))
    for served in range(1, 64):
        fewest[served] = 1 + min(
            (fewest[served & ~part] for part in range(1, 64) if part & served and fits[part]), default=math.inf
        )
        assert capacity.vehicles_for(np.isin(np.arange(1, 7), members[served])) <= fewest[served]


def test_a_two_path_cut_is_made_only_for_customers_that_no_route_serves_in_one_go():
    cuts = 0
    for seed in range(60):
        fields = random_fields(seed, 6, robust=seed % 2)
        instance, rng = build_instance(fields), np.random.default_rng(seed)
        finder = TwoPaths([data_of(stops_of(instance))], PlanSearch(partial(evaluate, instance)))
        stretches = {frozenset(route[i:j]) for route in feasible_routes(fields) for i, j in combinations(range(7), 2)}
        for inside in finder.violated_sets(rng.uniform(0, 0.4, (7, 7)), most=50):
            assert frozenset(np.flatnonzero(inside).tolist()) not in stretches
            cuts += 1
    assert cuts > 50
