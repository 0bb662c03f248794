import json

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.engines.matrix import Matrix
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.instances.generators.mttoptw import generate
from routeproof.instances.mttoptw import MTTOPTW
from routeproof.models.mttoptw.flows import Flows
from routeproof.models.mttoptw.graph import graph_of

from ..switches import SWITCHES, read_by
from .mttoptw_oracle import awkward, brute_force

METHODS = ["milp", "branch-and-cut", "branch-and-price"]
SEEDS = st.integers(0, 10**6)


def assert_matches_brute_force(instance, method, options):
    reward, duration = brute_force(instance)
    result = rp.solve(instance, method, options=options)
    assert (result.status, result.objective) == ("optimal", pytest.approx(reward))
    if options.get("shortest_duration"):
        assert result.statistics["duration proven"] == 1
        assert rp.check(instance, result).figures["duration"] == pytest.approx(duration)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=25)
@given(seed=SEEDS, switches=SWITCHES, shortest=st.booleans())
def test_each_method_matches_brute_force(method, seed, switches, shortest):
    instance = awkward(seed, customers=4 if method == "milp" else 5)
    assert_matches_brute_force(instance, method, read_by(method, switches) | {"shortest_duration": shortest})


@settings(max_examples=40)
@given(seed=SEEDS)
def test_a_single_vehicle_needs_no_master(seed):
    instance = awkward(seed, customers=6).replace(vehicles=1, available=None)
    assert_matches_brute_force(instance, "branch-and-price", {"warm_start": False})


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("vehicles", [1, 2])
def test_customers_at_one_place_without_service_collect_nothing_by_a_subtour(method, vehicles):
    places = [[0, 0], [10, 0], [-10, 0], [0, 10]]
    customers = [{"location": location} for location in (1, 1, 1, 2, 2, 3, 3)]
    instance = MTTOPTW(network={"coordinates": places}, vehicles=vehicles, horizon=20, customers=customers)
    result = rp.solve(instance, method, options={"warm_start": False})
    assert (result.status, result.objective) == ("optimal", 1 + 2 * vehicles)


@pytest.mark.parametrize("method", METHODS)
def test_a_customer_without_reward_can_be_a_short_cut(method):
    times = [[0, 1, 50], [1, 0, 1], [1, 50, 0]]
    instance = MTTOPTW(network={"travel_time": times}, vehicles=1, horizon=5, customers=[{"reward": 0}, {"reward": 4}])
    assert rp.solve(instance, method).routes == [[1, 2]]


@pytest.mark.parametrize("method", [*METHODS, "warm-start"])
@pytest.mark.parametrize("nothing", [{"vehicles": 0}, {"max_trips": 0}, {"customers": []}, {"horizon": 0}])
def test_an_instance_in_which_nobody_can_be_served_is_worth_nothing(method, nothing):
    instance = generate(4).replace(available=None, **nothing)
    assert rp.solve(instance, method, options={"shortest_duration": True}).objective == 0


@pytest.mark.parametrize("seed", range(3))
def test_branch_and_cut_agrees_with_branch_and_price_beyond_brute_force(seed):
    instance = generate(9, seed, vehicles=2, windows="fixed", max_reward=9, capacity=8 if seed else None)
    results = [rp.solve(instance, method, options={"warm_start": False}) for method in METHODS[1:]]
    assert [result.status for result in results] == ["optimal", "optimal"]
    assert results[0].objective == results[1].objective


def test_the_warm_start_finds_the_optimum_of_a_small_instance_but_proves_nothing():
    instance = generate(12, seed=1)
    found = rp.solve(instance, "warm-start")
    assert (found.status, found.bound, found.objective) == ("feasible", None, rp.solve(instance).objective)


def test_a_work_limit_stops_at_the_same_plan_every_time_and_its_bound_holds():
    instance = generate(40, seed=2)
    first, second = (rp.solve(instance, work_limit=20_000) for _ in range(2))
    assert first.stopped == "work limit"
    assert (first.routes, first.bound) == (second.routes, second.bound)
    assert first.bound >= rp.solve(instance, "warm-start", work_limit=200_000).objective


def test_the_shared_cases_have_their_brute_force_values(shared):
    answers = json.loads((shared / "cases" / "answers.json").read_text())
    for file in sorted((shared / "cases").glob("mttoptw-*.json")):
        instance, answer = rp.read(file), answers[file.stem]
        assert rp.solve(instance).objective == pytest.approx(answer["objective"])
        for plan in answer["plans"]:
            assert rp.check(instance, plan["routes"]).objective == plan["objective"]


def test_the_model_without_trip_indices_has_the_tighter_relaxation():
    def relaxed_reward(model):
        return -Matrix.of(model, PlanSearch(evaluate=None)).relaxation().solve().objective

    instances = [generate(12, seed, vehicles=1, windows="fixed") for seed in range(3)]
    bounds = [(relaxed_reward(Flows(graph_of(each)).model), relaxed_reward(rp.formulate(each))) for each in instances]
    assert all(rp.solve(each).objective <= flows + 1e-6 for each, (flows, _) in zip(instances, bounds, strict=True))
    assert all(flows < thesis for flows, thesis in bounds)


@pytest.mark.parametrize("method", ["milp", "branch-and-cut", "branch-and-price"])
@pytest.mark.parametrize("seed", [10, 18, 31, 50])
def test_enormous_travel_times_without_a_horizon(method, seed):
    instance, rng = awkward(700 + seed), np.random.default_rng(seed)
    times = np.where(rng.random(instance.network.times.shape) < 0.25, 1e12, instance.network.times)
    customers = [
        customer.to_dict() | {"window": (customer.window[0], None)} if rng.random() < 0.3 else customer
        for customer in instance.customers
    ]
    instance = instance.replace(network={"travel_time": times}, customers=customers, horizon=None)
    assert_matches_brute_force(instance, method, {"warm_start": False})


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("limit", ["capacity", "horizon", "window"])
@pytest.mark.parametrize("unit", [1e-4, 1e-6])
def test_a_tiny_limit_is_met_within_the_tolerance(method, limit, unit):
    """At ordinary sizes the solver's own tolerance would hide a model that leaves ours out."""
    nearly = {"capacity": unit - 9e-10, "horizon": 3 * unit - 9e-10, "window": unit - 9e-10}[limit]
    time = 1 if limit == "capacity" else unit
    customer = {"location": 1, "demand": unit, "service": time, "window": [0, nearly if limit == "window" else None]}
    fleet = {"vehicles": 1, "max_trips": 1} | ({} if limit == "window" else {limit: nearly})
    instance = rp.MTTOPTW(network={"travel_time": [[0, time], [time, 0]]}, customers=[customer] * 2, **fleet)
    result = rp.solve(instance, method, options={"warm_start": False})
    assert (result.status, result.objective) == ("optimal", 1)
