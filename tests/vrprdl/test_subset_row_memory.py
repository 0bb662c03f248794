"""A subset-row cut remembers whole customers, and the master and the pricer count it alike."""

from functools import cache, partial
from itertools import pairwise, permutations, product
from unittest.mock import patch

import numpy as np
import pytest
import routeproof as rp
from routeproof.algorithms.routing.branch_and_price import strengthening
from routeproof.algorithms.routing.branch_and_price.problem import MAX_EFFORT, Column, Prices
from routeproof.algorithms.routing.branch_and_price.routes import Routes
from routeproof.algorithms.routing.branch_and_price.subset_rows import subset_coefficients, violated_subset_rows
from routeproof.algorithms.routing.pricer import LabellingPricer
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.instances.vrprdl import VRPRDL
from routeproof.models.catalog import evaluate
from routeproof.models.vrprdl.nodes import stops_of

from ..roaming_reference import Reference, assert_proves

# Customer k has the stops 2k − 1 and 2k, which are also its nodes. Each pair of customers 1 to 3 has a cheap route,
# so the relaxation takes half of all three. One of them passes customer 4 at stop 7; none passes it at stop 8.
CHEAP = [(1, 7, 3), (3, 5), (5, 1), (8,), (9,)]
MEMBERS, REMEMBERED = {1, 2, 3, 4, 5, 6}, {1, 2, 3, 4, 5, 6, 7, 8}


def triangle():
    distance = np.full((11, 11), 50)
    for route in CHEAP:
        for tail, head in pairwise((0, *route, 0)):
            distance[tail, head] = 1 if tail and head else 10
    distance[0, 8] = distance[8, 0] = 1
    stops = [{"location": stop, "window": [0, 9]} for stop in range(1, 11)]
    customers = [{"itinerary": stops[first : first + 2], "demand": 0, "service": 0} for first in range(0, 10, 2)]
    time = np.ones((11, 11), int)
    time[7, 3] = 0  # the horizon leaves time for two customers, or for three by this arc
    network = {"distance": distance.tolist(), "travel_time": time.tolist()}
    return {"network": network, "customers": customers, "horizon": 3, "objective": "distance"}


def nodes_in(flags):
    return set(np.flatnonzero(flags).tolist())


def pairs_on(route):
    stretches = "".join("x" if stop in MEMBERS else "" if stop in REMEMBERED else " " for stop in route).split()
    return sum(len(stretch) // 2 for stretch in stretches)


@cache
def solved():
    """The result, and the routes in use and the cuts found at the first separation."""
    rounds = []

    def separate(used, *others):
        rounds.append((used, violated_subset_rows(used, *others)))
        return rounds[-1][1]

    with patch.object(strengthening, "violated_subset_rows", separate):
        options = {"warm_start": False, "route_enumeration": False}
        result = rp.solve(VRPRDL(**triangle()), "branch-and-price", options=options)
    used, cuts = rounds[0]
    return result, used, next(cut for cut in cuts if nodes_in(cut.members) == MEMBERS)


def test_a_cut_remembers_every_stop_of_a_customer_that_was_passed():
    result, used, cut = solved()
    assert {stop for column in used for stop in column.path[2:-2]} == {7}
    assert nodes_in(cut.memory) == REMEMBERED
    assert_proves(result, Reference(triangle()).optimum())


def test_the_master_counts_the_pairs_that_the_memory_joins():
    routes = [route for size in range(1, 5) for route in permutations(range(1, 11), size)]
    columns = Routes.of([Column((0, *route, 0), 0.0) for route in routes])
    assert subset_coefficients(columns, [solved()[2]])[:, 0].tolist() == [pairs_on(route) for route in routes]


@pytest.mark.parametrize("halfway", [0.5, 1.5, 2.5, 3.5, 4.5])
def test_the_pricer_charges_the_same_wherever_its_two_directions_meet(halfway):
    """Each arc takes one unit of time, so `halfway` moves the join along the only route that is allowed."""
    network = {"travel_time": np.ones((11, 11))}
    instance, cut = VRPRDL(**triangle() | {"network": network, "horizon": 5}), solved()[2]
    pricer = LabellingPricer(stops_of(instance), PlanSearch(partial(evaluate, instance)))
    for first, last, middle in product((1, 2), (3, 4), [(), (7,), (8,), (9,), (8, 10), (5, 8), (8, 6), (10, 6)]):
        route, allowed = (first, *middle, last), np.zeros((11, 11), bool)
        allowed[(0, *route), (*route, 0)] = True
        prices = Prices(0.0, 10.0 * allowed, allowed, np.array([7.0]), cut.members[None], cut.memory[None], 1e-9)
        pricer.halfway = halfway
        columns, least = pricer.price(prices, MAX_EFFORT)
        assert least == pytest.approx(7 * pairs_on(route) - 10 * (len(route) + 1))
        assert Routes.of(columns).reduced_costs(prices) == pytest.approx([least])
