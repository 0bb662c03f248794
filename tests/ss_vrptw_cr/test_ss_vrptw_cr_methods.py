"""The methods against brute force and published values, and what they report when they cannot finish."""

import json
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.solve import solve
from routeproof.algorithms.ss_vrptw_cr import enumeration, l_shaped, workspace
from routeproof.algorithms.ss_vrptw_cr.related import scaled
from routeproof.instances.catalog import build_instance
from routeproof.instances.errors import InputError
from routeproof.instances.generators.ss_vrptw_cr import generate
from routeproof.models.catalog import check, evaluate
from routeproof.models.ss_vrptw_cr.formulation import formulate

from .waiting_cases import all_plans, line_instance, tiny_instance

SEEDS = st.integers(0, 10**6)
BARE = {"warm_start": False, "cuts": False}


def brute_force(instance):
    return min(evaluate(instance, plan).objective for plan in all_plans(instance))


def assert_optimal(result, optimum):
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, abs=1e-6)


@pytest.mark.parametrize(("method", "most_sites"), [("enumeration", 4), ("l-shaped", 3)])
@settings(max_examples=20)
@given(seed=SEEDS)
def test_exact_methods_find_the_brute_force_optimum(method, most_sites, seed):
    instance = tiny_instance(seed)
    instance = instance.replace(sites=instance.sites[:most_sites])
    optimum = brute_force(instance)
    for options in ({}, {"warm_start": False}, BARE):
        assert_optimal(solve(instance, method, options=options), optimum)
    if method == "enumeration":
        with patch.object(enumeration, "UNTUNED_NODES", 2):  # so that it starts again with tuned multipliers
            assert_optimal(solve(instance, method, options={"warm_start": False}), optimum)


@settings(max_examples=12)
@given(seed=SEEDS)
def test_the_classic_master_finds_the_brute_force_optimum(seed):
    instance = tiny_instance(seed, horizon=20, wait_multiple=7)
    assert_optimal(solve(instance, "l-shaped", options=BARE | {"classic_cuts": True}), brute_force(instance))


@pytest.mark.parametrize("method", ["enumeration", "l-shaped"])
@pytest.mark.parametrize(
    "changes",
    [{"sites": []}, {"vehicles": 0}, {"horizon": 0}, {"horizon": 4}, {"wait_multiple": 10**9}, {"capacity": 0}],
)
def test_where_nothing_can_be_served_everything_is_rejected(method, changes):
    assert_optimal(solve(line_instance([(1, 2, 9, 0.5, {"demand": 1})], **changes), method), 0.5)


def test_without_requests_nothing_is_rejected():
    assert_optimal(solve(line_instance([])), 0.0)


@pytest.mark.parametrize("seed", range(4))
def test_without_a_horizon_the_optimum_is_that_of_a_very_long_day(seed):
    instance = tiny_instance(seed, horizon=None, sites=[1, 2], wait_multiple=15)
    assert_optimal(solve(instance), brute_force(instance.replace(horizon=instance.day_length + 45)))


@pytest.mark.parametrize(("name", "method"), [("10c-5w-2", "auto"), ("10c+w-4", "auto"), ("10c-5w-4", "l-shaped")])
def test_ten_customers_at_full_resolution(name, method):
    folder = Path(__file__).parents[2] / "benchmarks/instances/ss_vrptw_cr"
    instance = build_instance(json.loads((folder / f"{name}.json").read_text()))
    answers = json.loads((folder / "answers.json").read_text())
    assert_optimal(solve(instance, method), answers[name]["objective"])


@pytest.mark.parametrize("method", ["enumeration", "l-shaped"])
def test_a_stopped_run_reports_a_valid_bound(method):
    instance = generate(6, 2, sites=None, wait_multiple=120)
    optimum = solve(instance).objective
    work = solve(instance, method, options={"warm_start": False}).statistics["work"]
    stopped = [solve(instance, method, work_limit=share * work, options={"warm_start": False}) for share in (0.3, 0.8)]
    assert any(result.stopped == "work limit" for result in stopped)
    assert all(0 < result.bound <= optimum + 1e-9 <= result.objective + 2e-9 for result in stopped)


