"""`solve_model` with rows on arcs, objectives, starts and second stages, against every plan of small instances."""

import math
from functools import cache
from itertools import combinations, pairwise, permutations, product

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.models.catalog import evaluate
from routeproof.models.stochastic_vrprdl import route_model

RULES = ["none", "skip-next", "skip-best", "reschedule-next", "reschedule-best", "optimal"]
KINDS = ["vrptw", "robust-vrptw", "fleet", "vrprdl", "stochastic-vrprdl"]


def splits(order):
    for breaks in product([False, True], repeat=max(0, len(order) - 1)):
        edges = [0, *(place + 1 for place, broken in enumerate(breaks) if broken), len(order)]
        yield tuple(sorted(order[start:end] for start, end in pairwise(edges) if end > start))


def roaming(problem, customers=3, seed=0, **changes):
    """With at most two stops for each customer, so that the plans are few."""
    fields = rp.generate(problem, customers, seed).to_dict()
    for customer in fields["customers"]:
        del customer["itinerary"][2:]
    if problem == "stochastic-vrprdl":
        fields["disruption"] |= {"count": 3}
    return type(rp.generate(problem, 1))(**fields | changes)


@cache
def case(kind, seed):
    """An instance, and each of its feasible plans with its report."""
    if "vrprdl" in kind:
        instance = roaming(kind, seed=seed)
        choices = product(*([stop.location for stop in customer.itinerary] for customer in instance.customers))
    else:
        instance = rp.generate(kind.replace("fleet", "vrptw"), 4 if kind == "fleet" else 5, seed, window_width=200)
        instance = instance.replace(vehicles=None, objective="vehicles-then-distance" if seed == 1 else "distance")
        choices = [range(1, len(instance.customers) + 1)]
    if kind == "fleet":
        customers = [customer.to_dict() for customer in instance.customers]
        customers[3]["penalty"] = 30
        types = [{"count": 1, "fixed_cost": 5}, {"count": 3, "distance_cost": 1.5}]
        instance = instance.replace(customers=customers, vehicle_types=types, objective="distance")
        choices.append([1, 2, 3])
    plans = {routes for stops in choices for order in permutations(stops) for routes in splits(order)}
    reports = {routes: evaluate(instance, rp.Plan(routes=routes)) for routes in sorted(plans)}
    return instance, {routes: report for routes, report in reports.items() if report.feasible}


def arcs_of(model, routes):
    node = {model.location[stop]: stop for stop in model.STOPS} if hasattr(model, "location") else {}
    return {arc for route in routes for arc in pairwise([0, *(node.get(stop, stop) for stop in route), 0])}


def assert_holds_a_solution(model, result, objective):
    assert {arc for arc in model.ARCS if model.drive[arc].value > 0.5} == arcs_of(model, result.routes)
    assert all(row.slack() > -1e-5 for row in model.component_data_objects(pyo.Constraint, active=True))
    assert pyo.value(objective) == pytest.approx(result.objective, abs=1e-6)


def random_rows(rng, model, driven):
    """Rows of every shape, laid around one plan's arcs: (weights, lower, upper)."""
    arcs = list(model.ARCS)
    for _ in range(rng.choice([1, 2, 3, 40])):
        chosen = [arcs[each] for each in rng.permutation(len(arcs))[: rng.choice([1, 2, 4, len(arcs)])]]
        weights = dict(zip(chosen, rng.choice([-2, -1, 1, 1, 3], len(chosen)).tolist(), strict=True))
        if rng.random() < 0.15:
            weights = {arc: 1 for arc in arcs if arc[0] == 0}
        middle = sum(weights.get(arc, 0) for arc in driven) + (rng.random() < 0.04)
        yield weights, middle - rng.choice([0, 0.5, math.inf]), middle + rng.choice([0, 1])


