"""Looking ahead rules out no plan that is better than the best so far."""

from collections import Counter
from functools import partial
from importlib import import_module
from unittest.mock import patch

import pytest
import routeproof as rp
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.algorithms.ss_vrptw_cr.costing import Costing
from routeproof.algorithms.ss_vrptw_cr.master import time_indexed_master, useful_arcs
from routeproof.algorithms.ss_vrptw_cr.partial import completions_of
from routeproof.algorithms.ss_vrptw_cr.prefix_cuts import PrefixCuts
from routeproof.models.catalog import evaluate

from .test_ss_vrptw_cr_bounds import drives_of, plans_within_the_day, random_multipliers
from .waiting_cases import tiny_instance


def valued_plans(costing, instance):
    plans = [costing.routes(plan) for plan in plans_within_the_day(instance)]
    return sorted((costing.rejections(routes), routes) for routes in plans if routes)


@pytest.mark.parametrize("drives", [1, 2, 6])
def test_only_prefixes_of_no_better_plan_are_ruled_out(drives):
    seen = Counter()
    for seed in range(12):
        instance = tiny_instance(seed)
        costing, search = Costing(instance), PlanSearch(partial(evaluate, instance))
        if plans := valued_plans(costing, instance):
            lagrangian = random_multipliers(costing, seed)
            completions = completions_of(costing.data, lagrangian, search)
            model = time_indexed_master(costing, lagrangian, *useful_arcs(costing, lagrangian, completions, search))
            search.offer(costing.plan(plans[len(plans) // 4][1]))
            cuts, best_below = PrefixCuts(model, costing, lagrangian, completions, search, drives), {}
            for cost, routes in reversed(plans):
                whole = drives_of(costing, routes)
                best_below |= {tuple(whole[:length]): cost for length in range(len(routes), len(whole) + 1)}
            for prefix, cost in list(best_below.items())[:: 1 + len(best_below) // 150]:
                seen[cost < search.cutoff, cuts.is_promising(prefix)] += 1
    assert seen[True, False] == 0
    assert min(seen[True, True], seen[False, False]) > 20


@pytest.mark.parametrize("drives", [1, 6])
def test_each_look_ahead_cut_holds_for_every_plan_below_the_cutoff(drives):
    fired = 0
    for seed in range(12):
        instance, steps = tiny_instance(seed), []
        with patch.object(import_module("routeproof.algorithms.ss_vrptw_cr.l_shaped"), "LOOK_AHEAD", drives):
            options = {"warm_start": False}
            result = rp.solve(instance, "l-shaped", options=options, trace=lambda *step, to=steps: to.append(step))
        costing = Costing(instance)
        plans, best = valued_plans(costing, instance), costing.requests
        assert result.status == "optimal"
        assert result.objective == pytest.approx(min([best, *(cost for cost, _ in plans)]), abs=1e-6)
        for event, details in steps:
            best = details["cost"] if event == "plan" else best
            if event == "cut" and details["kind"] == "look-ahead":
                fired, factors = fired + 1, dict(details["terms"])
                for routes in (routes for cost, routes in plans if cost < best - 1e-6):
                    names = ["drive[{},{},{}]".format(*drive) for drive in drives_of(costing, routes)]
                    assert sum(factors.get(name, 0) for name in names) >= details["lower"]
    assert fired >= 5
