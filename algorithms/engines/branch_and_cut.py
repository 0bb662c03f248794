"""Branch-and-cut over a Pyomo model's relaxation, with cuts from plug-in separators.

HiGHS has no working callback for lazy constraints, so the tree is ours, and HiGHS solves only its linear programmes.
A node is closed by its bound or by the evaluator, never on a separator's word: a missing cut costs time, not truth.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...instances.fields import Floats, Integers
from .certificates import DualBound, Rows, dual_bound, solve_or_refute
from .contracts import Separator, SolutionAt
from .cut_pool import CutPool
from .cuts import Cut, Point
from .highs import Optimum, scale_for
from .matrix import Matrix
from .pseudo_costs import PseudoCosts
from .search import Search, Solution
from .tolerances import INTEGRALITY
from .tree import Tree

Change = tuple[Integers, Floats, Floats]  # columns, with their new lower and upper bounds


@dataclass
class Node:
    bound: float = -math.inf
    changes: tuple[Change, ...] = ()
    depth: int = 0
    branch: tuple[int, bool, float] | None = None  # column, direction and distance, for the pseudo-costs


def branch_and_cut(
    model: Any,
    separators: Sequence[Separator],
    solution_at: SolutionAt[Solution],
    search: Search[Solution],
    branch_first: Iterable[Any] = (),
) -> None:
    """Solve the model. Variables in `branch_first` are branched on while any of them is fractional."""
    BranchAndCut(Matrix.of(model, search), separators, solution_at, branch_first).run()


class BranchAndCut:
    def __init__(
        self,
        matrix: Matrix,
        separators: Sequence[Separator],
        solution_at: SolutionAt[Any],
        branch_first: Iterable[Any] = (),
    ) -> None:
        self.matrix, self.separators, self.solution_at, self.search = matrix, separators, solution_at, matrix.search
        matrix.drop_dear_columns()
        self.programme = matrix.relaxation()
        self.pool = CutPool(self.programme, len(matrix.rows))
        self.model_rows = Rows.of(matrix.rows)
        self.pseudo_costs = PseudoCosts(len(matrix.costs))
        self.preferred = matrix.columns_of(branch_first)
        self.tree = Tree(self.search)
        self.lower, self.upper = matrix.lower.copy(), matrix.upper.copy()
        if self.search.trace:
            name = str(matrix.variables[0].model().name) if matrix.variables else ""
            self.search.note("model", name=name, variables=len(matrix.costs) - 1, rows=len(matrix.rows))

    def run(self) -> None:
        self.tree.explore(Node(), self.split, plunge=0.4)

    def split(self, node: Node) -> list[Node]:
        self.pool.tidy()
        self._drop_dear_columns()
        self._move_to(node)
        solution = None if np.any(self.lower > self.upper) else self.tighten(node)
        if solution is None:
            return []
        self._fix_by_reduced_cost(node, solution)
        integers, values = self.matrix.integers, solution.values
        fractional = integers[np.abs(values[integers] - np.round(values[integers])) > INTEGRALITY]
        if len(fractional) == 0:
            return self.split_around(node, values)
        preferred = np.intersect1d(fractional, self.preferred)
        column = self.pseudo_costs.choose(
            preferred if len(preferred) else fractional, values, lambda column, up: self._trial(column, up, solution)
        )
        return self._children(node, column, math.floor(values[column]), values[column])

    def tighten(self, node: Node) -> Optimum | None:
        """Solve the node's relaxation and add cuts while they help. None means that the node is closed."""
        bounds: list[float] = []
        while solution := self._solve():
            self.pool.age(solution.duals)
            bounds.append(self._proven(self.matrix.costs, solution.duals).value)
            if node.branch and len(bounds) == 1:
                self.pseudo_costs.record(*node.branch, bounds[0] - node.bound)
            node.bound = max(node.bound, bounds[-1])
            self.tree.report(node)
            point = Point(self.matrix, solution.values, node.depth)
            if self.search.trace:  # names are slow to spell
                values, integral = point.named(), point.integral
                self.search.note("relaxation", bound=bounds[-1], depth=node.depth, values=values, integral=integral)
            if point.integral and node.bound < self.search.cutoff:
                self.search.offer(self.solution_at(point))
            if node.bound >= self.search.cutoff:
                return None
            if (not point.integral and self._tailing_off(node, bounds)) or not self._add_cuts(point):
                return solution
        node.bound = math.inf
        return None

    def _solve(self) -> Optimum | None:
        blocks = self.model_rows, self.pool.rows
        return solve_or_refute(self.programme, self.matrix.costs, self.lower, self.upper, blocks)

    def _proven(self, costs: Floats, multipliers: Floats) -> DualBound:
        return dual_bound(costs, self.lower, self.upper, (self.model_rows, self.pool.rows), multipliers)

    def _tailing_off(self, node: Node, bounds: list[float]) -> bool:
        patience, share = (8, 0.002) if node.depth == 0 else (2, 0.05)
        gap = min(self.search.cutoff - bounds[-1], 0.2 * max(1.0, abs(bounds[-1])))
        return len(bounds) > patience and bounds[-1] - bounds[-1 - patience] < share * gap

    def _add_cuts(self, point: Point) -> bool:
        if self.pool.recall(point.values):
            self.search.note("recalled")
            return True
        for separator in self.separators:
            cuts = list(separator.separate(point))
            rows = [cut.row(self.matrix) for cut in cuts]
            added = {id(row) for row in self.pool.add_violated(rows, point.values)}
            self.search.checkpoint(200 + sum(len(row.columns) for row in rows))
            for cut, row in zip(cuts, rows, strict=True):
                if id(row) in added:
                    self.search.statistics[f"{cut.kind} cuts"] += 1
                    if self.search.trace:
                        self._note_cut(cut, point)
            if added:
                return True
        return False

    def _note_cut(self, cut: Cut, point: Point) -> None:
        self.search.note(
            "cut",
            kind=cut.kind,
            terms=[(variable.name, float(factor)) for variable, factor in cut.terms],
            lower=float(cut.lower),
            upper=float(cut.upper),
            activity=float(sum(factor * point(variable) for variable, factor in cut.terms)),
            inside=[] if cut.inside is None else np.flatnonzero(cut.inside).tolist(),
        )

    def _drop_dear_columns(self) -> None:
        if self.matrix.drop_dear_columns():
            self.programme.cost_scale = scale_for(self.matrix.costs[:-1])
            self.programme.change_costs(np.arange(len(self.lower)), self.matrix.costs)

    def _move_to(self, node: Node) -> None:
        lower, upper = self.matrix.lower.copy(), self.matrix.upper.copy()
        for columns, low, high in node.changes:
            lower[columns], upper[columns] = np.maximum(lower[columns], low), np.minimum(upper[columns], high)
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        self.programme.bound_columns(changed, lower[changed], upper[changed])
        self.lower, self.upper = lower, upper

    def _fix_by_reduced_cost(self, node: Node, solution: Optimum) -> None:
        """Moving an integer variable one step off its bound costs at least its reduced cost."""
        bound, reduced_costs = self._proven(self.matrix.costs, solution.duals)
        free = self.matrix.integers[self.lower[self.matrix.integers] < self.upper[self.matrix.integers]]
        costly = free[np.abs(reduced_costs[free]) > self.search.cutoff - bound]
        values = np.where(reduced_costs[costly] > 0, self.lower[costly], self.upper[costly])
        # A variable that is not at that bound stays free, so that the solution is still in the node to branch on.
        resting = np.abs(values - solution.values[costly]) <= INTEGRALITY
        costly, values = costly[resting], values[resting]
        if len(costly):
            node.changes += ((costly, values, values),)
            self._move_to(node)

    def _trial(self, column: int, up: bool, solution: Optimum) -> float:
        columns, value = np.array([column]), solution.values[column]
        lower, upper = self.lower[columns], self.upper[columns]
        self.programme.bound_columns(columns, np.ceil([value]) if up else lower, upper if up else np.floor([value]))
        estimate = self.programme.estimate(iterations=30)
        self.programme.bound_columns(columns, lower, upper)
        ceiling = min(self.search.cutoff, solution.objective + max(1.0, abs(solution.objective)))
        return min(estimate, ceiling) - solution.objective

    def split_around(self, node: Node, values: Floats) -> list[Node]:
        """No cut removes this integral point, yet its solution is rejected or costs more than the relaxation says.

        Branch on until the node holds that solution alone. The evaluator has seen it, so the node is then done.
        """
        integers = self.matrix.integers
        free = integers[self.lower[integers] < self.upper[integers]]
        if len(free) == 0:
            return []
        column = int(free[np.argmax(values[free] - self.lower[free])])
        value = round(values[column])
        return self._children(node, column, value - 1 if value > self.lower[column] else value, value)

    def _children(self, node: Node, column: int, at_most: int, value: float) -> list[Node]:
        if self.search.trace:
            self.search.note("branch", variable=self.matrix.name_of(column), value=float(value), at_most=at_most)
        columns, edge = np.array([column]), np.array([float(at_most)])
        up, down = (columns, edge + 1, self.upper[columns]), (columns, self.lower[columns], edge)
        return [
            Node(node.bound, (*node.changes, up), node.depth + 1, (column, True, at_most + 1 - value)),
            Node(node.bound, (*node.changes, down), node.depth + 1, (column, False, value - at_most)),
        ]