@settings(max_examples=30)
@given(st.sampled_from(KINDS), st.integers(0, 1), st.integers(0, 2**32), st.sampled_from([None, 0, 1, 0.5]))
def test_rows_and_costs_on_arcs_give_the_best_plan_by_branch_and_price(kind, instance_seed, seed, share):
    check_rows_and_costs(kind, instance_seed, seed, share)


def check_rows_and_costs(kind, instance_seed, seed, share, cuts=None):
    (instance, reports), rng = case(kind, instance_seed), np.random.default_rng(seed)
    model, unit = rp.formulate(instance), 10.0 ** rng.integers(-8, 5)
    driven = {routes: arcs_of(model, routes) for routes in reports}
    anchor = list(driven.values())[rng.integers(len(driven))]
    rows, model.mine = list(random_rows(rng, model, anchor)), pyo.ConstraintList()
    for weights, lower, upper in rows:
        model.mine.add((lower * unit, sum(unit * w * model.drive[arc] for arc, w in weights.items()), upper * unit))
    if rng.random() < 0.3:
        arc = list(model.ARCS)[rng.integers(len(model.ARCS))]
        model.drive[arc].fix(int(arc in anchor))
        rows.append(({arc: 1}, arc in anchor, arc in anchor))

    objective = model.expected_cost if "stochastic" in kind else model.distance + getattr(model, "penalties", 0)
    tolls, sense = dict.fromkeys(model.ARCS, 0), 1
    if share is not None:
        tolls, sense = {arc: int(rng.integers(-40, 40)) for arc in model.ARCS}, rng.choice([1, -1])
        objective = sense * (share * objective + sum(toll * model.drive[arc] for arc, toll in tolls.items()) - 7)
        model.cost.deactivate()
        model.aim = pyo.Objective(expr=objective, sense=int(sense))

    def rank(routes):
        if share is None:
            return instance.vehicles_first * reports[routes].vehicles, reports[routes].objective
        return 0, share * reports[routes].objective + sum(tolls[arc] for arc in driven[routes]) - 7

    def allowed(routes):
        return all(low <= sum(row.get(arc, 0) for arc in driven[routes]) <= high for row, low, high in rows)

    result, best = rp.solve_model(instance, model, cuts=cuts), min(map(rank, filter(allowed, reports)), default=None)
    assert result.method == ("branch-and-cut" if cuts else "branch-and-price")
    if best is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(sense * best[1], abs=1e-6))
        assert best[0] in (0, result.vehicles)
        assert_holds_a_solution(model, result, objective)


@pytest.mark.parametrize("kind", KINDS)
def test_so_they_do_on_the_matrix(kind):
    check_rows_and_costs(kind, 0, 1, 0.5, cuts=lambda model: [])


def test_a_row_that_tells_two_orders_of_one_route_apart():
    """Listing would keep only the shorter order of each set of customers."""
    instance = rp.generate("vrptw", 9, 2, window_width=300).replace(objective="distance")
    best, by_pricing, by_highs = rp.solve(instance), rp.formulate(instance), rp.formulate(instance)
    for model in (by_pricing, by_highs):
        arcs = arcs_of(model, best.routes)
        both_ways = [arc for arc in model.ARCS if arc in arcs or arc[::-1] in arcs]
        model.other = pyo.Constraint(expr=sum(model.drive[arc] for arc in both_ways) <= len(arcs) - 1)
    by_highs.unused = pyo.Var()
    results = [rp.solve_model(instance, model) for model in (by_pricing, by_highs)]
    assert [result.method for result in results] == ["branch-and-price", "milp"]
    assert results[0].objective == pytest.approx(results[1].objective) and "listed routes" not in results[0].statistics


