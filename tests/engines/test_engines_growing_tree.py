"""Column-and-row generation in one tree, on a model that has nothing to do with routing."""

import math

import numpy as np
import pyomo.environ as pyo
from routeproof.algorithms.engines.growing_tree import GrowingTree

from .test_engines_on_toy_models import ITEMS, Loss, RobustCover


class GrowingCover(RobustCover):
    def worst_cases(self, point):
        model, choice = self.model, self.read(point)
        if self.cost(choice) < math.inf:
            return []
        if (lost := int(np.argmax(self.weights * choice))) not in model.scenario:
            block, left = model.scenario[lost], sum(self.weights[k] * model.x[k] for k in ITEMS if k != lost)
            block.left = pyo.Var(bounds=(self.needed, 100))
            block.counted = pyo.Constraint(expr=block.left == left)
        return [(Loss(lost), model.scenario[lost])]


def test_scenarios_join_a_running_tree_whose_objective_has_a_constant():
    scenarios = 0
    for seed in range(25):
        toy = GrowingCover(seed)
        toy.model.scenario = pyo.Block(pyo.Any)
        toy.model.cost.set_value(toy.model.cost.expr - 7)
        toy.surcharges, toy.optimum = dict.fromkeys(toy.surcharges, -7), toy.optimum - 7
        GrowingTree(toy.model, toy, [], toy.read, toy.search).run()
        toy.assert_solved()
        scenarios += toy.search.statistics["scenarios"]
    assert scenarios >= 15
