"""The definition of the robust problem, at the places where it is easy to get wrong."""

import numpy as np
import pyomo.environ as pyo
import pytest
import routeproof as rp
from hypothesis import given
from hypothesis import strategies as st
from routeproof.instances.catalog import build_instance
from routeproof.models.vrptw.formulation import plan_in

from .vrptw_reference import is_feasible, length_of, optimum, random_fields, tiny_instances

METHODS = ("milp", "column-and-row", "branch-and-cut", "branch-and-price")


def on_a_line(customers, **fields):
    """Customer k sits at k, so the one sensible route takes them in order."""
    return rp.RobustVRPTW(
        network={"coordinates": [[k, 0] for k in range(len(customers) + 1)]}, customers=customers, **fields
    )


@given(tiny_instances(robust=True), st.randoms(use_true_random=False))
def test_the_evaluator_agrees_with_trying_every_scenario(fields, random):
    fields.pop("vehicles", None)
    order = random.sample(range(1, len(fields["customers"]) + 1), len(fields["customers"]))
    cut = random.randint(0, len(order))
    routes = [route for route in (order[:cut], order[cut:]) if route]
    report = rp.check(build_instance(fields), routes)
    assert report.feasible == all(is_feasible(fields, route) for route in routes)
    assert report.value == pytest.approx(sum(length_of(fields, route) for route in routes))


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_budget_is_the_exact_ceiling(method):
    # 0.28 × 25 is exactly 7, though just above it in floats. Seven surges fit and eight do not.
    customers = [{"demand": 1, "window": [k, k]} for k in range(1, 26)]
    instance = on_a_line(
        customers, vehicles=1, capacity=32, demand_uncertainty={"relative_deviation": 1, "budget_share": 0.28}
    )
    assert rp.solve(instance, method).objective == 50
    assert rp.solve(instance.replace(capacity=31.5), method).status == "infeasible"


def test_the_time_budget_counts_the_arc_home():
    delays = {"deviation": np.ones((25, 25)), "budget_share": 0.28}
    instance, route = on_a_line([{}] * 24, horizon=48 + 7, time_uncertainty=delays), [list(range(1, 25))]
    assert rp.check(instance, route).feasible
    assert not rp.check(instance.replace(horizon=54.5), route).feasible


def test_an_early_delay_counts_at_later_stops():
    delays = {"deviation": [[0, 10, 0], [0, 0, 1], [0, 0, 0]], "budget": 1}
    (violation,) = rp.check(on_a_line([{}, {"window": [0, 5]}], time_uncertainty=delays), [[1, 2]]).violations
    assert (violation.stop, violation.amount, violation.scenario) == (2, 7, {"delayed_arcs": [[0, 1]]})


def test_the_largest_deviations_count_and_not_those_of_the_largest_demands():
    instance = on_a_line(
        [{"demand": 9}, {"demand": 1}], capacity=12, demand_uncertainty={"deviation": [1, 5], "budget": 1}
    )
    (violation,) = rp.check(instance, [[1, 2]]).violations
    assert (violation.amount, violation.scenario) == (3, {"raised_demands": [2]})


@pytest.mark.parametrize("method", METHODS)
def test_a_route_may_be_robust_only_while_it_stays_short(method):
    # Two customers get one delay and three get two, and a second delay makes customer 2 late.
    customers = [{"window": [0, 2]}, {"window": [2, 3]}, {"window": [4, 20]}]
    instance = on_a_line(customers, time_uncertainty={"relative_deviation": 1, "budget_share": 0.3})
    assert not rp.check(instance, [[1, 2, 3]]).feasible
    result = rp.solve(instance, method, options={"warm_start": False, "cuts": False})
    assert (result.status, result.routes) == ("optimal", [[1, 2], [3]])


@pytest.mark.parametrize("seed", range(8))
def test_the_formulation_solves_with_an_ordinary_pyomo_solver(seed):
    fields = random_fields(seed, 4, robust=seed % 2)
    instance, best = build_instance(fields), optimum(fields)
    if best is not None:
        model = rp.formulate(instance)
        pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
        assert rp.check(instance, plan_in(instance, model)).objective == pytest.approx(best[1])


@pytest.mark.parametrize(
    ("customer", "fields", "cause"),
    [
        ({"window": [0, 1.1]}, {}, "customer 1 cannot be reached by 1.1 in the worst case: earliest 1.2"),
        ({"service": 5}, {"horizon": 7.1}, "serves customer 1 cannot be back by 7.1 in the worst case: earliest 7.2"),
        ({"demand": 10}, {"capacity": 11}, "customer 1 needs 12 in the worst case, but the capacity is 11"),
        ({}, {"vehicles": 0}, "no vehicles"),
    ],
)
def test_an_infeasible_instance_names_its_cause(customer, fields, cause):
    rises = {"relative_deviation": 0.2, "budget": 1}
    result = rp.solve(on_a_line([customer], time_uncertainty=rises, demand_uncertainty=rises, **fields))
    assert result.status == "infeasible"
    assert cause in result.reason
