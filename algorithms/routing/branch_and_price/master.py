"""The restricted master: the linear programme over the routes and cuts found so far."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ....instances.fields import Flags, Floats
from ...engines.highs import LinearProgramme, Sparse, scale_for
from ...engines.limits import NumericalTrouble
from ...engines.tolerances import allowance
from ..search import PlanSearch
from .problem import ArcCut, Prices, RouteProblem
from .routes import Routes
from .subset_rows import SubsetRow, subset_coefficients

MasterCut = ArcCut | SubsetRow


class Restrictions(NamedTuple):
    """What branching and arc elimination have left: arcs, and bounds on the rows of customers and then of fleets."""

    allowed: Flags
    lower: Floats
    upper: Floats


class Snapshot(NamedTuple):
    routes: Routes
    enabled: Flags
    cuts: list[MasterCut]
    basis: Any


class MasterSolution(NamedTuple):
    objective: float
    weights: Floats
    reduced_costs: Floats
    duals: Floats
    shortfall: float  # how far artificial columns stand in for routes


class Master:
    """Rows are customers, fleets, then cuts. Artificial columns, which keep it feasible, come before the routes."""

    def __init__(
        self, problem: RouteProblem, search: PlanSearch, restrictions: Restrictions, start: Snapshot | None = None
    ) -> None:
        self.problem, self.restrictions = problem, restrictions
        self.nodes, self.base_rows = len(problem.customer_of), len(restrictions.lower)
        self.customers = self.base_rows - len(problem.fleets)
        self.row_of = np.where(problem.customer_of < 0, self.customers + np.arange(self.nodes), problem.customer_of)
        self.cost_weight = 0.0 if search.counting_vehicles else 1.0
        size = abs(search.upper if search.best else problem.cost_ceiling)
        size = max([size, *(abs(column.cost) for column in problem.columns)])
        size = float(self.customers) if search.counting_vehicles else size or 1.0
        self.size = size
        self.programme = LinearProgramme(search, scale_for(np.array([size / max(1, self.customers)])))
        self.penalty = self.first_penalty = 2 * size + 1 / self.programme.cost_scale
        self.artificials = self.base_rows + self.customers + 1
        self.cuts: list[MasterCut] = []
        routes = Routes.of(problem.columns)
        self.restore(start or Snapshot(routes, np.ones(len(routes), np.bool_), list(problem.rows), None))
        self.restrict(restrictions)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.routes, self.enabled, self.cuts, self.programme.highs.getBasis())

    def restore(self, snapshot: Snapshot) -> None:
        self.programme.highs.clearModel()
        self.routes, self.enabled, self.cuts = Routes.of([]), np.zeros(0, np.bool_), []
        self.programme.add_rows(*self.restrictions[1:], Sparse.from_dense(np.zeros((self.base_rows, 0))))
        visits = np.vstack((np.eye(self.base_rows), -np.eye(self.customers, self.base_rows), np.zeros(self.base_rows)))
        count, entries = self.artificials, Sparse.from_dense(visits)
        self.programme.add_columns(np.full(count, self.penalty), np.zeros(count), np.full(count, math.inf), entries)
        self.add_cuts(snapshot.cuts)
        self.add_routes(snapshot.routes)
        self.enable(snapshot.enabled)
        if snapshot.basis is not None and snapshot.basis.valid:
            self.programme.highs.setBasis(snapshot.basis)

    def restrict(self, restrictions: Restrictions) -> None:
        self.restrictions = restrictions
        self.programme.bound_rows(np.arange(self.base_rows), restrictions.lower, restrictions.upper)
        self.enable(self.enabled & self.routes.within(restrictions.allowed))

    def enable(self, enabled: Flags) -> None:
        changed = np.flatnonzero(enabled != self.enabled)
        if len(changed):
            upper = np.where(enabled[changed], math.inf, 0.0)
            self.programme.bound_columns(self.artificials + changed, np.zeros(len(changed)), upper)
        self.enabled, self._basis_feasible = enabled, False

    def add_routes(self, routes: Routes) -> None:
        entries = np.hstack((routes.visits(self.row_of, self.base_rows), _cut_coefficients(routes, self.cuts)))
        costs = routes.costs if self.cost_weight else np.ones(len(routes))
        self.programme.add_columns(
            costs, np.zeros(len(costs)), np.full(len(costs), math.inf), Sparse.from_dense(entries)
        )
        self.routes, self.enabled = self.routes + routes, np.concatenate((self.enabled, np.ones(len(costs), np.bool_)))

    def add_cuts(self, cuts: Sequence[MasterCut]) -> None:
        lower, upper = _cut_bounds(cuts)
        entries = np.zeros((len(cuts), self.artificials + len(self.routes)))
        entries[:, self.artificials - 1] = np.maximum(lower, 0.0)
        entries[:, self.artificials :] = _cut_coefficients(self.routes, cuts).T
        self.programme.add_rows(lower, upper, Sparse.from_dense(entries))
        self._set_cuts([*self.cuts, *cuts])
        self._basis_feasible = False

    def _set_cuts(self, cuts: list[MasterCut]) -> None:
        self.cuts, self._cut_bounds = cuts, _cut_bounds(cuts)
        self._is_subset = np.array([isinstance(cut, SubsetRow) for cut in cuts], np.bool_)
        self._heaviest = np.array([_heaviest_term(cut) for cut in cuts])
        subsets = np.array(self.subset_rows, np.bool_).reshape(-1, 2, self.nodes)
        self._members, self._memory = subsets[:, 0], subsets[:, 1]

    @property
    def subset_rows(self) -> list[SubsetRow]:
        return [cut for cut in self.cuts if isinstance(cut, SubsetRow)]

    def drop_routes(self, dropped: Flags) -> None:
        if dropped.any():
            self.programme.delete_columns(self.artificials + np.flatnonzero(dropped))
            self.routes, self.enabled = self.routes.take(~dropped), self.enabled[~dropped]

    def drop_slack_cuts(self) -> None:
        activity = np.array(self.programme.highs.getSolution().row_value)[self.base_rows :]
        slack = np.minimum(activity - self._cut_bounds[0], self._cut_bounds[1] - activity) > 1e-4
        slack[: len(self.problem.rows)] = False
        if slack.any():
            self.programme.delete_rows(self.base_rows + np.flatnonzero(slack))
            self._set_cuts([cut for cut, gone in zip(self.cuts, slack, strict=True) if not gone])

    def raise_penalty(self) -> bool:
        """Make the artificial columns dearer, unless they are as dear as floating point can bear."""
        if self.penalty > 1e6 * self.first_penalty:
            return False
        self.penalty *= 8
        self.programme.change_costs(np.arange(self.artificials), np.full(self.artificials, self.penalty))
        return True

    def box_duals(self, lower: Floats, upper: Floats) -> None:
        """Artificial columns that add or take away a visit, at these prices, keep the customers' duals between them."""
        rows = np.arange(self.customers)
        self.programme.change_costs(rows, np.clip(upper, -self.penalty, self.penalty))
        self.programme.change_costs(self.base_rows + rows, np.clip(-lower, -self.penalty, self.penalty))

    def solve(self) -> MasterSolution:
        found = self.programme.solve(primal=self._basis_feasible)
        if found is None:
            raise NumericalTrouble("HiGHS called a master infeasible that cannot be")
        self._basis_feasible, first = True, self.artificials
        # A dual of the wrong sign, within HiGHS's tolerance, would spoil the proof in `dual_value`.
        duals, cut_duals = found.duals, found.duals[self.base_rows :]
        duals[self.base_rows :] = np.where(self._is_subset, np.minimum(cut_duals, 0.0), np.maximum(cut_duals, 0.0))
        shortfall = float(found.values[:first].sum())
        return MasterSolution(found.objective, found.values[first:], found.reduced_costs[first:], duals, shortfall)

    def used(self, solution: MasterSolution) -> tuple[Routes, Floats]:
        used = solution.weights > 1e-7
        return self.routes.take(used), solution.weights[used]

    def flows(self, solution: MasterSolution) -> Floats:
        routes, weights = self.used(solution)
        return routes.flows(weights, self.nodes)

    def is_elementary(self, routes: Routes) -> Flags:
        elementary: Flags = routes.visits(self.row_of, self.base_rows).max(axis=1) <= 1
        return elementary

    def dual_value(self, duals: Floats) -> float:
        """Any plan costs at least this plus the reduced costs of its routes, whether or not the duals are optimal."""
        lower = np.concatenate((self.restrictions.lower, self._cut_bounds[0]))
        upper = np.concatenate((self.restrictions.upper, self._cut_bounds[1]))
        return float(duals @ np.where(duals > 0, lower, np.where(duals < 0, upper, 0.0)))

    def rounding(self, duals: Floats, cost: float) -> float:
        """The most that rounding can add to `dual_value` and the reduced costs of a plan of about this cost, together.

        A plan enters each customer once, uses each fleet within its size, and pays each subset-row penalty at most
        once. It drives no more arcs than it has customers and routes, which bounds what an arc cut gives it. So the
        sizes of all the terms are known, however they cancel. No one sum has more terms than a route has arcs, with
        a cost and a prize for each, and the master has rows. Rounding never reverses the order of two sums to which
        the same terms are added, so a label that dominates another does so in floating point too.
        """
        fleets = self.restrictions.upper[self.customers :]
        arcs = self.customers + min(self.customers, float(fleets.sum()))
        sizes = np.concatenate((np.ones(self.customers), fleets, np.where(self._is_subset, 1, arcs * self._heaviest)))
        size = abs(cost) + self.problem.hidden_size + 2 * float(np.abs(duals) @ sizes)
        return allowance(2 * self.customers + len(duals), size)

    def prices(self, duals: Floats, tolerance: float) -> Prices:
        depots, cut_duals = len(self.problem.fleets), duals[self.base_rows :]
        prize = np.zeros((self.nodes, self.nodes))
        prize[:, depots:] = duals[self.row_of[depots:]]
        prize[:depots] += duals[self.customers : self.base_rows, None] - (1 - self.cost_weight)
        for position in np.flatnonzero(cut_duals > 0):
            prize += cut_duals[position] * self.cuts[position][0]
        penalty = -cut_duals[self._is_subset]
        paid = penalty > 0
        allowed = self.restrictions.allowed
        return Prices(
            self.cost_weight, prize, allowed, penalty[paid], self._members[paid], self._memory[paid], tolerance
        )


def _heaviest_term(cut: MasterCut) -> float:
    weighted = isinstance(cut, ArcCut) and cut.arcs.dtype != np.bool_
    return float(np.abs(cut[0]).max()) if weighted else 1.0


def _cut_bounds(cuts: Sequence[MasterCut]) -> tuple[Floats, Floats]:
    lower = [cut.at_least if isinstance(cut, ArcCut) else -math.inf for cut in cuts]
    upper = [math.inf if isinstance(cut, ArcCut) else 1.0 for cut in cuts]
    return np.array(lower, np.float64), np.array(upper, np.float64)


def _cut_coefficients(routes: Routes, cuts: Sequence[MasterCut]) -> Floats:
    coefficients = np.zeros((len(routes), len(cuts)))
    if cuts and len(routes):
        subsets = {position: cut for position, cut in enumerate(cuts) if isinstance(cut, SubsetRow)}
        coefficients[:, list(subsets)] = subset_coefficients(routes, list(subsets.values()))
        for position, cut in enumerate(cuts):
            if isinstance(cut, ArcCut):
                coefficients[:, position] = routes.arc_sums(cut.arcs)
    return coefficients
