"""No cut of the L-shaped method removes a plan or overstates its cost."""

from collections import Counter
from functools import partial
from importlib import import_module
from unittest.mock import patch

import pytest
import routeproof as rp
from routeproof.algorithms.engines.l_shaped import l_shaped
from routeproof.instances.stochastic_vrprdl import StochasticVRPRDL
from routeproof.models.vrprdl.nodes import routes_of

from ..masters import costs_in, partitions, recording
from ..roaming_reference import RULES, Reference, assert_proves, random_fields

MUST_FIRE = {
    "none": {"prefix", "path"},
    "skip-next": {"prefix", "path", "star"},
    "skip-best": {"path", "star"},
    "reschedule-next": {"prefix", "path"},
    "reschedule-best": {"set"},
    "optimal": {"set"},
}


def customers_of(reference, route):
    return {reference.owner[stop] for stop in route}


def last_master(instance):
    """The result of a solve, with the master and cuts that it ended on."""
    cuts, masters = [], []

    def recorded(master, feasibility, optimality, *rest):
        cuts.clear()
        masters.append(master)
        l_shaped(master, feasibility, [*map(recording(cuts), optimality)], *rest)

    with patch.object(import_module("routeproof.algorithms.stochastic_vrprdl.l_shaped"), "l_shaped", recorded):
        result = rp.solve(instance, "l-shaped", options={"warm_start": False})
    return result, masters[-1] if masters else None, cuts


@pytest.mark.parametrize("rule", RULES)
def test_the_master_with_all_its_cuts_values_no_plan_above_its_cost(rule):
    fired, customers = Counter(), 3 if rule == "optimal" else 4
    for seed in range(4):
        fields = random_fields(seed, customers, rule) | {"vehicles": customers, "objective": "distance"}
        instance, reference = StochasticVRPRDL(**fields), Reference(fields)
        result, master, cuts = last_master(instance)
        cost_of = {route: reference.route_cost(route) for route in reference.feasible_routes()}
        plans = list(partitions(cost_of, set(range(customers)), partial(customers_of, reference)))
        costs = [sum(map(cost_of.get, plan)) for plan in plans]
        assert_proves(result, min(costs, default=None))
        if plans:
            cheapest = sorted(zip(costs, plans, strict=True))
            costs, plans = zip(*cheapest[:40], *cheapest[40 :: 1 + len(plans) // 80], strict=True)
            nodes = [routes_of(instance, rp.Plan(routes=plan)) for plan in plans]
            assert all(valued <= cost + 1e-6 for valued, cost in zip(costs_in(master, cuts, nodes), costs, strict=True))
            fired.update(cut.kind for cut in cuts)
    assert set(fired) >= {"route", "dead end", *MUST_FIRE[rule]}
