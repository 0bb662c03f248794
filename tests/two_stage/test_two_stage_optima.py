"""`solve_two_stage` and `solve_robust` against extensive forms, brute force and published optima."""

import json
import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product

import numpy as np
import pyomo.environ as pyo
import pytest
import routeproof as rp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from .random_models import RandomModel
from .textbook import FARMER, LOCATION, YIELDS, farm, market, shipping, sites, surges

SEEDS, SPREADS = st.integers(0, 2**32), st.sampled_from([0, 6])


def assert_agrees(toy, solve, worst):
    """The status and the optimum, and that the first stage left in the model is worth just that."""
    optimum, model = toy.optimum(worst), toy.model()
    assume(not math.isnan(optimum))
    if optimum == -math.inf:
        with pytest.raises(rp.InputError, match=r"unbounded: nothing holds x\[\d\]"):
            solve(model)
        return
    result, values = solve(model), [variable.value for variable in model.x.values()]
    if optimum == math.inf:
        assert (result.status, result.objective, set(values)) == ("infeasible", None, {None})
    else:
        # Where costs of a million cancel to 0, doubles may not reach a proof to 1e-6.
        blurred = toy.money > 1e4 and abs(optimum) < 1 and result.status == "feasible"
        close = pytest.approx(optimum, rel=1e-6, abs=1e-9 * toy.money if blurred else 1e-6)
        assert (result.objective, result.bound) == (close, close) and (blurred or result.status == "optimal")
        assert toy.optimum(worst, first_stage=values) == pytest.approx(optimum, abs=1e-4 * toy.money)


@settings(max_examples=60)
@given(SEEDS, st.booleans(), SPREADS)
def test_l_shaped_agrees_with_the_extensive_form(seed, integer, spread):
    toy = RandomModel(seed, integer, integer, spread)
    assert_agrees(
        toy, lambda model: rp.solve_two_stage(model, toy.second_stage, toy.scenarios, toy.probabilities), False
    )


@settings(max_examples=35)
@given(SEEDS, st.booleans(), SPREADS, st.booleans())
def test_column_and_row_agrees_with_the_extensive_form(seed, integer, spread, listed):
    toy = RandomModel(seed, integer, False, spread)

    def adversary(model):
        values = [variable.value for variable in model.x.values()]
        return max(toy.scenarios, key=lambda scenario: toy.optimum(True, [scenario], values))

    uncertainty = {"scenarios": toy.scenarios} if listed else {"adversary": adversary}
    assume(listed or toy.optimum(True) > -math.inf)  # this adversary cannot tell one unbounded scenario from another
    assert_agrees(toy, lambda model: rp.solve_robust(model, toy.second_stage, **uncertainty), True)


@settings(max_examples=20)
@given(SEEDS, st.booleans(), SPREADS)
def test_our_extensive_forms_take_any_variables(seed, worst, spread):
    toy = RandomModel(seed, True, False, spread)
    solve = rp.solve_robust if worst else partial(rp.solve_two_stage, probabilities=toy.probabilities)
    assert_agrees(toy, lambda model: solve(model, toy.second_stage, toy.scenarios, method="milp"), worst)


@pytest.mark.parametrize("method", ["l-shaped", "milp"])
def test_the_farmer(method):
    model = farm()
    before = list(model.component_map())
    result = rp.solve_two_stage(model, market, YIELDS, method=method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(FARMER))
    assert [acres.value for acres in model.acres.values()] == pytest.approx([170, 80, 250])
    assert list(model.component_map()) == before
    assert json.loads(json.dumps(result.to_dict()))["name"] == "farm"


@pytest.mark.parametrize("big", [800, 1e7, 1e9])
@pytest.mark.parametrize("method", ["column-and-row", "milp"])
def test_robust_location_whatever_its_big_m(method, big):
    result = rp.solve_robust(sites(big), shipping, surges(), method=method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(LOCATION))


