"""Both exact methods and the hybrid, against brute force and against each other."""

import json

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.chance_vrptw import hybrid, milp
from routeproof.algorithms.solve import solve
from routeproof.instances.catalog import build_instance
from routeproof.instances.chance_vrptw import ChanceVRPTW
from routeproof.instances.formats.read import read
from routeproof.instances.generators.chance_vrptw import generate
from routeproof.models.catalog import check, formulate
from routeproof.models.chance_vrptw.formulation import plan_in
from routeproof.models.chance_vrptw.sampling import sample_route

from ..switches import read_by
from .chance_reference import all_routes, awkward_instance, optimum

METHODS = ("milp", "branch-and-price")
BARE = {"warm_start": False, "cuts": False, "route_enumeration": False}


def assert_solved(instance, result, wanted):
    assert result.status == ("infeasible" if wanted is None else "optimal")
    if wanted is not None:
        assert result.objective == pytest.approx(wanted[1], rel=1e-6, abs=1e-6)
        assert not instance.vehicles_first or result.vehicles == wanted[0]


@settings(max_examples=28)
@given(st.integers(0, 10**6), st.integers(0, 5))
def test_each_method_finds_the_brute_force_optimum(seed, fewer):
    instance = awkward_instance(seed, customers=5 - fewer if seed % 4 == 3 else 5)
    wanted = optimum(instance, all_routes(instance))
    for method in METHODS:
        for options in ({}, BARE):
            assert_solved(instance, solve(instance, method, options=read_by(method, options)), wanted)


@pytest.mark.parametrize("seed", range(8))
def test_the_methods_agree_beyond_brute_force(seed):
    instance = awkward_instance(seed, customers=9, vehicles=None, capacity=10)
    listed = solve(instance, "milp", options=read_by("milp", BARE))
    wanted = None if listed.status == "infeasible" else (listed.vehicles, listed.bound)
    for options in ({}, BARE, {"route_enumeration": False}):
        assert_solved(instance, solve(instance, "branch-and-price", options=options), wanted)


@pytest.mark.parametrize("variant", [{}, {"constraint": "joint", "truncate": True}, {"rush_hours": True}])
def test_the_methods_agree_on_instances_of_the_papers_kind(variant):
    instance = generate(14, seed=1, **variant)
    listed, heuristic = solve(instance, "milp"), solve(instance, "warm-start")
    assert_solved(instance, solve(instance), (listed.vehicles, listed.bound))
    assert heuristic.status == "feasible" and heuristic.bound is None
    assert listed.bound - 1e-6 <= heuristic.objective <= 1.05 * listed.bound


def test_the_shared_cases(shared):
    answers = json.loads((shared / "cases" / "answers.json").read_text())
    for path in sorted(shared.glob("cases/chance-vrptw-*.json")):
        result, answer = solve(build_instance(json.loads(path.read_text()))), answers[path.stem]
        assert (result.status, result.objective) == (answer["status"], pytest.approx(answer.get("objective")))


def test_the_pyomo_model_solves_without_the_engines():
    instance = generate(6)
    model = formulate(instance)
    pyo.SolverFactory("highs").solve(model)
    assert check(instance, plan_in(instance, model)).objective == pytest.approx(solve(instance).objective)


def test_too_many_routes_to_list_prove_nothing(monkeypatch):
    monkeypatch.setattr(milp, "MOST_ROUTES", 20)
    result = solve(generate(12), "milp")
    assert (result.status, result.bound) == ("feasible", None)
    assert "branch-and-price" in result.reason


def underrated(**fields):
    """Waiting at customer 1 skews the clock, so the approximation puts the risk at 2 near 0.01, not 0.04."""
    network = {"travel_time": [[0, 30, 35, 30], [30, 0, 5, 4], [30, 60, 0, 50], [30, 50, 50, 0]]}
    customers = [{"window": (36, 99)}, {"window": (0, 52.5)}, {}]
    std = [[0, 10, 0, 0], [0] * 4, [0] * 4, [0] * 4]
    defaults = {"network": network, "customers": customers, "time_uncertainty": {"std": std}, "risk": 0.025}
    return ChanceVRPTW(**defaults | fields)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("options", [{}, BARE, {"sampling": "adaptive"}])
