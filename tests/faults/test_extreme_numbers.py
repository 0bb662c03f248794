"""No method makes a false claim, whatever the sizes of the numbers."""

from pathlib import Path

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.catalog import SOLVERS
from routeproof.algorithms.vrpsd.choice import why_not_enumerated

from .extreme_instances import DRAW, assert_no_false_claim

INSTANCES = Path(__file__).with_name("instances")


def methods_for(instance):
    if instance.problem == "vrpsd" and why_not_enumerated(instance):
        return ["l-shaped", "branch-and-price"]
    only_by_rule = instance.problem == "stochastic-vrprdl" and instance.recourse != "optimal"
    return [method for method in SOLVERS[instance.problem].methods if not (only_by_rule and method == "milp")]


@pytest.mark.parametrize("problem", SOLVERS)
@settings(max_examples=12)
@given(st.integers(0, 2**32), st.booleans())
def test_costs_and_times_across_fifteen_orders_of_magnitude(problem, seed, warm):
    instance, optimum = DRAW[problem](np.random.default_rng(seed))
    for method in ("auto", *methods_for(instance)):
        result = rp.solve(instance, method, options={"warm_start": warm}, work_limit=3e5)
        assert_no_false_claim(instance, result, optimum)


@pytest.mark.parametrize("warm", [True, False])
@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("wrong-optimal-4", 25.07),
        ("default-crash-8", 9.08),
        ("default-crash-integer-12", 24),
        ("crash-vrprdl", 30.005),
        ("crash-chance", 4.01),
    ],
)
def test_forbidden_arcs_beside_near_ties_still_give_a_proof(name, optimum, warm):
    instance = rp.read(INSTANCES / f"{name}.json")
    for method in ("auto", *methods_for(instance)):
        result = rp.solve(instance, method, options={"warm_start": warm})
        assert (method, result.status, result.objective) == (method, "optimal", pytest.approx(optimum, rel=1e-9))
