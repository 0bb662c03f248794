"""Column-and-row generation for robust models (Agra et al. 2013).

The master holds only some scenarios, so its optimum is a lower bound. If that optimum survives its worst case, it is
optimal. If not, the scenario that breaks it joins the master, with new variables (columns) and constraints (rows).
"""

from collections.abc import Sequence
from typing import Any

from .branch_and_cut import BranchAndCut, Node
from .contracts import Adversary, Separator, SolutionAt
from .matrix import Matrix
from .milp import excluding, run_highs
from .rows import Row
from .search import Search, Solution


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
    # Scenarios only append variables, so these rows keep their meaning as the model grows.
    rows: list[Row] = list(root.pool.active)
    while not search.closed:
        points = run_highs(matrix, rows, solution_at)
        search.statistics["masters"] += 1
        search.note("master", bound=search.bound)
        if search.closed:
            return
        added = [*adversary.add_scenarios(points[-1])]
        if not added:  # the master has the scenario already, and slipped through on a tolerance
            rows.append(excluding(points[-1]))
        for point in points[:-1]:
            added += adversary.add_scenarios(point)
        for scenario in added:
            search.statistics["scenarios"] += 1
            search.note("scenario", **scenario._asdict())
        matrix = Matrix.of(model, search)
