"""Models with published optima."""

from itertools import combinations

import numpy as np
import pyomo.environ as pyo

FARMER, LOCATION = -108_390, 33_680  # Birge and Louveaux, chapter 1; Zeng and Zhao (2013)
YIELDS = [0.8, 1.0, 1.2]


def farm():
    model = pyo.ConcreteModel("farm")
    model.acres = pyo.Var(range(3), domain=pyo.NonNegativeReals)
    model.land = pyo.Constraint(expr=sum(model.acres.values()) <= 500)
    model.planting = pyo.Objective(expr=150 * model.acres[0] + 230 * model.acres[1] + 260 * model.acres[2])
    return model


def market(block, model, factor):
    block.buy = pyo.Var(range(2), domain=pyo.NonNegativeReals)
    block.sell = pyo.Var(range(4), domain=pyo.NonNegativeReals)
    buy, sell = block.buy, block.sell
    block.wheat = pyo.Constraint(expr=2.5 * factor * model.acres[0] + buy[0] - sell[0] >= 200)
    block.corn = pyo.Constraint(expr=3 * factor * model.acres[1] + buy[1] - sell[1] >= 240)
    block.beets = pyo.Constraint(expr=sell[2] + sell[3] <= 20 * factor * model.acres[2])
    block.quota = pyo.Constraint(expr=sell[2] <= 6000)
    block.cost = 238 * buy[0] + 210 * buy[1] - 170 * sell[0] - 150 * sell[1] - 36 * sell[2] - 10 * sell[3]


def sites(big=800):
    model = pyo.ConcreteModel()
    model.open, model.size = pyo.Var(range(3), domain=pyo.Binary), pyo.Var(range(3), bounds=(0, 800))
    model.only_if_open = pyo.Constraint(range(3), rule=lambda model, i: model.size[i] <= big * model.open[i])
    prices = zip([400, 414, 326, 18, 25, 20], [*model.open.values(), *model.size.values()], strict=True)
    model.building = pyo.Objective(expr=sum(price * variable for price, variable in prices))
    return model


def shipping(block, model, surge):
    demand, price = np.array([206, 274, 220]) + 40 * np.array(surge), [[22, 33, 24], [33, 23, 30], [20, 25, 27]]
    block.ship = pyo.Var(range(3), range(3), domain=pyo.NonNegativeReals)
    block.supply = pyo.Constraint(range(3), rule=lambda block, i: sum(block.ship[i, :]) <= model.size[i])
    block.demand = pyo.Constraint(range(3), rule=lambda block, j: sum(block.ship[:, j]) >= demand[j])
    block.cost = pyo.Objective(expr=sum(price[i][j] * block.ship[i, j] for i, j in block.ship))


def surges():
    """The corners of the uncertainty set."""
    rows, sides = np.vstack((np.eye(3), -np.eye(3), [1, 1, 0], [1, 1, 1])), np.array([1, 1, 1, 0, 0, 0, 1.2, 1.8])
    bases = [list(three) for three in combinations(range(8), 3) if abs(np.linalg.det(rows[list(three)])) > 0.5]
    points = [np.linalg.solve(rows[basis], sides[basis]) for basis in bases]
    return sorted({tuple(point.round(9).tolist()) for point in points if np.all(rows @ point <= sides + 1e-9)})