@pytest.mark.parametrize("big", [1e7, 1e9])
def test_a_big_m_does_not_leak_into_a_continuous_first_stage(big):
    optimum = rp.solve_two_stage(sites(), shipping, surges(), method="milp").objective
    result = rp.solve_two_stage(sites(big), shipping, surges())
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


def stock(domain=pyo.NonNegativeReals):
    model = pyo.ConcreteModel()
    model.order = pyo.Var(domain=domain)
    model.buying = pyo.Objective(expr=3 * model.order)
    return model


def sales(block, model, scenario):
    demand, salvage, penalty = scenario
    block.short, block.left = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    block.balance = pyo.Constraint(expr=model.order + block.short - block.left == demand)
    block.cost = pyo.Expression(expr=penalty * block.short - salvage * block.left)


@pytest.mark.parametrize("penalty", [8, 1e9])
@pytest.mark.parametrize("domain", [pyo.NonNegativeReals, pyo.Reals, pyo.Integers])
def test_a_newsvendor_whose_scenarios_are_unbounded_one_by_one(domain, penalty):
    """Some salvage prices exceed the cost, so only their mean holds the order back. There are more than 100 groups."""
    rng = np.random.default_rng(0)
    demand, salvage = rng.uniform(0, 100, 130), rng.uniform(0, 5, 130)
    orders = (np.arange(102.0) if domain is pyo.Integers else demand)[:, None]
    costs = 3 * orders + penalty * np.maximum(demand - orders, 0) - salvage * np.maximum(orders - demand, 0)
    result = rp.solve_two_stage(stock(domain), sales, [(*each, penalty) for each in zip(demand, salvage, strict=True)])
    assert (result.status, result.objective) == ("optimal", pytest.approx(costs.mean(axis=1).min()))


@pytest.mark.parametrize("method", ["column-and-row", "milp"])
@pytest.mark.parametrize("penalty", [1e6, 1e12])
def test_a_small_cost_does_not_vanish_beside_a_huge_one(penalty, method):
    def fee_and_penalty(block, model, fee):
        block.short = pyo.Var(bounds=(0, None))
        block.enough = pyo.Constraint(expr=model.order + block.short >= 1)
        block.cost = fee + penalty * block.short

    model = stock()
    model.buying.deactivate()
    result = rp.solve_robust(model, fee_and_penalty, [1, 2], method=method)
    assert result.objective == pytest.approx(2) and result.bound <= 2


def test_a_scenario_of_probability_zero_costs_nothing_but_must_be_feasible():
    def at_least(block, model, demand):
        block.windfall = pyo.Var(bounds=(0, None if demand > 5 else 0))
        block.enough = pyo.Constraint(expr=model.order >= demand)
        block.cost = -block.windfall

    for method in ("l-shaped", "milp"):
        assert rp.solve_two_stage(stock(), at_least, [1, 7], [1, 0], method).objective == pytest.approx(21)


def test_a_reference_to_the_first_stage_is_no_variable_of_the_second():
    def through_a_reference(block, model, demand):
        block.order = pyo.Reference(model.order)
        block.enough = pyo.Constraint(expr=block.order[None] >= demand)
        block.cost = 0

    assert rp.solve_two_stage(stock(), through_a_reference, [2]).objective == pytest.approx(6)


@pytest.mark.parametrize("solve", [rp.solve_two_stage, rp.solve_robust])
@pytest.mark.parametrize("threads", [False, True])
def test_a_stopped_search_keeps_a_valid_bound(solve, threads):
    whole = solve(sites(), shipping, surges())
    with ThreadPoolExecutor(2) as pool:
        for share in (0.05, 0.4, 0.6, 0.8, 0.95):
            limit = share * whole.statistics["work"]
            result = solve(sites(), shipping, surges(), work_limit=limit, executor=pool if threads else None)
            assert result.stopped == "work limit" and result.status in ("feasible", "unknown")
            assert (result.bound or 0) - 1e-6 <= whole.objective <= (result.objective or math.inf) + 1e-6
    assert result.bound > whole.objective / 2


