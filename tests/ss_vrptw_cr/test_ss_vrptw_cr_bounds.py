"""No bound or cut removes a plan."""

from collections import defaultdict
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.engines.l_shaped import optimality_cut
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.algorithms.solve import solve
from routeproof.algorithms.ss_vrptw_cr import enumeration
from routeproof.algorithms.ss_vrptw_cr.costing import HOME, Costing
from routeproof.algorithms.ss_vrptw_cr.expansion import EXHAUSTED, explore
from routeproof.algorithms.ss_vrptw_cr.master import time_indexed_master, useful_arcs
from routeproof.algorithms.ss_vrptw_cr.multipliers import Lagrangian, tune_multipliers
from routeproof.algorithms.ss_vrptw_cr.partial import completions_of, new_partial
from routeproof.algorithms.ss_vrptw_cr.prefix_cuts import PrefixCuts
from routeproof.algorithms.ss_vrptw_cr.tree import new_tree
from routeproof.algorithms.ss_vrptw_cr.visit_bound import bound_visits
from routeproof.instances.plan import Plan
from routeproof.models.catalog import evaluate, formulate

from .waiting_cases import all_plans, line_instance, some_plans, tiny_instance

SEEDS = st.integers(0, 10**6)


def random_multipliers(costing, seed):
    day, rng = costing.data, np.random.default_rng(seed)
    multipliers = rng.choice([0, 0, 0.3, 1], len(day.requests)) * rng.integers(2)
    on_load = float(rng.choice([0, 0.2, 0.5, 3])) if np.isfinite(day.capacity) else 0.0
    rewards = 1 - multipliers - on_load * day.requests["demand"]
    visit_bounds = np.zeros((len(day.sites), day.horizon + 1, day.horizon // day.multiple + 1))
    bound_visits(day, rewards, costing.space.no_policy, costing.space.values, visit_bounds, np.zeros(1, np.int8))
    constants = np.append(np.cumsum((multipliers * day.requests["probability"])[::-1])[::-1], 0)
    constant = constants[0] + (on_load and on_load * day.fleet * day.capacity)
    return Lagrangian(rewards, constants, rng.choice([0, 0.2], len(day.sites)), visit_bounds, on_load, constant)


def plans_within_the_day(instance):
    return all_plans(instance.replace(horizon=instance.day_length))


def visit_bound(costing, lagrangian, routes):
    visits = costing.visits(routes)
    steps = (visits["leave"] - visits["arrive"]) // costing.data.multiple
    return lagrangian.constant + lagrangian.visit_bounds[visits["site"], visits["arrive"], steps].sum()


def drives_of(costing, routes):
    """The timed drives of a plan: the starts, and then in the order in which their sites are reached."""
    visits = costing.visits(routes)
    onward = [site for route in routes for site, _ in [*route[1:], (HOME, 0)]]
    later = sorted(zip(*(visits[field].tolist() for field in ("arrive", "site", "leave")), onward, strict=True))
    return [(HOME, 1, route[0][0]) for route in routes] + [drive[1:] for drive in later]


@pytest.mark.parametrize("recourse", ["return", "direct"])
@settings(max_examples=40)
@given(seed=SEEDS)
def test_the_lagrangian_visit_bound_holds_for_every_plan(recourse, seed):
    instance = tiny_instance(seed, recourse=recourse)
    costing = Costing(instance)
    lagrangian = random_multipliers(costing, seed)
    for plan in some_plans(instance.replace(horizon=instance.day_length), 20):
        accepted = instance.expected_requests - evaluate(instance, plan).objective
        assert visit_bound(costing, lagrangian, costing.routes(plan)) >= accepted - 1e-9


@pytest.mark.parametrize("room", [1, 7, 10_000], ids=["depth first", "mixed", "best first"])
@settings(max_examples=50)
@given(seed=SEEDS, share=st.sampled_from([-1, 0.71, 0.999]))
def test_the_enumeration_meets_every_plan_above_its_target_once(room, seed, share):
    instance = tiny_instance(seed)
    costing, search = Costing(instance), PlanSearch(partial(evaluate, instance))
    worths = [costing.requests - costing.rejections(costing.routes(plan)) for plan in plans_within_the_day(instance)]
    target, day, lagrangian = share * max(worths) - 1e-7, costing.data, random_multipliers(costing, seed)
    completions, tree, begun = completions_of(day, lagrangian, search), new_tree(day, room, 100.0), new_partial(day)
    met, arguments = (
        [],
        (day, lagrangian, completions, tree, begun, costing.space, costing.states, target, 10**6, search.halt),
    )
    while (count := explore(*arguments)[0]) != EXHAUSTED:
        met.append(costing.worth(begun.visits[:count], len(day.requests), lagrangian.rewards))
    assert sorted(met) == pytest.approx(sorted(worth for worth in worths if worth > target))


@settings(max_examples=40)
@given(seed=SEEDS)
def test_the_master_keeps_every_plan_and_no_prefix_overstates_its_loss(seed):
    instance = tiny_instance(seed)
    costing, search = Costing(instance), PlanSearch(partial(evaluate, instance))
    lagrangian = random_multipliers(costing, seed)
    completions = completions_of(costing.data, lagrangian, search)
    waits, drives = useful_arcs(costing, lagrangian, completions, search)
    plans = [costing.routes(plan) for plan in some_plans(instance.replace(horizon=instance.day_length), 20)]
    assert drives >= {drive for routes in plans for drive in drives_of(costing, routes)}
    if drives:
        cuts = PrefixCuts(
            time_indexed_master(costing, lagrangian, waits, drives), costing, lagrangian, completions, search
        )
        for routes in plans:
            loss = visit_bound(costing, lagrangian, routes) - (costing.requests - costing.rejections(routes))
            whole = drives_of(costing, routes)
            assert all(cuts.shortfall(whole[:length]) <= loss + 1e-9 for length in range(len(routes), len(whole)))
            assert cuts.shortfall(whole) == pytest.approx(loss, abs=1e-9)


def test_cut_37_of_the_paper_cuts_off_the_optimum_and_the_corrected_cut_does_not():
    instance = line_instance([(1, 5, 5, 0.5), (2, 20, 20, 0.5)], wait_multiple=10, vehicles=1)
    first, best = Plan(routes=[[1]], waits=[[10]]), Plan(routes=[[1, 2]], waits=[[10, 10]])
    cost, optimum = evaluate(instance, first).objective, evaluate(instance, best).objective
    assert (cost, optimum) == (0.5, 0.0)
    model = formulate(instance)
    at_first = [model.drive[-1, 1, 0], model.drive[1, -1, 0], model.wait[1, 10, 0]]
    at_best = [model.drive[-1, 1, 0], model.drive[1, 2, 0], model.drive[2, -1, 0], *model.wait[:, 10, 0]]
    values = defaultdict(float, {id(variable): 1.0 for variable in at_best} | {id(model.rejections): optimum})

    def holds_at_best(ones, zeros):
        cut = optimality_cut("classic", [model.rejections], cost, ones, zeros)
        return sum(factor * values[id(variable)] for variable, factor in cut.terms) >= cut.lower

    # (37) has only the variables at 1, among the waits and the arcs between sites.
    assert not holds_at_best([model.wait[1, 10, 0]], [])
    binaries = [*model.drive.values(), *model.wait.values()]
    assert holds_at_best(at_first, [variable for variable in binaries if id(variable) not in map(id, at_first)])


def crowded_instance(seed):
    """Far more demand than the vehicles have room for."""
    instance = tiny_instance(seed, capacity=1, vehicles=1 + seed % 2)
    rng = np.random.default_rng(seed)
    requests = [dict(each) | {"demand": rng.choice([0, 0.5, 1, 1]), "probability": 0.8} for each in instance.requests]
    return instance.replace(requests=requests, sites=instance.sites[:3])


def test_where_capacity_binds_the_bound_uses_it_and_keeps_the_optimum(monkeypatch):
    monkeypatch.setattr(enumeration, "UNTUNED_NODES", 0)
    monkeypatch.setattr("routeproof.algorithms.ss_vrptw_cr.multipliers._rounds", lambda data: 30)
    fired = 0
    for seed in range(16):
        instance = crowded_instance(seed)
        optimum = min(evaluate(instance, plan).objective for plan in all_plans(instance))
        search = PlanSearch(partial(evaluate, instance))
        tune_multipliers(Costing(instance), search, cuts=True)
        assert search.bound <= optimum + 1e-9
        # No bound that ignores the capacity can exceed the optimum without one.
        fired += search.bound > solve(instance.replace(capacity=None)).objective + 0.01
        for method in ("enumeration", "l-shaped"):
            result = solve(instance, method, options={"warm_start": False})
            assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-6))
    assert fired >= 5
