"""Small random two-stage models, and their optima from an extensive form that SciPy solves and we never see."""

import math
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo
from scipy.linalg import block_diag
from scipy.optimize import Bounds, LinearConstraint, milp

INF = math.inf
BINARY = [(0, 1, True)]
CONTINUOUS = [(0, 6, False), (0, INF, False), (0, INF, False), (-3, 4.5, False), (-INF, INF, False), (-INF, 2, False)]
WHOLE = [*BINARY, *BINARY, (0, 5, True), (-2.5, 3.5, True), (0, INF, True)]


@dataclass
class Stage:
    """`matrix` and `costs` cover the first stage's variables and then, in a scenario, its own."""

    kinds: list
    costs: np.ndarray
    constant: float
    matrix: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    row_units: np.ndarray


def random_stage(rng, kinds, linked, rows, spread):
    """Rows are laid around a point, so that most models are feasible, but not at every first stage."""
    present = np.concatenate((linked, np.ones(len(kinds))))
    matrix = rng.integers(-4, 5, (rows, len(present))) * (rng.random((rows, len(present))) < 0.7) * present
    middle = matrix @ rng.integers(0, 2, len(present)) + rng.integers(-1, 2, rows) * rng.choice([0, 0.5, 1])
    side = rng.choice(["at least", "at most", "range", "equal"], rows, p=[0.4, 0.35, 0.15, 0.1])
    lower = np.where(side == "at most", -INF, middle - (side != "equal") * rng.integers(0, 6, rows))
    upper = np.where(side == "at least", INF, middle + (side != "equal") * rng.integers(0, 6, rows))
    costs = rng.integers(-3, 9, len(present)) * present
    costs[: len(linked)] *= rng.random() < 0.3
    for place, (low, high, _) in enumerate(kinds, start=len(linked)):
        if high - low == INF and rng.random() < 0.7:  # or most models would be unbounded
            costs[place] = abs(costs[place]) * (int(high == INF) - int(low == -INF))
    units = 10.0 ** rng.integers(-spread, spread + 1, rows)
    return Stage(kinds, costs, float(rng.integers(-5, 5)), matrix, lower, upper, units)


class RandomModel:
    """`spread` scales rows and costs by up to so many powers of ten, which changes no solution."""

    def __init__(self, seed, integer_recourse=False, binary_links=False, spread=0):
        rng = np.random.default_rng(seed)

        def kinds(choices, most):
            return [choices[each] for each in rng.integers(len(choices), size=rng.integers(1, most + 1))]

        first = kinds([CONTINUOUS, WHOLE, CONTINUOUS + WHOLE][rng.integers(3)], 4) + BINARY * 2 * binary_links
        linked = np.array([not binary_links or kind in BINARY for kind in first])
        self.first = random_stage(rng, first, np.zeros(0), rng.integers(3), spread)
        second = CONTINUOUS + WHOLE * 2 * integer_recourse
        self.scenarios = [
            random_stage(rng, kinds(second, 4), linked, rng.integers(1, 4), spread) for _ in range(rng.integers(1, 5))
        ]
        weights = rng.integers(0, 4, len(self.scenarios)) + np.eye(len(self.scenarios))[0]
        self.probabilities = weights / weights.sum()
        self.money = 10.0 ** rng.integers(-spread // 2, spread + 1)

    def model(self):
        model = pyo.ConcreteModel()
        model.total = pyo.Objective(expr=self._fill(model, [], self.first))
        return model

    def second_stage(self, block, model, stage):
        block.cost = pyo.Expression(expr=self._fill(block, list(model.x.values()), stage))

    def _fill(self, block, earlier, stage):
        block.x = pyo.Var(
            range(len(stage.kinds)),
            domain=lambda block, k: pyo.Integers if stage.kinds[k][2] else pyo.Reals,
            bounds=lambda block, k: stage.kinds[k][:2],
        )
        variables = [*earlier, *block.x.values()]
        block.rows = pyo.ConstraintList()
        for row, lower, upper, unit in zip(stage.matrix, stage.lower, stage.upper, stage.row_units, strict=True):
            body = sum(float(unit * factor) * each for factor, each in zip(row, variables, strict=True))
            block.rows.add((lower * unit, body, upper * unit))
        cost = sum(float(factor) * each for factor, each in zip(stage.costs, variables, strict=True))
        return self.money * (cost + stage.constant)

    def optimum(self, worst=False, scenarios=None, first_stage=None):
        """Infinite if infeasible, and minus infinity if unbounded. The last column is the worst case's cost."""
        scenarios, count = scenarios or self.scenarios, len(self.first.kinds)
        stages = [self.first, *scenarios]

        def laid_out(parts):
            own = block_diag(*(part[:, count:] for part in parts))
            return np.hstack((np.vstack([part[:, :count] for part in parts]), own, np.zeros((len(own), 1))))

        lower, upper, whole = np.array([*(kind for each in stages for kind in each.kinds), (-INF, INF, 0)], float).T
        lower, upper = np.where(whole, np.ceil(lower), lower), np.where(whole, np.floor(upper), upper)
        if first_stage is not None:
            lower[:count] = upper[:count] = first_stage
        sides = [np.concatenate([getattr(each, side) for each in stages]) for side in ("lower", "upper")]
        rows = [LinearConstraint(laid_out([each.matrix for each in stages]), *sides)]
        costs, constants = laid_out([each.costs[None] for each in stages]), np.array([s.constant for s in stages])
        if worst:
            last = np.eye(len(lower))[-1]
            rows.append(LinearConstraint(last - costs[1:], constants[1:], INF))
            cost, constant = costs[0] + last, constants[0]
        else:
            cost, constant = np.append(1, self.probabilities) @ costs, np.append(1, self.probabilities) @ constants

        def solved(cost, whole):
            options = {"mip_rel_gap": 0, "presolve": False, "node_limit": 2000}
            return milp(cost, constraints=rows, integrality=whole, bounds=Bounds(lower, upper), options=options)

        if (anything := solved(0 * cost, whole)).status != 0:
            return INF if anything.status == 2 else math.nan
        if solved(cost, 0 * whole).status != 0:
            return -INF
        best = solved(cost, whole)
        return self.money * (best.fun + constant) if best.status == 0 else math.nan
