"""`y ≥ z + x` and `y ≤ (1 + tilt) z` allow x = 1 from z = 1 / tilt on, and never if they are parallel."""

import pyomo.environ as pyo
import pytest
import routeproof as rp

from .test_small_coefficients import ENGINES, INSTANCE, best_with_few_of

TILTS = pytest.mark.parametrize("tilt", [0, 1e-7, 1e-9, 1e-12])
RANGES = pytest.mark.parametrize("bounds", [(0, None), (None, None), (0, 1e13)], ids=str)


def add_wedge(block, x, tilt, bounds):
    block.y, block.z = pyo.Var(bounds=bounds), pyo.Var(bounds=bounds)
    block.above = pyo.Constraint(expr=block.y >= block.z + x)
    block.below = pyo.Constraint(expr=block.y <= (1 + tilt) * block.z)


def assert_true(result, optimum, must_prove):
    assert result.status == "optimal" or (result.status != "infeasible" and result.reason and not must_prove)
    assert result.bound is None or result.bound <= optimum + 1e-6
    assert result.objective is None or result.objective >= optimum - 1e-6


@ENGINES
@TILTS
@RANGES
def test_in_a_routing_model(tilt, bounds, cuts):
    model = rp.formulate(INSTANCE)
    add_wedge(model, model.drive[3, 5], tilt, bounds)
    optimum = best_with_few_of({(3, 5)}, 1 if tilt else 0)
    assert optimum == pytest.approx(321.21 if tilt else 370.67, abs=0.005)
    assert_true(rp.solve_model(INSTANCE, model, cuts=cuts), optimum, must_prove=tilt in (0, 1e-7))


@TILTS
@RANGES
@pytest.mark.parametrize(
    ("solve", "method"),
    [
        (rp.solve_two_stage, "l-shaped"),
        (rp.solve_two_stage, "milp"),
        (rp.solve_robust, "column-and-row"),
        (rp.solve_robust, "milp"),
    ],
)
def test_in_a_second_stage(solve, method, tilt, bounds):
    def second_stage(block, model, scenario):
        add_wedge(block, model.x, tilt, bounds)
        block.cost = 0

    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.Binary)
    model.gain = pyo.Objective(expr=-model.x)
    result = solve(model, second_stage, [0], method=method)
    assert_true(result, -1 if tilt else 0, must_prove=tilt == 1e-7 or (tilt == 0 and bounds[1] is None))
