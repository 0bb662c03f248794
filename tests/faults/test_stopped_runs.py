"""A stopped `auto` run has a valid bound, and another method gets a turn where the first is stuck."""

import math
from itertools import permutations

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.catalog import SOLVERS
from routeproof.algorithms.routing import turns
from routeproof.algorithms.routing.assignment import assignment_bound

from .extreme_instances import DRAW, assert_no_false_claim
from .test_extreme_numbers import INSTANCES


@pytest.mark.parametrize("problem", SOLVERS)
@settings(max_examples=20)
@given(st.integers(0, 2**32))
def test_a_run_stopped_at_once_has_a_valid_bound(problem, seed):
    instance, optimum = DRAW[problem](np.random.default_rng(seed))
    result = rp.solve(instance, work_limit=1)
    assert result.bound is not None or result.status == "infeasible"
    assert_no_false_claim(instance, result, optimum)
    if optimum is not None and not instance.maximises:
        assert result.bound <= optimum + 1e-9 * max(1, optimum)


@pytest.mark.parametrize("problem", ["vrptw", "robust-vrptw", "chance-vrptw", "vrprdl", "stochastic-vrprdl", "ptsptw"])
def test_that_bound_is_worth_having(problem):
    instance = rp.generate(problem, 8, 1)
    assert rp.solve(instance, work_limit=1).bound > 0.15 * rp.solve(instance).objective


@given(st.integers(0, 2**32), st.integers(0, 2))
def test_the_assignment_bound_is_the_cheapest_assignment(seed, routes):
    rng = np.random.default_rng(seed)
    costs, penalties = rng.integers(0, 20, (5, 5)).astype(float), rng.choice([3, 9, math.inf], 4)
    nodes = [1, 2, 3, 4, *[0] * routes]

    def step(tail, head):
        if not tail or not head:
            return costs[tail, head] if tail != head else math.inf
        return min(costs[tail, 0] + costs[0, head], penalties[tail - 1] if tail == head else costs[tail, head])

    cheapest = min(sum(map(step, nodes, heads)) for heads in permutations(nodes))
    found = assignment_bound(costs, np.zeros(1, np.int8), routes=routes, penalties=penalties)
    assert cheapest - 1e-9 <= found <= cheapest


@pytest.mark.parametrize("name", ["chance-truncate-13", "chance-truncate-15"])
def test_routes_are_listed_where_pricing_is_stuck(name):
    instance = rp.read(INSTANCES / f"{name}.json")
    result = rp.solve(instance, work_limit=3e6)
    assert (result.status, result.method) == ("optimal", "milp")


def test_branch_and_cut_takes_over_on_long_routes_but_only_under_auto(monkeypatch):
    monkeypatch.setattr(turns, "PATIENCE", 100)
    instance = rp.generate("vrptw", 12, 2)
    priced, automatic = rp.solve(instance, "branch-and-price"), rp.solve(instance)
    assert (priced.method, automatic.method, automatic.status) == ("branch-and-price", "branch-and-cut", "optimal")
    assert automatic.objective == pytest.approx(priced.objective)