def test_an_objective_on_times_and_on_variables_of_ones_own():
    instance, reports = case("vrptw", 1)
    model = rp.formulate(instance)
    model.last = pyo.Var()
    model.latest = pyo.Constraint(model.STOPS, rule=lambda model, i: model.last >= model.start[i])
    model.cost.set_value(model.last + 20 * model.vehicles_used)
    starts = [[visit.start for day in each.timetables for visit in day.visits[:-1]] for each in reports.values()]
    best = min(max(times) + 20 * len(routes) for times, routes in zip(starts, reports, strict=True))
    result = rp.solve_model(instance, model)
    assert (result.status, result.objective, result.vehicles_bound) == ("optimal", pytest.approx(best), None)
    assert_holds_a_solution(model, result, model.cost)
    model.cost.set_sense(pyo.maximize)
    with pytest.raises(rp.InputError, match="nothing holds last back"):
        rp.solve_model(instance, model)


def small(problem):
    if "vrprdl" in problem:
        return roaming(problem)
    instance = rp.generate(problem, 4, 1)
    if problem == "ss-vrptw-cr":
        return instance.replace(vehicles=2, sites=instance.sites[:2], wait_multiple=instance.day_length // 3)
    return instance


@pytest.mark.parametrize("problem", ["vrptw", "chance-vrptw", "vrprdl", "mttoptw", "ptsptw", "ss-vrptw-cr", "vrpsd"])
def test_a_start_is_the_first_plan_unless_the_model_forbids_it(problem):
    instance, plans = small(problem), []
    best, model = rp.solve(instance), rp.formulate(instance)
    model.unused = pyo.Var(bounds=(0, 1))
    result = rp.solve_model(instance, model, start=best, trace=lambda *step: plans.append(step))
    first = next(details for event, details in plans if event != "stage")
    assert abs(first["cost"]) == pytest.approx(best.objective)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best.objective))
    choices = model.before if problem == "ptsptw" else model.drive
    ones = [variable for variable in choices.values() if variable.value > 0.5]
    zeros = [variable for variable in choices.values() if variable.value < 0.5]
    model.another = pyo.Constraint(expr=sum(ones) - sum(zeros) <= len(ones) - 1)
    assert rp.solve_model(instance, model, start=result).routes != result.routes


def test_branch_and_price_keeps_an_allowed_start_when_stopped():
    instance, reports = case("vrptw", 0)
    model, start = rp.formulate(instance), max(reports, key=len)
    model.many = pyo.Constraint(expr=model.vehicles_used >= 5)
    result = rp.solve_model(instance, model, start=start, work_limit=0)
    assert sorted(map(tuple, result.routes)) == list(start)
    assert_holds_a_solution(model, result, model.cost)
    assert rp.solve_model(instance, model, start=min(reports, key=len), work_limit=0).routes is None


@pytest.mark.parametrize("toll", [0, 25])
def test_an_order_of_ones_own_in_a_probabilistic_tour(toll):
    instance = rp.generate("ptsptw", 5, 1)
    first, *_, last = rp.solve(instance).routes[0]
    model, (low, high) = rp.formulate(instance), sorted((first, last))
    model.reversed_ends = pyo.Constraint(expr=model.before[low, high] == int(last < first))
    model.cost.set_value(model.cost.expr + toll * sum(model.before.values()))
    tours = [tour for tour in permutations(range(1, 6)) if tour.index(last) < tour.index(first)]
    rising = [sum(i < j for i, j in combinations(tour, 2)) for tour in tours]
    best = min(rp.check(instance, [tour]).objective + toll * count for tour, count in zip(tours, rising, strict=True))
    result = rp.solve_model(instance, model)
    assert (result.method, result.status, result.objective) == ("l-shaped", "optimal", pytest.approx(best))
    assert pyo.value(model.cost) == pytest.approx(best)
    assert all(row.slack() > -1e-9 for row in model.component_data_objects(pyo.Constraint))


