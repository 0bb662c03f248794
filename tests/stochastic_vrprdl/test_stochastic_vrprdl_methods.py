"""Every method against brute force, under every rule."""

import numpy as np
import pyomo.environ as pyo
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.instances.generators.stochastic_vrprdl import generate
from routeproof.instances.stochastic_vrprdl import StochasticVRPRDL

from ..roaming_reference import RULES, Reference, assert_proves, random_fields
from ..switches import SWITCHES, read_by

SEEDS = st.integers(0, 10**6)


@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=10)
@given(seed=SEEDS, switches=SWITCHES)
def test_methods_match_brute_force(rule, seed, switches):
    fields = random_fields(seed, 3 if rule == "optimal" else 4, rule)
    instance, optimum = StochasticVRPRDL(**fields), Reference(fields).optimum()
    for method in ("branch-and-price", "l-shaped", *(["milp"] if rule == "optimal" else [])):
        assert_proves(rp.solve(instance, method, options=read_by(method, switches)), optimum)


@settings(max_examples=10)
@given(seed=SEEDS, rule=st.sampled_from(RULES))
def test_the_classic_cut_matches_brute_force(seed, rule):
    fields = random_fields(seed, 3, rule)
    result = rp.solve(StochasticVRPRDL(**fields), "l-shaped", options={"classic_cuts": True, "warm_start": False})
    assert_proves(result, Reference(fields).optimum())


def test_strong_cuts_need_fewer_nodes_than_the_classic_one():
    instance = generate(5, 2, recourse="skip-next")
    strong, classic = (
        rp.solve(instance, "l-shaped", options={"classic_cuts": kind == "classic"}) for kind in ("strong", "classic")
    )
    assert_proves(classic, rp.solve(instance, "branch-and-price").objective)
    assert_proves(strong, classic.objective)
    assert strong.statistics["nodes"] < classic.statistics["nodes"]


def test_the_extensive_form_keeps_a_route_in_one_trip():
    """The two customers share the only vehicle. On the day, each can be reached from the depot, but not both."""
    customers = [{"itinerary": [{"location": stop, "window": [0, 5]}], "penalty": 100 * stop} for stop in (1, 2)]
    day = [[0, 1, 1], [1, 0, 9], [1, 9, 0]]
    network = {"distance": 1 - np.eye(3)}
    instance = StochasticVRPRDL(network=network, customers=customers, scenarios=[day], recourse="optimal", vehicles=1)
    assert_proves(rp.solve(instance, "milp", options={"warm_start": False}), 102)
    model = rp.formulate(instance)
    pyo.SolverFactory("highs").solve(model)
    assert pyo.value(model.cost) == pytest.approx(102)


def test_a_fixed_rule_has_no_extensive_form():
    with pytest.raises(rp.InputError, match="need 'optimal', not 'reschedule-next'"):
        rp.solve(generate(2), "milp")


@pytest.mark.parametrize("method", ["branch-and-price", "l-shaped", "milp"])
def test_no_customers_cost_nothing(method):
    assert_proves(rp.solve(generate(0, recourse="optimal"), method, options={"warm_start": False}), 0)


def test_a_stopped_search_keeps_a_valid_bound_and_the_warm_start_proves_nothing():
    instance = generate(10, 1)
    best, heuristic = rp.solve(instance), rp.solve(instance, "warm-start", work_limit=200_000)
    assert (best.status, heuristic.status, heuristic.bound) == ("optimal", "feasible", None)
    assert best.objective - 1e-6 <= heuristic.objective <= 1.1 * best.objective
    for share in (0.5, 0.9):
        stopped = rp.solve(instance, work_limit=share * best.statistics["work"])
        assert stopped.bound is None or stopped.bound <= best.objective + 1e-6


def test_more_than_64_customers():
    """Each customer fills half a vehicle and has a twin at the same place, so the twins travel together."""
    places = [[0, 0], *([100 * np.cos(k // 2), 100 * np.sin(k // 2)] for k in range(68))]
    customers = [{"itinerary": [{"location": stop}], "demand": 1} for stop in range(1, 69)]
    instance = StochasticVRPRDL(
        network={"coordinates": places}, customers=customers, capacity=2, disruption={"count": 2}
    )
    assert_proves(rp.solve(instance, options={"warm_start": False}), 34 * 200)


@pytest.mark.parametrize("seed", [1010, 1011, 1012, 1013])
def test_penalties_of_very_different_sizes(seed):
    fields, rng = random_fields(seed, 4, "skip-next"), np.random.default_rng(seed)
    for customer in fields["customers"]:
        customer["penalty"] = float(rng.choice([1e6 + 0.1, 1e9, 0.001]))
    for method in ("l-shaped", "branch-and-price"):
        result = rp.solve(StochasticVRPRDL(**fields), method, options={"warm_start": False, "cuts": False})
        assert_proves(result, Reference(fields).optimum())


@pytest.mark.parametrize("rule", RULES[1:])
@pytest.mark.parametrize("method", ["branch-and-price", "l-shaped"])
def test_a_remote_stop_that_is_planned_but_never_driven_to(rule, method):
    """Customer 4 is always missed, so its distance must leave no trace in the cost or the bound."""
    distance = 1.1 * (1 - np.eye(5))
    distance[4, :4] = distance[:4, 4] = 1e12
    day = np.ones((5, 5))
    day[:, 4] = 9
    instance = StochasticVRPRDL(
        network={"distance": distance, "travel_time": np.ones((5, 5))},
        customers=[{"itinerary": [{"location": stop, "window": [0, 5]}], "penalty": 6.1} for stop in range(1, 5)],
        scenarios=[day],
        recourse=rule,
        charge_travel_change=True,
    )
    assert rp.check(instance, [[1, 2, 3, 4]]).objective == pytest.approx(4 * 1.1 + 6.1, abs=1e-9)
    assert_proves(rp.solve(instance, method, options={"warm_start": False}), 4 * 1.1 + 6.1)
