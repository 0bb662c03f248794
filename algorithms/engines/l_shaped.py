"""The integer L-shaped method (Laporte and Louveaux 1993): branch-and-cut with recourse variables.

The master minimises first-stage cost + Σ θ, where the variables θ stand in for the expected recourse. They start at
their lower bounds, and optimality cuts lift them to the true recourse of the solutions that the tree meets.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from .branch_and_cut import branch_and_cut
from .contracts import Separator, SolutionAt
from .cuts import Cut, Point
from .search import Search, Solution


def optimality_cut(
    kind: str, recourse: Iterable[Any], value: float, ones: Sequence[Any], zeros: Sequence[Any] = (), floor: float = 0.0
) -> Cut:
    """Σ recourse ≥ value where all of `ones` are 1 and all of `zeros` are 0.

        Σ θ ≥ floor + (value − floor) · (1 − Σ (1 − x) over ones − Σ x over zeros)

    At any other binary point the bracket is at most 0, so the cut is valid if Σ θ ≥ floor holds for every solution.
    """
    lift = max(0.0, value - floor)
    terms = [(theta, 1.0) for theta in recourse] + [(x, -lift) for x in ones] + [(x, lift) for x in zeros]
    return Cut(kind, terms, lower=floor + lift * (1 - len(ones)))


@dataclass
class ClassicCuts:
    """The cut of Laporte and Louveaux. It binds only the solution at which it is made, so alone it is weak.

    The variables at zero belong in it: without them it would also bind every solution that contains this one.
    """

    binaries: Sequence[Any]  # all the first-stage variables that the recourse depends on
    recourse: Sequence[Any]
    expected_recourse: Callable[[Point], float]
    floor: float = 0.0

    def separate(self, point: Point) -> Iterator[Cut]:
        if point.integral:
            ones = [variable for variable in self.binaries if point(variable) > 0.5]
            zeros = [variable for variable in self.binaries if point(variable) <= 0.5]
            yield optimality_cut("classic", self.recourse, self.expected_recourse(point), ones, zeros, self.floor)


def l_shaped(
    master: Any,
    feasibility: Sequence[Separator],
    optimality: Sequence[Separator],
    solution_at: SolutionAt[Solution],
    search: Search[Solution],
    branch_first: Iterable[Any] = (),
) -> None:
    """Solve a two-stage problem. Optimality cuts are sought only at points that the feasibility cuts accept."""
    separators = [*feasibility] if search.first_stage_only else [*feasibility, *optimality]
    branch_and_cut(master, separators, solution_at, search, branch_first)