@pytest.mark.parametrize("way", ["row", "cut", "own variable", "own objective"])
def test_a_closed_waiting_site(way):
    instance = small("ss-vrptw-cr")
    model, site = rp.formulate(instance), rp.solve(instance).routes[0][0]
    model.open = pyo.Var(domain=pyo.Binary)
    model.shut = pyo.Constraint(expr=model.open <= 0.5)
    closed = sum(model.visit[site, :]) <= (model.open if way == "own variable" else 0)
    if way != "cut":
        model.closed = pyo.Constraint(expr=closed)
    if way == "own objective":
        model.cost.set_value(model.cost.expr + model.open)
    result = rp.solve_model(instance, model, cuts=(lambda model: [closed]) if way == "cut" else None)
    best = rp.solve(instance.replace(sites=[other for other in instance.sites if other != site]))
    assert result.method == ("l-shaped" if way == "own objective" else "enumeration")
    assert (result.status, result.objective) == ("optimal", pytest.approx(best.objective))
    assert model.rejections.value == pytest.approx(best.objective)
    model.busy = pyo.Constraint(expr=sum(model.wait.values()) >= 1)
    assert rp.solve_model(instance, model, cuts=lambda model: [closed]).objective == pytest.approx(best.objective)
    model.needed = pyo.Constraint(expr=sum(model.visit[site, :]) == 1)
    assert rp.solve_model(instance, model, cuts=lambda model: [closed]).status == "infeasible"


@pytest.mark.parametrize("rule", RULES)
def test_every_recourse_rule_has_a_model_that_any_solver_can_take(rule, tmp_path):
    instance = roaming("stochastic-vrprdl", recourse=rule)
    rp.export(instance, tmp_path / "model.lp")
    highs, model, best = highspy.Highs(), rp.formulate(instance), rp.solve(instance)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(best.objective)
    model.fewer = pyo.Constraint(expr=sum(model.drive[arc] for arc in arcs_of(model, best.routes)) <= 1)
    by_pricing = rp.solve_model(instance, model)
    assert_holds_a_solution(model, by_pricing, model.cost)
    model.unused = pyo.Var()
    by_highs = rp.solve_model(instance, model)
    assert (by_pricing.method, by_highs.method, by_highs.status) == ("branch-and-price", "milp", "optimal")
    assert by_pricing.objective == pytest.approx(by_highs.objective)


def test_routes_that_are_too_many_to_list(monkeypatch, tmp_path):
    monkeypatch.setattr(route_model, "MOST_ROUTES", 2)
    instance = roaming("stochastic-vrprdl")
    with pytest.raises(rp.InputError, match="too many to list"):
        rp.export(instance, tmp_path / "model.lp")
    with pytest.warns(UserWarning, match="only a lower bound"):
        model = rp.formulate(instance)
    for method in ("branch-and-price", "l-shaped"):
        result = rp.solve_model(instance, model, cuts=(lambda model: []) if method == "l-shaped" else None)
        assert (result.method, result.objective) == (method, pytest.approx(rp.solve(instance).objective))
        assert_holds_a_solution(model, result, model.cost)


@pytest.mark.parametrize(
    ("problem", "variable"),
    [
        ("ptsptw", lambda model: model.lateness[1]),
        ("ptsptw", lambda model: model.drive[1, 2]),
        ("ss-vrptw-cr", lambda model: model.rejections),
        ("stochastic-vrprdl", lambda model: model.day[0].missed[1]),
    ],
)
def test_the_second_stage_is_not_the_users_to_change(problem, variable):
    instance = roaming(problem, recourse="optimal") if "vrprdl" in problem else small(problem)
    model = rp.formulate(instance)
    with pytest.raises(rp.InputError, match=r"cuts: .* belongs to the second stage"):
        rp.solve_model(instance, model, cuts=lambda model: [variable(model) <= 0.5])
    model.mine = pyo.Constraint(expr=variable(model) <= 0.5)
    with pytest.raises(rp.InputError, match="belongs to the second stage"):
        rp.solve_model(instance, model)
    model.mine.deactivate()
    model.cost.set_value(-variable(model))
    with pytest.raises(rp.InputError, match="only as the instance's whole expected cost"):
        rp.solve_model(instance, model)
