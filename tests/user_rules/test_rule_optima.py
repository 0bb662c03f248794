"""Optima under rules, against brute force."""

import re
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.instances.catalog import build_instance

from ..fleets import fleet_reference
from ..switches import SWITCHES
from ..vrptw.vrptw_reference import assert_agrees
from .rule_reference import automaton, extra_cost, monotone_rule, optimum, random_fields, whole_route_rule

PROBLEMS = ("vrptw", "robust-vrptw", "vrprdl")
SEEDS = st.integers(0, 2**32)
COMPILED = 0  # the seed of the few rules that there is time to compile
BRANCHING = {"warm_start": False, "cuts": False, "route_enumeration": False}


def proven(fields, *runs):
    """The result of each pair of a rule and options. All must have the first rule's optimum."""
    best = optimum(fields, runs[0][0])
    results = [rp.solve(build_instance(fields), rule=rule, options=options) for rule, options in runs]
    for result in results:
        assert_agrees(result, fields, best)
    return results


def loose_fields(seed, customers):
    """Short routes with no windows, so that relaxations are fractional and ng-routes have cycles."""
    distance = np.random.default_rng(seed).integers(1, 12, (customers + 1, customers + 1))
    distance[0] += 15
    network = {"distance": distance.tolist(), "travel_time": distance.tolist()}
    records = [{"demand": 1, "service": 0}] * customers
    return {"problem": "vrptw", "objective": "distance", "network": network, "customers": records, "capacity": 3}


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("make_rule", [monotone_rule, automaton, whole_route_rule])
@settings(max_examples=10)
@given(seed=SEEDS, customers=st.integers(0, 6), options=SWITCHES)
def test_python_rules(problem, make_rule, seed, customers, options):
    proven(random_fields(problem, seed, customers), (make_rule(seed), options))


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("make_rule", [monotone_rule, automaton])
@settings(max_examples=8)
@given(seed=SEEDS, options=SWITCHES)
def test_compiled_rules_give_the_same_result_as_python(problem, make_rule, seed, options):
    fields = random_fields(problem, seed, 5)
    compiled, plain = proven(fields, *((make_rule(COMPILED, compile), options) for compile in (True, False)))
    assert compiled.rule_not_compiled is None
    assert (compiled.routes, compiled.statistics) == (plain.routes, plain.statistics)


@pytest.mark.parametrize("compile", [True, False])
@pytest.mark.parametrize("make_rule", [monotone_rule, automaton])
def test_branching_alone_and_route_listing(make_rule, compile, monkeypatch):
    monkeypatch.setattr("routeproof.algorithms.routing.ng_routes.FIRST_SIZE", 2)
    branched = listed = 0
    for seed in range(40):
        rule = make_rule(COMPILED if compile else seed, compile)
        branching, listing = proven(loose_fields(seed, 7), (rule, BRANCHING), (rule, {"cuts": False}))
        branched += branching.statistics["nodes"] > 2  # a search without a plan has two roots
        listed += "listed routes" in listing.statistics
        if branched and listed:
            break
    assert branched and listed


@pytest.mark.parametrize("make_rule", [monotone_rule, automaton, whole_route_rule])
@settings(max_examples=10)
@given(seed=SEEDS, robust=st.booleans(), options=SWITCHES)
def test_fleets(make_rule, seed, robust, options):
    known = fleet_reference.ROBUST_FIELDS if robust else fleet_reference.FIELDS
    used = {name for name, draw in zip(known, np.random.default_rng(seed).random(20), strict=False) if draw < 0.5}
    fields, rule = fleet_reference.random_fields(seed, used, robust, customers=4), make_rule(seed)
    plain_cost = fleet_reference.route_cost

    def route_cost(fields, route, index):
        return plain_cost(fields, route, index) + extra_cost(rule, route)

    with patch.object(fleet_reference, "route_cost", route_cost):
        best = fleet_reference.optimum(fields)
    result = rp.solve(build_instance(fields), rule=rule, options=options)
    assert_agrees(result, {"objective": "distance"} | fields, best)


def test_a_limit_on_stops_gives_the_optimum_of_unit_demands_and_cuts_to_match():
    rule = rp.Rule((0,), lambda state, i, j: None if j and state[0] == 3 else ((state[0] + 1,), 0), True, compile=False)
    instance = rp.generate("vrptw", 13, seed=3, window_width=200, capacity=1000)
    units = instance.replace(capacity=3, customers=[each.to_dict() | {"demand": 1} for each in instance.customers])
    result = rp.solve(instance, rule=rule)
    assert result.objective == pytest.approx(rp.solve(units).objective) and result.statistics["arc cuts"]


