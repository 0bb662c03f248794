"""What branch-and-price tells whoever records its proof. Dives and trial branches prove nothing, and are not told."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from ....instances.fields import Floats

if TYPE_CHECKING:
    from ..search import PlanSearch
    from .column_generation import Node
    from .master import Master
    from .problem import RouteProblem


class NodeObserver(Protocol):
    def priced(self, bound: float, duals: Floats, least: float, master: "Master") -> None:
        """Under these duals no route's reduced cost is below `least`, which gives the node this bound."""

    def shrunk(self, node: "Node") -> None:
        """The last duals may have cost the node some arcs, or have listed or thinned its routes."""

    def branched(self, node: "Node", children: Sequence["Node"]) -> None:
        """Give each child an observer of its own."""


class Observer(Protocol):
    def restricted(self, problem: "RouteProblem", search: "PlanSearch") -> "RouteProblem":
        """The problem without whatever the proof could not account for."""

    def new_root(self, problem: "RouteProblem", root: "Node") -> NodeObserver:
        """A tree begins."""
