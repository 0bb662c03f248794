"""The checker's searches and cuts against brute force, under prices and hints that no solver would choose."""

import math
import random
from itertools import combinations, pairwise

import pytest
from routeproof.verifier import checker

from .proofs import TYPES, Truth, read, real_routes, tiny_fields

UNIT = checker.UNIT


def random_step(rng, customers, stops):
    everyone = range(1, customers + 1)

    def some():
        return rng.sample(everyone, rng.randint(0, customers))

    triples = rng.choices(list(combinations(everyone, 3)), k=rng.choice([0, 2, 6]))
    return {
        "prices": [rng.randint(-5, 35) for _ in everyone],
        "vehicle": rng.randint(-10, 10),
        "sets": [{"customers": some(), "price": rng.randint(0, 9)} for _ in range(rng.randint(0, 3))],
        "triples": [{"customers": list(triple), "price": rng.randint(0, 20), "memory": some()} for triple in triples],
        "neighbours": [some() for _ in range(stops)],
        "halfway": rng.choice([0, 10, 30, 60, 1000]),
        "loads": rng.random() < 0.5,
    }


def reduced_cost(step, served, length):
    cost = length - step["vehicle"] - sum(step["prices"][customer - 1] for customer in served)
    cost -= sum(cut["price"] for cut in step["sets"] if served & set(cut["customers"]))
    return cost + sum(cut["price"] for cut in step["triples"] if len(served & set(cut["customers"])) > 1)


def assert_search_misses_nothing(problem, seed):
    rng, fields = random.Random(seed), tiny_fields(problem, seed, 5)
    instance, routes = read(fields), real_routes(fields)
    graph = checker.Graph(instance)
    step = random_step(rng, graph.customers, len(graph.customer))
    node = checker.Node({arc: data[0] for arc, data in graph.arcs.items()}, 0, graph.customers)
    pricing = checker.Pricing(graph, node, step, lambda _: None)
    reduced = {route: reduced_cost(step, *found) for route, found in routes.items()}
    gap = rng.choice([*reduced.values(), 0]) + 0.01234
    within = [route for route in routes if reduced[route] < gap]
    stops = [[0, *(instance.stops.index(instance.stop_of[entry]) for entry in route), 0] for route in within]
    for dropped in (set(), set(node.arcs)):  # with the hints, and without
        arcs = pricing.arcs_within(round(gap * UNIT), -checker.NEVER, dropped)
        assert arcs >= {arc for route in stops for arc in pairwise(route)}
    shortest = {}
    for served, length in map(routes.get, within):
        shortest[served] = min(length, shortest.get(served, math.inf))
    found = pricing.routes_within(round(gap * UNIT), -checker.NEVER).items()
    listed = {
        frozenset(checker.bits(s)): cost / UNIT for s, cost in found if pricing.reduced_cost(s, cost) < gap * UNIT
    }
    assert listed == pytest.approx(shortest, abs=1e-9)
    if routes:
        with pytest.raises(checker.Rejected, match="too low"):
            pricing.arcs_within(*[round((min(reduced.values()) + 1e-6) * UNIT)] * 2, set())


def assert_sets_need_their_vehicles(problem, seed):
    fields = tiny_fields(problem, seed, 5) | {"capacity": 8 + seed % 15}
    graph, truth = checker.Graph(read(fields)), Truth(fields)
    groups = {served for served, _ in truth.routes.values()}
    fewest = {frozenset(): 0}
    for size in truth.everyone:
        for members in map(frozenset, combinations(truth.everyone, size)):
            fewest[members] = 1 + min(
                (fewest[members - group] for group in groups if group & members), default=math.inf
            )
            assert graph.vehicles_for(set(members)) <= fewest[members]


@pytest.mark.parametrize("problem", TYPES)
def test_a_search_misses_no_route_within_the_gap(problem):
    for seed in range(50):
        assert_search_misses_nothing(problem, seed)


@pytest.mark.parametrize("problem", TYPES)
def test_no_set_is_served_by_fewer_vehicles_than_its_cut_says(problem):
    for seed in range(25):
        assert_sets_need_their_vehicles(problem, seed)
