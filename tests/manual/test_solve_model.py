"""A user's constraints and cuts, against every plan of small instances."""

from functools import cache
from itertools import pairwise, permutations, product

import pyomo.environ as pyo
import pytest
import routeproof as rp
from routeproof.models.catalog import evaluate

CUSTOMERS = range(1, 6)


def arcs_of(routes):
    return {arc for route in routes for arc in pairwise([0, *route, 0])}


@cache
def every_plan():
    plans = set()
    for order, breaks in product(permutations(CUSTOMERS), product([False, True], repeat=len(CUSTOMERS) - 1)):
        edges = [0, *(place + 1 for place, broken in enumerate(breaks) if broken), len(order)]
        plans.add(tuple(sorted(order[start:end] for start, end in pairwise(edges))))
    return [rp.Plan(routes=routes) for routes in sorted(plans)]


def assert_best(instance, result, allowed):
    reports = [evaluate(instance, plan) for plan in every_plan() if allowed(plan.routes)]
    vehicles, cost = min((instance.vehicles_first * each.vehicles, each.objective) for each in reports if each.feasible)
    assert (result.status, result.objective) == ("optimal", pytest.approx(cost))
    assert allowed(result.routes) and vehicles in (0, result.vehicles)


def small(problem="vrptw", seed=0, objective="distance"):
    return rp.generate(problem, len(CUSTOMERS), seed, window_width=200).replace(objective=objective, vehicles=None)


@pytest.mark.parametrize("lazily", [False, True])
@pytest.mark.parametrize("objective", ["distance", "vehicles-then-distance"])
@pytest.mark.parametrize(("problem", "seed"), list(product(["vrptw", "robust-vrptw"], range(2))))
def test_banning_the_best_arcs_gives_the_best_plan_without_them(problem, seed, objective, lazily):
    instance = small(problem, seed, objective)
    model = rp.formulate(instance)
    before = str(model.cost.expr)
    banned = {arc for arc in arcs_of(rp.solve_model(instance, model).routes) if 0 not in arc}
    ban = sum(model.drive[arc] for arc in banned) == 0
    if not lazily:
        model.ban = pyo.Constraint(expr=ban)
    result = rp.solve_model(instance, model, cuts=(lambda model: [ban]) if lazily else None)
    assert_best(instance, result, lambda routes: not banned & arcs_of(routes))
    assert {arc for arc in model.ARCS if model.drive[arc].value > 0.5} == arcs_of(result.routes)
    assert str(model.cost.expr) == before


def short_routes(model):
    driven = [arc for arc in model.LINKS if model.drive[arc].value > 0.5]
    for (i, j), (k, m) in product(driven, driven):
        if j == k and i != m:
            yield model.drive[i, j] + model.drive[j, m] <= 1


@pytest.mark.parametrize("seed", range(3))
def test_cuts_found_one_at_a_time_bind_the_plan_even_when_stopped(seed):
    instance = small(seed=seed)
    result = rp.solve_model(instance, rp.formulate(instance), cuts=short_routes)
    assert_best(instance, result, lambda routes: max(map(len, routes)) <= 2)
    for share in (0.1, 0.5, 0.9):
        work = share * result.statistics["work"]
        stopped = rp.solve_model(instance, rp.formulate(instance), cuts=short_routes, work_limit=work)
        assert all(len(route) <= 2 for route in stopped.routes or [])
        assert (stopped.bound or 0) <= result.objective + 1e-6


@pytest.mark.parametrize("cuts", [None, lambda model: []])
def test_a_big_m_does_not_leak(cuts):
    instance = small()
    model = rp.formulate(instance)
    arc = max(arcs_of(rp.solve_model(instance, model).routes), key=min)
    model.slack = pyo.Var(bounds=(0.1, None))
    model.unused = pyo.Constraint(expr=model.slack <= 5e6 * (1 - model.drive[arc]))
    assert_best(instance, rp.solve_model(instance, model, cuts=cuts), lambda routes: arc not in arcs_of(routes))


