"""The engines on models that have nothing to do with routing, against brute force."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.engines.branch_and_cut import branch_and_cut
from routeproof.algorithms.engines.column_and_row import column_and_row
from routeproof.algorithms.engines.l_shaped import ClassicCuts, l_shaped
from routeproof.algorithms.engines.matrix import Matrix
from routeproof.algorithms.engines.milp import solve_milp
from routeproof.algorithms.engines.mixed import DecisionSearch, MixedTree, completed
from routeproof.algorithms.engines.programme import Programme
from routeproof.algorithms.engines.search import Search, Value, common_step

ITEMS = range(6)


class Cover:
    """Choose items of enough weight at the least price. The model knows neither the surcharge nor the ban."""

    def __init__(self, seed, surcharge=0.0, banned=0.0, scale=1.0):
        rng = np.random.default_rng(seed)
        self.prices, self.weights, self.needed = scale * rng.uniform(1, 9, 6), rng.integers(1, 9, 6), rng.integers(40)
        choices = list(product((0, 1), repeat=6))
        self.surcharges = {choice: surcharge * rng.random() for choice in choices}
        self.banned = {choice for choice in choices if rng.random() < banned}
        self.optimum = min(map(self.cost, choices))
        model = self.model = pyo.ConcreteModel()
        model.x, model.theta = pyo.Var(ITEMS, domain=pyo.Binary), pyo.Var(bounds=(0, None))
        model.cost = pyo.Objective(expr=sum(self.prices[k] * model.x[k] for k in ITEMS) + model.theta)
        model.enough = pyo.Constraint(expr=sum(int(self.weights[k]) * model.x[k] for k in ITEMS) >= int(self.needed))
        self.search = Search(self.evaluate)

    def cost(self, choice):
        allowed = self.weights @ choice >= self.needed and choice not in self.banned
        return self.prices @ choice + self.surcharges[choice] if allowed else math.inf

    def evaluate(self, choice):
        cost = self.cost(choice)
        return Value(cost if cost < math.inf else None)

    def read(self, point):
        return tuple(round(point(self.model.x[k])) for k in ITEMS)

    def assert_solved(self):
        assert self.search.closed
        assert self.search.upper == pytest.approx(self.optimum)


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.sampled_from([0, 5]), st.sampled_from([0, 0.5, 1]), st.sampled_from([1, 1e9]))
def test_the_evaluator_has_the_last_word_when_the_model_knows_too_little(seed, surcharge, banned, scale):
    tree, highs = (Cover(seed, surcharge, banned, scale) for _ in range(2))
    branch_and_cut(tree.model, [], tree.read, tree.search)
    solve_milp(highs.model, highs.read, highs.search)
    tree.assert_solved()
    highs.assert_solved()


@settings(max_examples=25)
@given(st.integers(0, 2**32))
def test_classic_cuts_give_the_optimum_and_cut_off_no_plan(seed):
    toy, events = Cover(seed, surcharge=20), []
    toy.search.trace = lambda event, details: events.append(details if event == "cut" else None)
    cuts = ClassicCuts(list(toy.model.x.values()), [toy.model.theta], lambda point: toy.surcharges[toy.read(point)])
    l_shaped(toy.model, [], [cuts], toy.read, toy.search)
    toy.assert_solved()
    assert any(events) == (toy.optimum < math.inf)
    for cut, (choice, surcharge) in product(filter(None, events), toy.surcharges.items()):
        values = {toy.model.x[k].name: choice[k] for k in ITEMS} | {"theta": surcharge}
        assert sum(factor * values[name] for name, factor in cut["terms"]) >= cut["lower"] - 1e-9


def test_a_plan_below_a_proven_bound_is_an_error_and_never_a_result():
    search = Search(Value)
    search.raise_bound(2.0)
    with pytest.raises(RuntimeError, match="beats the bound"):
        search.offer(1.0)


@pytest.mark.parametrize(("proven", "reported"), [(6.01, 6.1), (6.1 + 1e-8, 6.1), (6.1 - 1e-8, 6.1), (8.95, 9.0)])
def test_a_bound_is_rounded_up_to_the_step_but_never_by_noise(proven, reported):
    search = Search(Value, step=common_step([0.3, 1.2, math.inf]))
    search.offer(9.0)
    search.raise_bound(proven)
    assert search.bound == pytest.approx(reported, abs=1e-12)


class Loss(NamedTuple):
    item: int


class RobustCover(Cover):
    """The weight must suffice even if any one item is lost."""

    def cost(self, choice):
        return super().cost(choice) if self.weights @ choice - max(self.weights * choice) >= self.needed else math.inf

    def add_scenarios(self, point):
        model, choice = self.model, self.read(point)
        lost = int(np.argmax(self.weights * choice))
        if self.cost(choice) < math.inf or hasattr(model, f"without_{lost}"):
            return []
        block = pyo.Block(concrete=True)
        model.add_component(f"without_{lost}", block)
        block.left = pyo.Var(bounds=(self.needed, 100))
        block.counted = pyo.Constraint(expr=block.left == sum(self.weights[k] * model.x[k] for k in ITEMS if k != lost))
        return [Loss(lost)]


@pytest.mark.parametrize("seed", range(6))
def test_column_and_row_adds_only_some_scenarios(seed):
    toy = RobustCover(seed)
    column_and_row(toy.model, toy, toy.read, toy.search)
    toy.assert_solved()
    assert toy.search.statistics["masters"] <= toy.search.statistics["scenarios"] + 1


@pytest.mark.parametrize("accepted", [True, False])
def test_fixed_integers_do_not_close_a_node_whose_continuous_variables_matter(accepted):
    model = pyo.ConcreteModel()
    model.on, model.amount = pyo.Var(domain=pyo.Binary), pyo.Var(bounds=(1, 5))
    model.only_if_on = pyo.Constraint(expr=model.amount <= 1e7 * model.on)
    model.cost = pyo.Objective(expr=10 * model.on + model.amount)
    search = DecisionSearch()
    programme = Programme.of(Matrix.of(model, search))

    def decision_at(point):
        decision = completed(programme, point.values, search)
        return decision if accepted else decision._replace(objective=None)

    MixedTree(programme.matrix(search), [], decision_at).run()
    assert (search.closed, search.bound) == (accepted, pytest.approx(11))
