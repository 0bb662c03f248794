"""Column-and-row generation within one branch-and-cut tree.

`column_and_row.py` solves each master from scratch. Here the adversary meets every integral point of a single tree, and
its scenarios join the linear programme at once. A scenario removes no robust solution, so the nodes that were closed
before it came stay closed, and every bound stays valid.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from .branch_and_cut import BranchAndCut, Node
from .contracts import BlockAdversary, Separator, SolutionAt
from .cuts import Point
from .matrix import Matrix, bounded, column_bounds
from .rows import Row
from .search import Search

_FIRST_HEURISTIC, _AMPLE_HEURISTIC = 30_000, 400_000  # work


class GrowingTree(BranchAndCut):
    """The adversary sees an integral point before the separators do.

    A scenario's rows leave the programme when they have long been slack, and return when the adversary names it again.
    The heuristic `improve` runs whenever the tree's work has doubled: at first for as long, later for an eighth.
    """

    def __init__(
        self,
        model: Any,
        adversary: BlockAdversary,
        separators: Sequence[Separator],
        solution_at: SolutionAt[Any],
        search: Search[Any],
        improve: Callable[[float], None] | None = None,
    ) -> None:
        super().__init__(Matrix.of(model, search), separators, solution_at)
        self.adversary, self.improve = adversary, improve
        self._rows_of: dict[int, list[Row]] = {}  # by the identity of a scenario's block
        self._began, self._heuristic_due = search.limits.work, float(_FIRST_HEURISTIC)

    def split(self, node: Node) -> list[Node]:
        limits = self.search.limits
        if self.improve and (spent := limits.work - self._began) > self._heuristic_due:
            self.improve(min(spent, max(_AMPLE_HEURISTIC, spent / 8)))
            self._began, self._heuristic_due = limits.work - spent, 2 * spent
        return super().split(node)

    def _add_cuts(self, point: Point) -> bool:
        if point.integral and (worst := self.adversary.worst_cases(point)):
            present, known = set(map(id, self.pool.active)), len(self._rows_of)
            if absent := [row for case in worst for row in self._rows(*case) if id(row) not in present]:
                self.pool.add(absent, shelve=False)
                if len(self._rows_of) == known:
                    self.search.note("recalled")
                return True
        return super()._add_cuts(point)

    def _rows(self, scenario: NamedTuple, block: Any) -> list[Row]:
        if id(block) not in self._rows_of:
            self.search.statistics["scenarios"] += 1
            self.search.note("master", bound=self.search.bound)
            self.search.note("scenario", **scenario._asdict())
            self._add_columns(list(block.component_data_objects(pyo.Var)))
            constraints = block.component_data_objects(pyo.Constraint, active=True)
            self._rows_of[id(block)] = [self.matrix.row(*bounded(each, each), each) for each in constraints]
            self.search.checkpoint(500 + 60 * len(self._rows_of[id(block)]))
        return self._rows_of[id(block)]

    def _add_columns(self, variables: list[Any]) -> None:
        """The matrix's spare column must stay last. No row holds it, so the first new variable can take its place."""
        matrix, spare = self.matrix, len(self.matrix.variables)
        lower, upper, _ = column_bounds(variables)
        costs = np.append(np.zeros(len(variables)), matrix.costs[-1])
        self.programme.bound_columns(np.array([spare]), lower[:1], upper[:1])
        self.programme.change_costs(np.array([spare]), costs[:1])
        self.programme.add_columns(costs[1:], lower[1:], upper[1:])
        matrix.column_of.update({id(variable): column for column, variable in enumerate(variables, spare)})
        matrix.variables += variables
        matrix.costs = np.append(matrix.costs[:-1], costs)
        matrix.reach = np.append(matrix.reach[:-1], np.maximum(np.abs(lower), np.abs(upper)))
        matrix.lower, matrix.upper = np.append(matrix.lower[:-1], lower), np.append(matrix.upper[:-1], upper)
        self.lower, self.upper = np.append(self.lower[:-1], lower), np.append(self.upper[:-1], upper)