def test_plans_with_too_many_states_are_not_proven_away(monkeypatch):
    requests = [(location, 6, 30, 0.5, {"demand": 1, "service": location}) for location in (1, 2, 3, 1, 2, 3)]
    instance = line_instance(requests, capacity=2, vehicles=1, wait_multiple=10)
    monkeypatch.setattr(workspace, "MOST_STATES", 2)
    result = solve(instance)
    assert result.status == "feasible"
    assert "too many combinations" in result.reason
    assert result.bound <= brute_force(instance)


def test_a_day_with_too_many_possible_visits_gets_a_plan_and_a_reason():
    requests = [(1, 5, 9, 0.5, {"service": 9}), (1, 6, 9, 0.5), (2, 9000, 9001, 0.5)]
    result = solve(line_instance(requests, horizon=10_000, vehicles=1))
    assert result.status == "feasible"
    assert "too many possible visits" in result.reason


def test_the_warm_start_is_repeatable_and_proves_nothing():
    instance = generate(5, 1, sites=3)
    first, second = (solve(instance, "warm-start", seed=4) for _ in range(2))
    assert (first.status, first.bound) == ("feasible", None)
    assert (first.routes, first.waits) == (second.routes, second.waits)
    assert first.objective == pytest.approx(solve(instance).objective, rel=0.02)


@settings(max_examples=25)
@given(seed=SEEDS, scale=st.integers(2, 5))
def test_every_plan_of_a_scaled_instance_is_feasible_in_real_time(seed, scale):
    instance = tiny_instance(seed, vehicles=1, sites=[1, 2])
    for plan in all_plans(scaled(instance, scale)):
        assert evaluate(instance, plan.replace(waits=[[scale * wait for wait in row] for row in plan.waits])).feasible


@pytest.mark.parametrize("method", ["enumeration", "l-shaped"])
def test_scale_gives_a_plan_valued_on_the_real_instance_and_no_proof(method):
    instance = generate(5, 1, sites=3)
    result, coarse = solve(instance, method, options={"scale": 5}), solve(scaled(instance, 5))
    assert (result.status, result.bound) == ("feasible", None)
    assert result.objective == pytest.approx(check(instance, result).objective)
    real = {"routes": coarse.routes, "waits": [[5 * wait for wait in waits] for waits in coarse.waits]}
    assert solve(instance).objective - 1e-9 <= result.objective <= check(instance, real).objective + 1e-9


def test_the_hybrid_is_as_good_as_the_best_return_plan_valued_under_direct():
    instance = generate(5, 1, sites=3, recourse="direct")
    result, under_return = solve(instance, options={"hybrid": True}), solve(instance.replace(recourse="return"))
    assert result.status == "feasible"
    assert result.bound == solve(instance, work_limit=1).bound <= solve(instance).objective  # the quick bound alone
    assert solve(instance, "enumeration", options={"hybrid": True}).bound is None
    assert solve(instance).objective - 1e-9 <= result.objective <= check(instance, under_return).objective + 1e-9
    with pytest.raises(InputError, match="must be 'direct'"):
        solve(instance.replace(recourse="return"), options={"hybrid": True})


@pytest.mark.parametrize("forbidden", [1e9, 1e12])
@pytest.mark.parametrize("seed", range(6))
def test_forbidden_arcs_are_never_driven(seed, forbidden):
    instance = tiny_instance(seed, horizon=20, wait_multiple=7)
    times = np.where(np.random.default_rng(seed).random(instance.times.shape) < 0.3, forbidden, instance.times)
    instance = instance.replace(network={"travel_time": times})
    optimum = brute_force(instance)
    for method, master in [("enumeration", "time-indexed"), ("l-shaped", "time-indexed"), ("l-shaped", "classic")]:
        assert_optimal(
            solve(instance, method, options={"warm_start": False, "classic_cuts": master == "classic"}), optimum
        )


def test_a_master_whose_plans_overrun_the_day_still_ends_at_the_optimum(monkeypatch):
    def without_the_horizon(instance):
        model = formulate(instance)
        model.back_in_time.deactivate()
        return model

    monkeypatch.setattr(l_shaped, "formulate", without_the_horizon)
    instance = line_instance([(1, 2, 9, 0.5), (2, 6, 12, 0.5), (3, 8, 18, 0.5)], horizon=20, wait_multiple=6)
    assert_optimal(solve(instance, "l-shaped", options=BARE | {"classic_cuts": True}), brute_force(instance))
