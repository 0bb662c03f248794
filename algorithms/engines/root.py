"""Solves only the root of a branch-and-cut tree, to learn which variables reduced-cost fixing removes."""

from collections.abc import Sequence
from typing import Any

from ...instances.fields import Flags
from .branch_and_cut import BranchAndCut, Node
from .contracts import Separator, SolutionAt
from .matrix import Matrix
from .search import Search, Solution


def left_at_zero(
    model: Any, separators: Sequence[Separator], solution_at: SolutionAt[Solution], search: Search[Solution], among: Any
) -> Flags:
    """For each entry of the indexed variable `among`, whether it is 0 in every solution below the cutoff."""
    matrix = Matrix.of(model, search)
    engine, columns = BranchAndCut(matrix, separators, solution_at), matrix.indexed(among)[1]
    engine.split(Node())
    zero: Flags = (engine.lower[columns] == 0) & (engine.upper[columns] == 0)
    return zero
