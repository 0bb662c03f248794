"""Column-and-row generation for robust models (Agra et al. 2013).

The master holds only some scenarios, so its optimum is a lower bound. If that optimum survives its worst case, it is
optimal. If not, the scenario that breaks it joins the master, with new variables (columns) and constraints (rows).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .branch_and_cut import BranchAndCut, Node
from .contracts import Adversary, ScenarioMaster, Separator, SolutionAt
from .cuts import Point
from .matrix import Matrix
from .milp import excluding, run_highs
from .rows import Row
from .search import Search, Solution


def generate_scenarios(master: ScenarioMaster, search: Search[Any]) -> None:
    while not search.closed:
        points = master.solve()
        search.statistics["masters"] += 1
        if search.trace:
            search.note("master", bound=search.bound, values=master.named(points[-1]) if points else [])
        if search.closed:
            return
        for scenario in master.add_scenarios(points):
            search.statistics["scenarios"] += 1
            search.note("scenario", **scenario._asdict())


def column_and_row(
    model: Any,
    adversary: Adversary,
    solution_at: SolutionAt[Solution],
    search: Search[Solution],
    separators: Sequence[Separator] = (),
) -> None:
    """Solve the robust problem whose nominal master is the model. Separators tighten the first relaxation."""
    matrix = Matrix.of(model, search)
    root = BranchAndCut(matrix, separators, solution_at)
    if root.tighten(Node()) is None:
        search.raise_bound(search.upper)
    generate_scenarios(_GrowingModel(model, matrix, list(root.pool.active), adversary, solution_at), search)


@dataclass
class _GrowingModel:
    """A Pyomo model to which the adversary adds, and whose integer variables decide a solution."""

    model: Any
    matrix: Matrix
    rows: list[Row]  # scenarios only append variables, so these keep their meaning as the model grows
    adversary: Adversary
    solution_at: SolutionAt[Any]

    def solve(self) -> Sequence[Point]:
        return run_highs(self.matrix, self.rows, self.solution_at)

    def named(self, point: Point) -> list[tuple[str, float]]:
        return point.named()

    def add_scenarios(self, points: Sequence[Point]) -> Sequence[NamedTuple]:
        added = [*self.adversary.add_scenarios(points[-1])]
        if not added:  # the master has the scenario already, and its optimum met it only within a tolerance
            self.rows.append(excluding(points[-1]))
        for point in points[:-1]:
            added += self.adversary.add_scenarios(point)
        self.matrix = Matrix.of(self.model, self.matrix.search)
        return added