def test_progress_and_trace_follow_the_search():
    seen, steps = [], []
    result = rp.solve_robust(sites(), shipping, surges(), progress=seen.append, trace=lambda *step: steps.append(step))
    assert seen[-1].objective == result.history[-1][1] == result.objective
    assert {event for event, _ in steps} == {"bound", "master", "scenario", "solution"}
    assert rp.solve_two_stage(farm(), market, YIELDS, time_limit=0).stopped == "time limit"


def test_other_processes_do_the_same_work():
    alone = rp.solve_two_stage(sites(), shipping, surges())
    with rp.Workers(1) as workers:
        shared = rp.solve_two_stage(sites(), shipping, surges(), executor=workers)
    assert (shared.status, shared.objective) == ("optimal", pytest.approx(alone.objective))


class Table:
    """A recourse that is only a table of random costs, some of them missing."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.prices, self.costs = rng.uniform(-3, 9, 4), rng.uniform(-5, 30, (2, 2, 2, 2, 2))
        self.costs[rng.random(self.costs.shape) < rng.choice([0, 0.3, 0.9])] = math.inf
        self.calls = 0
        model = self.model = pyo.ConcreteModel()
        model.x, model.spare = pyo.Var(range(4), domain=pyo.Binary), pyo.Var(bounds=(0, None))
        model.enough = pyo.Constraint(expr=model.spare >= 2.5 - sum(model.x.values()))
        model.first = pyo.Objective(expr=sum(self.prices[k] * model.x[k] for k in range(4)) + 4 * model.spare)

    def recourse(self, model, scenario):
        self.calls += 1
        assert model.spare.value is None
        cost = self.costs[tuple(variable.value for variable in model.x.values())][scenario]
        return None if cost == math.inf else cost

    def optimum(self, allowed=lambda x: True):
        choices = filter(allowed, product((0, 1), repeat=4))
        return min(self.prices @ x + 4 * max(0, 2.5 - sum(x)) + self.costs[x] @ [0.25, 0.75] for x in choices)

    def solve(self, **settings):
        settings |= {"recourse": self.recourse, "floor": -5, "linking": self.model.x}
        result = rp.solve_two_stage(self.model, scenarios=[0, 1], probabilities=[0.25, 0.75], **settings)
        assert result.status in ("optimal", "infeasible")
        return math.inf if result.objective is None else result.objective


@settings(max_examples=12)
@given(SEEDS)
def test_a_recourse_given_as_a_function(seed):
    toy = Table(seed)
    assert toy.solve() == pytest.approx(toy.optimum())
    assert toy.solve(cuts=lambda model, _: [model.x[0] == model.x[1]]) == pytest.approx(
        toy.optimum(lambda x: x[0] == x[1])
    )


def test_a_users_own_optimality_cut_saves_calls():
    plain, helped = Table(4), Table(4)
    for toy in (plain, helped):
        toy.costs = toy.costs.clip(max=30)
        toy.costs[1] += 100
    assert plain.solve() == pytest.approx(plain.optimum())
    assert helped.solve(cuts=lambda model, expected: [expected >= 100 * model.x[0] - 5]) == pytest.approx(
        plain.optimum()
    )
    assert helped.calls < plain.calls


def test_server_location(shared):
    data = json.loads((shared / "data" / "sslp" / "sslp_5_25_50.json").read_text(encoding="utf-8"))
    model, servers = pyo.ConcreteModel(), range(len(data["fixed_cost"]))
    model.open = pyo.Var(servers, domain=pyo.Binary)
    model.opening = pyo.Objective(expr=sum(data["fixed_cost"][j] * model.open[j] for j in servers))

    def assignment(block, model, present):
        clients = np.flatnonzero(present).tolist()
        block.y, block.over = pyo.Var(clients, servers, domain=pyo.Binary), pyo.Var(servers, bounds=(0, None))
        block.once = pyo.Constraint(clients, rule=lambda block, i: sum(block.y[i, j] for j in servers) == 1)
        load = {j: sum(data["demand"][i][j] * block.y[i, j] for i in clients) - block.over[j] for j in servers}
        block.fits = pyo.Constraint(servers, rule=lambda block, j: load[j] <= data["capacity"] * model.open[j])
        revenue = sum(data["revenue"][i][j] * block.y[i, j] for i, j in block.y)
        block.cost = data["penalty"] * sum(block.over.values()) - revenue

    result = rp.solve_two_stage(model, assignment, data["present"])
    assert (result.status, result.objective) == ("optimal", pytest.approx(-121.6))


@pytest.mark.parametrize("solve", [rp.solve_two_stage, rp.solve_robust])
@pytest.mark.parametrize("big_m", [1e7, 1e8, 1e9])
@pytest.mark.parametrize("seed", range(6))
def test_a_big_m_lets_nothing_through_a_closed_site(solve, big_m, seed):
    rng = np.random.default_rng(seed)
    fixed, prices = rng.integers(5, 9, 4), rng.integers(1, 4, (3, 4))
    reaches = (rng.random((3, 4)) < 0.3) | np.eye(3, 4, dtype=bool)

    def supply(block, model, day):
        able = np.flatnonzero(reaches[day]).tolist()
        block.sent = pyo.Var(able, bounds=(0, None))
        block.enough = pyo.Constraint(expr=sum(block.sent.values()) == 1)
        block.if_open = pyo.Constraint(able, rule=lambda block, i: block.sent[i] <= big_m * model.open[i])
        block.cost = sum(float(prices[day, i]) * block.sent[i] for i in able)

    def cost(is_open):
        days = np.where(reaches & is_open, prices, math.inf).min(axis=1)
        return fixed @ is_open + (days.max() if solve is rp.solve_robust else days.mean())

    model = pyo.ConcreteModel()
    model.open = pyo.Var(range(4), domain=pyo.Binary)
    model.opening = pyo.Objective(expr=sum(float(fixed[i]) * model.open[i] for i in range(4)))
    optimum = min(cost(np.array(is_open)) for is_open in product((False, True), repeat=4))
    result = solve(model, supply, range(3))
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("solve", [rp.solve_two_stage, rp.solve_robust])
@pytest.mark.parametrize(("most", "big_m"), [(1e7, 1), (1e7, 1e6), (None, 1e6), (None, 1e7)])
@pytest.mark.parametrize("seed", range(6))
def test_small_amounts_count_beside_generous_bounds_and_penalties(solve, most, big_m, seed):
    rng = np.random.default_rng(seed)
    fixed, prices, demands = 1 + rng.random(4), 1 + rng.random((3, 4, 3)), rng.integers(0, 4, (3, 3)) / 1024
    prices[rng.random(prices.shape) < 0.3] = penalty = 1e5

    def supply(block, model, day):
        block.sent, block.short = pyo.Var(range(4), range(3), bounds=(0, most)), pyo.Var(range(3), bounds=(0, most))
        block.rows = pyo.ConstraintList()
        for j in range(3):
            block.rows.add(sum(block.sent[:, j]) + block.short[j] == demands[day, j])
        for i in range(4):
            block.rows.add(sum(block.sent[i, :]) <= big_m * model.open[i])
        block.cost = sum(prices[day][arc] * block.sent[arc] for arc in block.sent) + penalty * sum(block.short[:])

    def cost(is_open):
        days = (prices[:, is_open].min(axis=1, initial=penalty) * demands).sum(axis=1)
        return fixed @ is_open + (days.max() if solve is rp.solve_robust else days.mean())

    model = pyo.ConcreteModel()
    model.open = pyo.Var(range(4), domain=pyo.Binary)
    model.opening = pyo.Objective(expr=sum(fixed[i] * model.open[i] for i in range(4)))
    optimum = min(cost(np.array(is_open)) for is_open in product((False, True), repeat=4))
    result = solve(model, supply, range(3), method="milp")
    assert result.bound <= optimum + 1e-6 and result.objective == pytest.approx(optimum)