def test_a_saving_of_less_than_the_step_of_the_distances_is_found():
    fields = loose_fields(0, 2)
    fields["network"]["distance"] = [[0, 9, 9], [9, 0, 1], [9, 1, 0]]
    rule = rp.Rule((), lambda state, i, j: (state, 0.5 if (i, j) == (1, 2) else 0.125), compile=False)
    result = rp.solve(build_instance(fields), rule=rule, start=[[1, 2]], options={"warm_start": False})
    assert (result.status, result.objective, result.routes) == ("optimal", 19.375, [[2, 1]])


def test_extra_costs_far_above_any_distance_do_not_look_like_infeasibility():
    rule = rp.Rule((), lambda state, i, j: (state, 1e9 + i), compile=False)
    proven(loose_fields(1, 5), (rule, BRANCHING))


def test_a_customer_that_the_rule_shuts_out_is_named():
    rule = rp.Rule((), lambda state, i, j: None if j == 3 else (state, 0), compile=False)
    result = rp.solve(rp.generate("vrptw", 5), rule=rule)
    assert result.status == "infeasible" and "customer 3" in result.reason


def test_a_rule_that_forgets_the_return_is_explained():
    rule = rp.Rule((), lambda state, i, j: (state, 0) if j else None, compile=False)
    result = rp.solve(rp.generate("vrptw", 5, window_width=400), rule=rule)
    assert result.status == "infeasible" and "j = 0" in result.reason


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_stopped_run_has_a_plan_and_a_bound(problem):
    rule = rp.Rule((), lambda stops, i, j: None if j and len(stops) == 3 else ((*stops, j), 1.5))
    instance = rp.generate(problem, 40, seed=1)
    result = rp.solve(instance, "branch-and-price", rule=rule, work_limit=30_000)
    assert result.stopped == "work limit" and max(map(len, result.routes)) <= 3
    assert 0 < result.bound <= result.objective == rp.check(instance, result, rule=rule).objective


def test_the_warm_start_gets_past_short_routes_that_may_not_end():
    rule = rp.Rule(0, lambda stops, i, j: None if j == 0 and stops < 3 else (stops + 1, 0), compile=False)
    result = rp.solve(rp.generate("vrptw", 9, window_width=400), "warm-start", rule=rule)
    assert result.status == "feasible" and min(map(len, result.routes)) >= 3


@pytest.fixture(scope="module")
def guide():
    page = (Path(__file__).parents[2] / "docs/guides/rules.md").read_text(encoding="utf-8")
    names = {"__name__": "manual"}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    return names


@pytest.mark.parametrize("recipe", ["soft_windows", "fuel", "battery", "rush_hour", "apart", "district"])
def test_the_guides_recipes_bind_and_are_solved(guide, recipe):
    instance = rp.generate("vrptw", 7, seed=4, window_width=30) if recipe == "soft_windows" else guide["instance"]
    rule, free = guide[recipe](instance), rp.solve(instance)
    if recipe == "soft_windows":
        instance = instance.replace(
            customers=[each.to_dict() | {"window": [each.window[0], None]} for each in instance.customers]
        )
    fields = instance.to_dict() | {"objective": "distance"}
    fields["network"] = dict.fromkeys(("distance", "travel_time"), instance.network.distances.tolist())
    for customer in fields["customers"]:
        customer["window"][1] = customer["window"][1] or np.inf
    result = rp.solve(instance, rule=rule)
    assert_agrees(result, fields, optimum(fields, rule))
    assert abs(result.objective - free.objective) > 1
    assert (result.rule_not_compiled is None) == (recipe != "district")


def test_the_recipes_mean_what_they_say(guide):
    def instance(places, **customer):
        network = {"coordinates": [[place, 0] for place in (0, *places)]}
        return rp.VRPTW(network=network, capacity=10, customers=[customer] * len(places))

    # 8 of 10 aboard for 30, and then 4 of 10 for 20.
    assert extra_cost(guide["fuel"](instance([30, 50], demand=4)), [1, 2]) == pytest.approx(30 * 0.8 + 20 * 0.4)
    assert extra_cost(guide["soft_windows"](instance([5, 30], window=[10, 20], service=1)), [1, 2]) == 16
    late_opening = instance([5], window=[0, 20]).replace(opens=30)
    assert extra_cost(guide["soft_windows"](late_opening), [1]) == 15
    for place, arrival in ((90, 90), (120, 140), (160, 210)):
        rule = guide["rush_hour"](instance([place]))
        assert rule.extend(rule.start, 0, 1)[0] == (arrival,)
    assert extra_cost(guide["battery"](instance([100, 150])), [1, 2]) == 0
    assert extra_cost(guide["battery"](instance([100, 150])), [1]) == np.inf
