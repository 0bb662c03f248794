"""All that the engines ask of a model's author."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from .cuts import Cut, Point
from .search import Solution

# The solution at an integral point. The integer variables alone must decide it. The point may still break rules that
# are left to cuts: any solution will do then, as the search's evaluator has the last word. Where continuous variables
# matter too, use `mixed.py`.
SolutionAt = Callable[[Point], Solution]


class Separator(Protocol):
    def separate(self, point: Point) -> Iterable[Cut]:
        """Cuts that the point may violate; the engine keeps those that it does.

        Separators are asked in order, until one finds a violated cut. So a later one sees an integral point only if
        the earlier ones accept it.
        """


class Adversary(Protocol):
    def add_scenarios(self, point: Point) -> Sequence[NamedTuple]:
        """Add to the model the new scenarios that break the point's solution, and return a description of each."""


class BlockAdversary(Protocol):
    def worst_cases(self, point: Point) -> Sequence[tuple[NamedTuple, Any]]:
        """The scenarios, new or not, that break the point's solution: for each a description, and its Pyomo block.

        A block has continuous variables of its own. A scenario that comes again has the same block.
        """


class ScenarioMaster(Protocol):
    """A model that holds only some of its scenarios."""

    def solve(self) -> Sequence[Any]:
        """Raise the search's bound to the master's optimum. Returns the points found, the optimum last."""

    def named(self, point: Any) -> list[tuple[str, float]]:
        """The point's values other than 0, by name, for a trace."""

    def add_scenarios(self, points: Sequence[Any]) -> Sequence[NamedTuple]:
        """Make the optimum's worst case part of the master, and return a description of each new scenario."""