@pytest.mark.parametrize("objective", ["distance", "vehicles-then-distance"])
def test_the_hybrid_is_optimal_among_plans_that_pass_both_tests(method, options, objective):
    instance = underrated(objective=objective)
    costs, plain = all_routes(instance), solve(instance, method)
    wanted = optimum(instance, {route: cost for route, cost in costs.items() if sample_route(instance, route).accepted})
    assert wanted[1] > plain.objective + 1
    result = solve(instance, method, start=plain, options=read_by(method, options) | {"hybrid": True})
    assert_solved(instance, result, wanted)
    assert result.statistics["forbidden routes"] > 0
    assert all(route.figures["sampled risk"] <= instance.risk for route in check(instance, result).timetables)


@pytest.mark.parametrize("method", METHODS)
def test_the_hybrid_may_leave_no_plan(method):
    instance = underrated(vehicles=1)
    instance = instance.replace(customers=instance.customers[:2], horizon=100)
    assert solve(instance, method).status == "optimal"
    result = solve(instance, method, options={"hybrid": True})
    assert result.status == "infeasible" and "sampling" in result.reason


def test_a_long_round_of_the_hybrid_hands_over_sampled_plans(monkeypatch):
    monkeypatch.setattr(hybrid, "_WORK_BETWEEN_SAMPLES", -1)
    instance = generate(12)
    result = solve(instance, "warm-start", options={"hybrid": True}, work_limit=1000)
    assert (result.status, result.stopped) == ("feasible", "work limit")
    assert all(sample_route(instance, route).accepted for route in result.routes)


def test_a_calm_period_gives_a_deterministic_test():
    periods = [{"start": 0, "std_factor": 0.1}, {"start": 1, "std_factor": 0.7}, {"start": 2, "std_factor": 0}]
    instance = ChanceVRPTW(
        network={"travel_time": 3 - 3 * np.eye(4)},
        customers=[{"window": (50, 50)}, {"window": (53, 53)}, {"window": (56, 56)}],
        time_uncertainty={"relative_std": 1.1, "correlation": 0.7},
        periods=periods,
        risk=0.01,
    )
    for method in METHODS:
        assert solve(instance, method, options=read_by(method, BARE)).routes == [[1, 2, 3]]


def test_a_stopped_hybrid_keeps_only_what_sampling_accepts():
    instance = underrated()
    result = solve(instance, start=solve(instance), options={"hybrid": True}, work_limit=1)
    assert (result.status, result.stopped) == ("unknown", "work limit")


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"customers": [{"window": (0, 40)}]}, "customer 1 cannot be reached"),
        ({"horizon": 50, "customers": [{}]}, "after customer 1"),
        ({"customers": [{"demand": 3}], "capacity": 2}, "demand 3"),
        ({"customers": [{"demand": 2}] * 3, "capacity": 2, "vehicles": 2}, "total demand"),
        ({"vehicles": 0}, "no vehicles"),
    ],
)
def test_simple_causes_of_infeasibility_are_named(fields, cause):
    result = solve(underrated(**fields))
    assert result.status == "infeasible" and cause in result.reason


def test_a_run_that_is_stopped_at_once_has_a_bound_on_every_type_1_file(shared):
    files = sorted((shared / "data/solomon").glob("*[CR]1??.txt"))
    assert len(files) == 29
    for file in files:
        instance = read(file, problem="chance-vrptw")
        drives = instance.means.min(axis=0).reshape(101, 101) + np.diag(np.full(101, np.inf))
        assert solve(instance, work_limit=1).bound > drives.min(axis=0).sum()  # the cheapest drive to each place