def test_fixed_variables_and_impossible_rules():
    instance = small()
    model = rp.formulate(instance)
    model.drive[0, 1].fix(1)
    model.drive[1, 0].fix(1)
    assert_best(instance, rp.solve_model(instance, model), lambda routes: (1,) in map(tuple, routes))
    assert rp.solve_model(instance, model, cuts=lambda model: [False]).status == "infeasible"
    model.one_vehicle = pyo.Constraint(expr=model.vehicles_used <= 1)
    assert rp.solve_model(instance, model).status == "infeasible"
    assert model.drive[0, 2].value is None


@pytest.mark.parametrize("problem", ["vrprdl", "chance-vrptw", "mttoptw"])
def test_the_other_problems_agree_with_solve(problem):
    instance = rp.generate(problem, 4)
    result, reference = rp.solve_model(instance, rp.formulate(instance)), rp.solve(instance)
    assert (result.status, result.objective) == ("optimal", pytest.approx(reference.objective))


def test_a_limit_stops_highs():
    instance = rp.generate("vrptw", 12, window_width=200)
    result = rp.solve_model(instance, rp.formulate(instance), work_limit=3000)
    assert result.stopped == "work limit" and result.status in ("feasible", "unknown")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda model: model.cost.set_value(model.start[1] ** 2), "objective is not linear"),
        (lambda model: model.add_component("mine", pyo.Objective(expr=0)), "one active objective, but has cost, mine"),
        (lambda model: model.served_once[2].deactivate(), r"served_once\[2\] is missing"),
        (lambda model: setattr(model.drive[0, 1], "domain", pyo.UnitInterval), "no longer integer"),
        (lambda model: model.start[1].setub(None), "within its bounds"),
        (lambda model: model.add_component("one", pyo.SOSConstraint(var=model.start, sos=1)), "SOSConstraint"),
        (lambda model: model.add_component("c", pyo.Constraint(expr=model.start[1] ** 2 <= 9)), "c is not linear"),
        (lambda model: model.add_component("c", pyo.Constraint(expr=1e9 * model.start[1] >= 1)), "smaller big-M"),
        (lambda model: model.add_component("c", pyo.Constraint(expr=rp.formulate(small()).start[1] >= 1)), "another"),
    ],
)
def test_changes_that_cannot_be_checked_are_refused(change, words):
    model = rp.formulate(small())
    change(model)
    with pytest.raises(rp.InputError, match=words):
        rp.solve_model(small(), model)


@pytest.mark.parametrize(
    ("cuts", "words"),
    [
        (lambda model: None, "must yield constraints"),
        (lambda model: [model.start[1]], "expected a constraint"),
        (lambda model: [model.start[1] ** 2 <= 9], "not linear"),
        (lambda model: [rp.formulate(small()).start[1] >= 1], "not in the model"),
    ],
)
def test_bad_cuts_are_refused(cuts, words):
    with pytest.raises(rp.InputError, match=words):
        rp.solve_model(small(), rp.formulate(small()), cuts=cuts)


def test_a_cut_function_that_changes_its_mind_is_refused():
    instance, plans = small(objective="vehicles-then-distance"), []
    with pytest.raises(rp.InputError, match="let pass earlier"):
        rp.solve_model(
            instance,
            rp.formulate(instance),
            cuts=lambda model: [model.vehicles_used >= 5] if plans else [],
            trace=lambda event, details: plans.append(details) if event == "plan" else None,
        )


@pytest.mark.parametrize(("problem", "words"), [("ptsptw", "one active objective"), ("same-day", "same-day")])
def test_a_model_that_is_no_formulation_is_refused(problem, words):
    with pytest.raises(rp.InputError, match=words):
        rp.solve_model(rp.generate(problem, 5), pyo.ConcreteModel())


@pytest.mark.parametrize(
    ("problem", "name"),
    [("vrptw", "distance"), ("vrptw", "vehicles_used"), ("chance-vrptw", "stops"), ("mttoptw", "TRIPS")],
)
@pytest.mark.parametrize("kind", [pyo.Param, pyo.Expression])
def test_a_part_of_the_model_may_not_give_way_to_the_users_own(problem, name, kind):
    instance = rp.generate(problem, 4)
    model = rp.formulate(instance)
    model.del_component(name)
    model.add_component(name, kind(initialize=1e4))
    with pytest.raises(rp.InputError, match=f"{name} is missing or changed"):
        rp.solve_model(instance, model)
