"""Solves one node's linear programme by alternating between the master and the pricer."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....instances.fields import Floats
from ...engines.tolerances import PRUNING_TOLERANCE
from ...engines.tree import Tree
from ..search import PlanSearch
from .efforts import Efforts
from .master import Master, MasterSolution, Restrictions, Snapshot
from .observers import NodeObserver
from .problem import MAX_EFFORT, Prices, RouteProblem
from .route_pool import RoutePool
from .routes import Routes
from .stabilising import Box
from .tracing import note_columns, note_duals

_ROUND_WORK = 1000  # of a round, besides the simplex method and the pricer
_FEW_COLUMNS = 10


@dataclass
class Node:
    bound: float
    restrictions: Restrictions
    start: Snapshot | None = None
    pool: RoutePool | None = None
    depth: int = 0
    eliminated_at: float = math.inf  # the gap at which arc elimination and route listing were last tried
    centre: Floats | None = None  # where routes are long: a guess at the duals of the customers
    observer: NodeObserver | None = None


class Certificate(NamedTuple):
    """Any plan in the node costs at least `bound` plus the reduced cost, under `prices`, of any one of its routes.

    That holds for reduced costs as computed, since `bound` has given up the rounding allowance of the whole plan.
    """

    bound: float
    prices: Prices


class Relaxation(NamedTuple):
    solution: MasterSolution
    certificate: Certificate | None


class ColumnGeneration:
    def __init__(self, problem: RouteProblem, master: Master, search: PlanSearch, tree: Tree | None) -> None:
        self.problem, self.master, self.search, self.tree = problem, master, search, tree
        self.efforts = Efforts(problem.pricer, search)
        self.between_rounds: Callable[[MasterSolution], None] = lambda solution: None

    @property
    def cutoff(self) -> float:
        """The search's cutoff or, before there is a plan, a cost that no plan reaches."""
        ceiling = self.master.customers if self.search.counting_vehicles else self.problem.cost_ceiling
        return min(self.search.cutoff, ceiling + 1e-3 * max(1.0, abs(ceiling)))

    def solve(self, node: Node, max_effort: int = MAX_EFFORT, most_rounds: float = math.inf) -> Relaxation | None:
        """Generate columns until there are none, raising the node's bound. None means that it reached the cutoff."""
        box = Box(self.master, None if node.pool else node.centre)
        relaxation = self._solve(node, max_effort, most_rounds, box)
        box.remove()
        if relaxation and node.centre is not None:
            node.centre = relaxation.solution.duals[: self.master.customers]
        return relaxation

    def _solve(self, node: Node, max_effort: int, most_rounds: float, box: Box) -> Relaxation | None:
        certificate, last_objective = None, math.inf
        while True:
            before = self.search.limits.work
            solution = self.master.solve()
            master_work = self.search.limits.work - before + _ROUND_WORK
            if (most_rounds := most_rounds - 1) < 0:
                return Relaxation(solution, certificate)
            self.between_rounds(solution)
            self.search.statistics["pricing rounds"] += 1
            note_duals(self.search, self.master, solution, trial=self.tree is None)
            prices = self.master.prices(solution.duals, self._tolerance(solution))
            if node.pool:
                priced = node.pool.price(prices, MAX_EFFORT)
            else:
                effort = 0 if box.binds(solution) else max_effort
                priced = self.efforts.price(prices, effort, master_work)
            if priced.least is not None:
                certificate = Certificate(self._lagrangian_bound(solution.duals, priced.least), prices)
                node.bound = max(node.bound, certificate.bound)
                if self.tree and node.observer:
                    node.observer.priced(certificate.bound, solution.duals, priced.least, self.master)
                if self.tree:
                    self.tree.report(node)
                if node.bound >= self.cutoff:
                    return None
            if fresh := self._improving(Routes.of(priced.columns), prices, solution):
                if solution.objective < last_objective - prices.tolerance:  # dropping columns in a stall could cycle
                    self.drop_dearest(solution, when=1500)
                self.master.add_routes(fresh)
                self.search.statistics["columns"] += len(fresh)
                note_columns(self.search, fresh, prices)
                last_objective = solution.objective
                if len(fresh) < _FEW_COLUMNS and box.binds(solution):
                    box.widen(solution)
            elif box.binds(solution):
                box.widen(solution)
            elif solution.shortfall < 1e-7 or priced.least is None or not self.master.raise_penalty():
                return Relaxation(solution, certificate)

    def offer_if_integral(self, solution: MasterSolution) -> bool:
        flows = self.master.flows(solution)
        if solution.shortfall > 1e-6 or np.abs(flows - np.round(flows)).max() > 1e-6:
            return False
        columns = sorted(self.master.routes.take(solution.weights > 1e-4), key=lambda column: -column.cost)
        self.search.offer(self.problem.make_plan(list({column.path: column for column in columns}.values())))
        return True

    def _most_routes(self) -> float:
        most = min(self.master.customers, float(self.master.restrictions.upper[self.master.customers :].sum()))
        return min(most, math.floor(self.cutoff)) if self.search.counting_vehicles else most

    def _lagrangian_bound(self, duals: Floats, least: float) -> float:
        """Each of a plan's routes can lower the dual value by no more than the least reduced cost.

        The allowance is that of a plan at the bound. A dearer plan needs more, but far less than its extra cost.
        """
        bound = self.master.dual_value(duals) + max(0.0, self._most_routes()) * min(0.0, least)
        return bound - self.master.rounding(duals, bound)

    def _tolerance(self, solution: MasterSolution) -> float:
        """Small enough that all of a plan's routes together cannot spoil a proof, but above the rounding."""
        size = max(1.0, min(abs(solution.objective), abs(self.cutoff)))
        rounding = self.master.rounding(solution.duals, solution.objective)
        return max(0.2 * PRUNING_TOLERANCE * size, rounding) / max(1.0, self._most_routes())

    def _improving(self, routes: Routes, prices: Prices, solution: MasterSolution) -> Routes:
        """The routes that beat all in the master. One that is there already may look negative within tolerances."""
        if not len(routes):
            return routes
        present = float(solution.reduced_costs[self.master.enabled].min(initial=0.0))
        reduced_costs = routes.reduced_costs(prices)
        improving = routes.take(reduced_costs < min(-prices.tolerance, 2 * present))
        unseen = max(1e3 * prices.tolerance, 1e-6 / self.master.programme.cost_scale)  # by a coarse master
        if len(improving) and reduced_costs.min() > -unseen:
            known = set(self.master.routes.take(self.master.enabled))
            return improving.take(np.array([column not in known for column in improving]))
        return improving

    def drop_dearest(self, solution: MasterSolution, when: int) -> None:
        """Keep the master small. Columns in the basis stay, and the pricer finds the others again if need be."""
        master = self.master
        dropped = ~master.enabled & (solution.reduced_costs != 0)
        if master.enabled.sum() > when:
            keep = when // 2
            threshold = np.partition(solution.reduced_costs[master.enabled], keep)[keep]
            dropped |= solution.reduced_costs > max(threshold, 1e-6 / master.programme.cost_scale)
        master.drop_routes(dropped)
