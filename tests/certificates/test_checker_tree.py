"""No step of a tree loses a plan that it has not ruled out, and a bound is held to the last digit."""

import random
from itertools import pairwise, permutations

import pytest
from routeproof.verifier import checker

from .proofs import TRIANGLE, checked, read

ROAMING = {
    "problem": "vrprdl",
    "network": {"coordinates": [[x, 0] for x in range(6)]},
    "customers": [{"itinerary": [{"location": place} for place in places]} for places in ([1, 2], [3, 4], [5])],
}


def all_plans():
    for stops in (order for first in (1, 2) for second in (3, 4) for order in permutations((first, second, 5))):
        yield from ([stops], [stops[:1], stops[1:]], [stops[:1], stops[1:2], stops[2:]])


def holds(node, plan):
    arcs = {arc for route in plan for arc in pairwise([0, *route, 0])}
    return node.fewest <= len(plan) <= node.most and arcs <= set(node.arcs)


def test_every_branch_puts_each_plan_on_exactly_one_side():
    judge = checker.Checker(read(ROAMING))
    judge.graph = checker.Graph(judge.instance)
    root = checker.Node(dict.fromkeys(judge.graph.arcs, 1), 1, 3)
    links = [{"link": list(link)} for link in permutations(range(4), 2)]
    for branch in [*links, *({"stop": stop} for stop in range(1, 6)), *({"vehicles": count} for count in range(4))]:
        sides = judge.branch(root, branch)
        assert all(holds(sides[0], plan) != holds(sides[1], plan) for plan in all_plans()), branch


def claim(bound, *steps):
    return [{"format": "routeproof", "version": 1, "status": "unknown", "bound": bound}, *steps]


def verifies(fields, lines):
    try:
        return bool(checked(fields, lines))
    except checker.Rejected:
        return False


def test_no_prices_prove_more_than_the_optimum():
    """Prices near the best ones, under which several routes of one plan have negative reduced costs."""
    rng, accepted = random.Random(0), 0
    fields = TRIANGLE | {"capacity": 1}
    for _ in range(150):
        prices = {"prices": [10 + rng.choice([0, 0.5, 1, 3])] * 3, "vehicle": rng.choice([0, 0, -1, 1])}
        first = {"step": rng.choice(["drop", "list"]), "least": -rng.choice([0, 0.5, 1, 3]), **prices}
        for steps in ([{"step": "close", **prices}], [first, {"step": "close", "prices": [99] * 3}]):
            assert not verifies(fields, claim(30.001, *steps))
            accepted += verifies(fields, claim(30, *steps))
    assert accepted > 50


def test_a_vehicle_earns_its_price_only_for_the_fewest_routes():
    close, roomy = {"step": "close", "prices": [2] * 3, "vehicle": 8}, TRIANGLE | {"capacity": 3}
    assert verifies(roomy, claim(14, close)) and not verifies(roomy, claim(15, close))


def test_a_bound_is_rounded_up_only_to_a_multiple_of_every_arc():
    halves = TRIANGLE | {"network": {"distance": [[0, 5, 5, 5.5], [5, 0, 2, 2], [5, 2, 0, 2], [5, 2, 2, 0]]}}
    close = {"step": "close", "prices": [2, 2, 2], "vehicle": 7.6}  # 21.2
    assert verifies(TRIANGLE, claim(22, close)) and not verifies(TRIANGLE, claim(22, close | {"vehicle": 7.5}))
    assert verifies(halves, claim(21.5, close)) and not verifies(halves, claim(22, close))


def test_a_list_keeps_each_route_below_the_gap():
    listing = {"step": "list", "prices": [6, 6, 6]}  # a customer alone is 4 dearer than its price
    pairs_only = {"step": "close", "prices": [99] * 3, "triples": [{"customers": [1, 2, 3], "price": 186}]}
    assert verifies(TRIANGLE, claim(22, listing, pairs_only)) and not verifies(TRIANGLE, claim(23, listing, pairs_only))


def test_the_fleet_is_bounded_by_a_tree_of_its_own():
    head = {"format": "routeproof", "version": 1, "status": "unknown"}
    assert verifies(TRIANGLE, [head | {"vehicles_bound": 2}, {"step": "close"}])
    three = [head | {"vehicles_bound": 3}, {"step": "close", "prices": [1, 1, 1]}]
    assert verifies(TRIANGLE | {"horizon": 11}, three) and not verifies(TRIANGLE, three)


@pytest.mark.parametrize(
    ("limit", "met", "broken"), [("horizon", 11.999999999, 11.999999998), ("capacity", 1.999999999, 1.999999998)]
)
def test_a_route_within_the_tolerance_counts_against_the_bound(limit, met, broken):
    alone = claim(30, {"step": "close", "prices": [10, 10, 10]})
    assert verifies(TRIANGLE | {limit: broken}, alone) and not verifies(TRIANGLE | {limit: met}, alone)
