"""Keeps the duals steady during column generation, by a box-step method (Marsten, Hogan and Blankenship 1975).

With long routes the master has many optimal duals, and the simplex method picks extreme ones: one customer is paid a
whole route's cost and the others nothing. The columns that these call for are useless. So each customer's dual is
kept in a box around a good guess. Artificial columns do that, and as long as the solution uses one, the box is in the
way: once the pricer finds nothing more, it is moved and widened. A bound holds for any duals, so no proof rests on it.
"""

import math

import numpy as np

from ....instances.fields import Floats
from .master import Master, MasterSolution
from .problem import RouteProblem

_FIRST_MARGIN, _WIDEST_MARGIN = 0.15, 10.0  # in mean duals
_WIDENING = 1.5
_LONG_ROUTE = 8  # customers


class Box:
    """Without a centre it does nothing."""

    def __init__(self, master: Master, centre: Floats | None) -> None:
        self.master, self.margin = master, math.inf
        if centre is not None:
            self._place(centre, _FIRST_MARGIN)

    def binds(self, solution: MasterSolution) -> bool:
        return self.margin < math.inf and solution.shortfall > 1e-7

    def widen(self, solution: MasterSolution) -> None:
        self._place(solution.duals[: self.master.customers], _WIDENING * self.margin)

    def remove(self) -> None:
        if self.margin < math.inf:
            self._place(np.zeros(self.master.customers), math.inf)

    def _place(self, centre: Floats, margin: float) -> None:
        self.margin = margin if margin <= _WIDEST_MARGIN else math.inf
        reach = self.margin * (float(np.abs(centre).mean()) or 1.0)
        self.master.box_duals(centre - reach, centre + reach)


def guess_duals(problem: RouteProblem, customers: int, counting_vehicles: bool) -> Floats | None:
    """Each start route's cost, shared among its customers by how remote they are. None if this is not worthwhile."""
    costs, columns = problem.arc_costs, problem.columns
    if costs is None or not columns or not problem.serve_all or customers < max(10, _LONG_ROUTE * len(columns)):
        return None
    between = np.where(problem.allowed | problem.allowed.T, np.minimum(costs, costs.T), math.inf)
    np.fill_diagonal(between, math.inf)
    nearest = np.sort(between, axis=1)[:, :3]
    remoteness = np.where(np.isfinite(nearest), nearest, 0.0).mean(axis=1)
    guess = np.zeros(customers)
    for column in columns:
        path = np.array(column.path)
        arcs = costs[path[:-1], path[1:]]
        shares = remoteness[path[1:-1]] + (arcs[:-1] + arcs[1:]) / 2 + 1e-9
        guess[problem.customer_of[path[1:-1]]] = (1 if counting_vehicles else column.cost) * shares / shares.sum()
    return guess if np.isfinite(guess).all() and guess.min() > 0 else None
