"""No scenario or cut of column-and-row generation removes a robust plan."""

from collections import Counter
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.engines.growing_tree import GrowingTree
from routeproof.algorithms.robust_vrptw.fleet_cut import fewest_vehicles
from routeproof.algorithms.robust_vrptw.scenarios import LocalWorstCases
from routeproof.algorithms.robust_vrptw.two_path_cuts import TwoPathCuts
from routeproof.algorithms.routing.capacity import Capacity
from routeproof.algorithms.routing.flows import starved_set
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.algorithms.routing.separators import Subtours
from routeproof.instances.catalog import build_instance
from routeproof.models.catalog import evaluate
from routeproof.models.vrptw.formulation import arc_model, plan_in
from routeproof.models.vrptw.nodes import stops_of

from ..masters import costs_in, partitions, recording
from .vrptw_reference import feasible_routes, length_of, optimum, random_fields


def unlimited_fleet(seed, customers):
    return {name: value for name, value in random_fields(seed, customers, robust=True).items() if name != "vehicles"}


def test_scenarios_and_two_path_cuts_keep_every_robust_plan_and_remove_the_broken_one():
    fired = Counter()
    for seed in range(24):
        fields, cuts, broken, events = unlimited_fleet(seed, 5), [], [], []
        instance = build_instance(fields)
        stops = stops_of(instance).with_modest_times()
        model = arc_model(stops)

        def trace(event, details, events=events):
            events.append(details["resource"] if event == "scenario" else None)

        class Adversary(LocalWorstCases):
            def worst_cases(self, point, broken=broken):
                plan, added = plan_in(self.instance, self.model, point), super().worst_cases(point)
                broken += [plan.routes] * bool(added)
                return added

        search = PlanSearch(partial(evaluate, instance), trace=trace)
        separators = [Subtours(stops, model.drive), recording(cuts)(TwoPathCuts(stops, model.drive, search))]
        adversary = Adversary(instance, stops, model)
        GrowingTree(model, adversary, separators, partial(plan_in, instance, model), search).run()
        plans = list(partitions(list(feasible_routes(fields)), set(range(1, 6))))
        lengths = [sum(length_of(fields, route) for route in plan) for plan in plans]
        assert search.closed
        assert search.upper == pytest.approx(min(lengths, default=np.inf))
        assert list(costs_in(model, cuts, plans)) == pytest.approx(lengths)
        assert set(costs_in(model, [], broken)) <= {None}
        fired.update([*events, *(cut.kind for cut in cuts)] * bool(plans))
    assert min(fired["time"], fired["load"], fired["two-path"]) >= 3


def test_the_fleet_cut_never_asks_for_more_vehicles_than_the_smallest_plan_has():
    beyond_capacity = 0
    for seed in range(40):
        fields = unlimited_fleet(seed, 5) | {"objective": "vehicles-then-distance"}
        instance, best = build_instance(fields), optimum(fields)
        if best:
            stops = stops_of(instance).with_modest_times()
            fewest = fewest_vehicles(stops, PlanSearch(partial(evaluate, instance), counting_vehicles=True))
            assert fewest <= best[0]
            beyond_capacity += fewest > Capacity(stops).vehicles_for(np.ones(5, np.bool_))
    assert beyond_capacity >= 3


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_a_starved_set_is_a_least_cut(seed):
    rng = np.random.default_rng(seed)
    flows, targets = rng.choice([0, 0, 0, 0.125, 0.25, 0.5], (6, 6)), np.array([False, True, *(rng.random(4) < 0.2)])
    sets = [targets | (number >> np.arange(6) & 1).astype(bool) for number in range(0, 64, 2)]
    least = min(flows[~inside][:, inside].sum() for inside in sets)
    found = starved_set(flows, targets, 0.9)
    assert (found is None) == (least >= 0.9)
    if found is not None:
        assert (found[0], found[targets].all(), flows[~found][:, found].sum()) == (False, True, least)
