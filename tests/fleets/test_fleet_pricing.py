"""The labelling and the cuts for fleets, against all routes and all plans."""

import math
from functools import partial
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.routing.branch_and_price.problem import MAX_EFFORT, Prices
from routeproof.algorithms.routing.branch_and_price.routes import Routes
from routeproof.algorithms.routing.fleets.fixed_costs import Offer, cheapest_cover
from routeproof.algorithms.routing.fleets.problem import fleet_problem
from routeproof.algorithms.routing.pricer import LabellingPricer
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.instances.catalog import build_instance
from routeproof.models.catalog import evaluate
from routeproof.models.vrptw.nodes import fleet_of

from .fleet_reference import groupings, random_fields, route_cost

LIMITS = ("windows", "horizon", "max_distance", "max_duration", "pickup", "pickups_last")


@pytest.mark.parametrize("flags", list(product((0, 1), repeat=len(LIMITS))), ids=lambda flags: "".join(map(str, flags)))
def test_labels_find_the_least_reduced_cost_wherever_they_meet(flags):
    seed = int("".join(map(str, flags)), 2)
    used = {"capacity", "end", "open", "opens", *(name for name, flag in zip(LIMITS, flags, strict=True) if flag)}
    fields, rng = random_fields(seed, used), np.random.default_rng(seed)
    limits = {name: 32 for name in ("max_distance", "max_duration") if name in used}
    fields["vehicle_types"] = [fields.get("vehicle_types", [{}])[0] | limits]
    instance = build_instance(fields)
    routes = [route for size in range(1, 6) for route in permutations(range(1, 6), size)]
    costs = {route: cost for route in routes if (cost := route_cost(fields, route, 0)) < math.inf}
    stops = fleet_of(instance).types[0]
    pricer, nothing = LabellingPricer(stops, PlanSearch(partial(evaluate, instance))), np.zeros((0, 6), np.bool_)
    pricer.loads_bind = True
    for share in np.linspace(0, 1, 9):
        prize, pricer.halfway = rng.uniform(0, 30, (6, 6)), share * pricer.data.horizon
        found = pricer.price(Prices(1.0, prize, stops.arcs, np.zeros(0), nothing, nothing, 1e-9), MAX_EFFORT)
        least = min((cost - prize[(0, *route), (*route, 0)].sum() for route, cost in costs.items()), default=0)
        assert found.least == pytest.approx(min(least, 0), abs=1e-6)
        assert all(costs[column.path[1:-1]] == pytest.approx(column.cost) for column in found.columns)


def test_no_cut_or_row_excludes_a_plan():
    cuts_seen = 0
    for seed in range(12):
        robust = seed % 3 == 0
        fields = random_fields(seed, {"capacity", "fixed_cost", "penalty", *["pickup"] * (not robust)}, robust, 4)
        fields |= {"vehicle_types": [{"capacity": 7, "fixed_cost": 9}, {"capacity": 12, "fixed_cost": 20}]}
        instance, rng = build_instance(fields), np.random.default_rng(seed)
        problem = fleet_problem(fleet_of(instance), PlanSearch(partial(evaluate, instance)))
        graph, flows = problem.pricer.graph, []
        required = {number for number, each in enumerate(fields["customers"], start=1) if "penalty" not in each}
        for groups in groupings([1, 2, 3, 4]):
            for types in product((0, 1), repeat=len(groups)) if required <= set(sum(groups, ())) else ():
                if all(route_cost(fields, *route) < math.inf for route in zip(groups, types, strict=True)):
                    columns = Routes.of(graph.columns_of(list(zip(types, groups, strict=True))))
                    flows.append(columns.flows(np.ones(len(columns)), len(graph.local_of)))
        for flow in flows[:: 1 + len(flows) // 6]:
            cuts = list(problem.arc_cuts(flow * rng.uniform(0.2, 0.9)))  # too little flow, so that cuts are found
            cuts_seen += len(cuts)
            for cut in (*cuts, *problem.rows):
                assert np.tensordot(flows, cut.arcs.astype(float)).min() >= cut.at_least
    assert cuts_seen > 100


offers = st.builds(Offer, st.integers(0, 50), st.integers(1, 30), st.integers(0, 4))


@given(st.lists(offers, min_size=1, max_size=3), st.integers(1, 120))
@settings(max_examples=60)
def test_the_cheapest_cover_is_that_of_brute_force(offers, load):
    prices, rooms, counts = zip(*offers, strict=True)
    choices = product(*(range(count + 1) for count in counts))
    least = min((np.dot(taken, prices) for taken in choices if np.dot(taken, rooms) >= load), default=math.inf)
    assert cheapest_cover(offers, load) == least
