"""A check of a new certificate before it is handed over, at a small share of the cost of the solve.

The checker runs in full for as long as it can be afforded. After that it skips its labelling, and still confirms the
plan, every cut, every branch and every sum of duals.
"""

from ...instances.record import Fields
from ...verifier.checker import Arc, Checker, Instance, Node, Pricing


class _Spent(Exception):
    """The labels that could be afforded have been made."""


class _Trusting(Pricing):
    """Pricing that finds nothing, and so takes the solver's word for each step."""

    def arcs_within(self, gap: int, least: int, dropped: set[Arc]) -> set[Arc]:
        return set()

    def routes_within(self, gap: int, least: int) -> dict[int, int]:
        return {}


class Proofreader(Checker):
    def __init__(self, instance: Instance, labels: float) -> None:
        super().__init__(instance)
        self.affordable = labels

    @property
    def in_full(self) -> bool:
        return self.pricing is not _Trusting

    def tick(self, labels: int) -> None:
        self.labels += labels
        if labels and self.labels > self.affordable:
            raise _Spent

    def shrink(self, node: Node, line: Fields, goal: int) -> Node:
        try:
            return super().shrink(node, line, goal)
        except _Spent:
            self.pricing = _Trusting
            return super().shrink(node, line, goal)
