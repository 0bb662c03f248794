"""Rows that HiGHS would drop or meet only loosely, models that hold no number, and exceptions inside its callbacks."""

import math

import pyomo.environ as pyo
import pytest
import routeproof as rp
from routeproof.algorithms.engines.milp import solve_milp
from routeproof.algorithms.engines.search import Search, Value

from ..vrptw.vrptw_reference import feasible_routes, length_of

INSTANCE = rp.generate("vrptw", 7, 1)
ENGINES = pytest.mark.parametrize("cuts", [None, lambda model: []], ids=["milp", "branch-and-cut"])


def extended(add):
    model = rp.formulate(INSTANCE)
    model.y = pyo.Var(bounds=(0, None))
    model.mine = pyo.Constraint(expr=add(model))
    return model


@ENGINES
@pytest.mark.parametrize("small", [1e-7, 1e-9, 1e-12])
@pytest.mark.parametrize("need", [lambda model: model.drive[3, 5], lambda model: 1], ids=["if driven", "always"])
def test_a_row_that_a_large_value_meets_changes_nothing(need, small, cuts):
    model = extended(lambda model: small * model.y >= need(model))
    result = rp.solve_model(INSTANCE, model, cuts=cuts)
    assert (result.status, result.objective) == ("optimal", pytest.approx(321.21, abs=0.005))
    assert small * model.y.value >= pyo.value(need(model)) - 1e-6


@ENGINES
@pytest.mark.parametrize("least", [0, None])
@pytest.mark.parametrize(("small", "links", "proven"), [(1e-2, 3, True), (1e-3, 5, False), (1e-4, 4, False)])
def test_a_chain_of_rows_that_needs_a_huge_value_gives_no_false_proof(small, links, proven, least, cuts):
    model = rp.formulate(INSTANCE)
    model.y, model.mine = pyo.Var(range(links), bounds=(least, None)), pyo.ConstraintList()
    for link in range(links):
        model.mine.add(small * model.y[link] >= (model.y[link - 1] if link else model.drive[3, 5]))
    result = rp.solve_model(INSTANCE, model, cuts=cuts)
    assert result.bound is None or result.bound < 321.22
    assert result.status == "optimal" or (result.reason and not proven)


@ENGINES
def test_a_huge_side_gives_no_false_proof(cuts):
    model = extended(lambda model: model.y >= 1e17)
    model.z = pyo.Var(bounds=(0, None))
    model.above = pyo.Constraint(expr=model.z - model.y >= model.drive[3, 5])
    result = rp.solve_model(INSTANCE, model, cuts=cuts, work_limit=1e5)
    assert result.status != "infeasible" and (result.bound is None or result.bound < 321.22)


def best_with_few_of(arcs, most):
    """By brute force."""
    fields = INSTANCE.to_dict() | {"network": {"distance": INSTANCE.network.distances.tolist()}}
    fields["network"]["travel_time"] = INSTANCE.network.times.tolist()
    fields["customers"] = [{"demand": 0, "service": 0} | customer for customer in fields["customers"]]
    best = {(frozenset(), 0): 0.0}
    routes = list(feasible_routes(fields))
    for first in range(1, 8):
        for (served, used), length in list(best.items()):
            for route in (route for route in routes if min(route) == first and served.isdisjoint(route)):
                key = served | set(route), used + len(arcs & set(zip((0, *route), (*route, 0), strict=True)))
                best[key] = min(best.get(key, math.inf), length + length_of(fields, route))
    return min(length for (served, used), length in best.items() if len(served) == 7 and used <= most)


@ENGINES
@pytest.mark.parametrize("small", [1e-7, 1e-10])
@pytest.mark.parametrize("beside_a_large_term", [0, 1])
def test_a_row_of_small_coefficients_binds(small, beside_a_large_term, cuts):
    route = max(rp.solve(INSTANCE).routes, key=len)
    arcs = set(list(zip((0, *route), (*route, 0), strict=True))[:3])
    model = rp.formulate(INSTANCE)
    model.spare = pyo.Var(domain=pyo.Binary)
    used = small * sum(model.drive[arc] for arc in arcs)
    model.mine = pyo.Constraint(expr=used + beside_a_large_term * model.spare <= 2.25 * small)
    result = rp.solve_model(INSTANCE, model, cuts=cuts)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best_with_few_of(arcs, 2)))


def fixed_without_a_value(model):
    model.y.fixed = True
    return model.y >= model.drive[3, 5]


def parameter_without_a_value(model):
    model.p = pyo.Param(mutable=True)
    return model.p * model.y >= 1


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda model: 1e-20 * model.y >= model.drive[3, 5], "mine has coefficients too far apart"),
        (fixed_without_a_value, "y is fixed, but not to a number"),
        (parameter_without_a_value, "mine holds a parameter"),
        (lambda model: pyo.inequality(model.drive[3, 5], model.y, 4), "mine has a variable in a bound"),
        (lambda model: math.nan * model.y >= 1, "mine .*NaN"),
        (lambda model: model.y >= math.nan, "mine .*NaN"),
        (lambda model: model.y + math.nan >= model.drive[3, 5], "mine .*NaN"),
    ],
)
def test_a_model_without_usable_numbers_is_refused_by_name(add, message):
    with pytest.raises(rp.InputError, match=message):
        rp.solve_model(INSTANCE, extended(add))


@pytest.mark.parametrize(
    "solve",
    [
        lambda **named: rp.solve(INSTANCE, "milp", options={"warm_start": False}, **named),
        lambda **named: rp.solve_model(INSTANCE, extended(lambda model: model.y >= model.start[1]), **named),
        lambda **named: rp.solve(
            rp.generate("robust-vrptw", 7, 1), "column-and-row", options={"warm_start": False, "cuts": False}, **named
        ),
    ],
)
def test_an_exception_in_a_trace_comes_out_as_it_is(solve):
    def trace(event, details):
        if event == "plan":
            raise LookupError("my own slip")

    with pytest.raises(LookupError, match="my own slip"):
        solve(trace=trace)


def test_a_solution_that_beats_the_bound_is_an_error_inside_highs_too():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.Integers, bounds=(1, 5))
    model.cost = pyo.Objective(expr=model.x)
    search = Search(Value, bound=3.0)
    with pytest.raises(RuntimeError, match="beats the bound"):
        solve_milp(model, lambda point: point(model.x), search)
