"""All that the engines ask of a model's author."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

from .cuts import Cut, Point
from .search import Solution

# The solution at an integral point. The integer variables alone must decide it. The point may still break rules that
# are left to cuts: any solution will do then, as the search's evaluator has the last word.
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
