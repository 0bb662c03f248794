"""The search tree that branch-and-cut and branch-and-price share."""

import heapq
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

from .search import Search


class Bounded(Protocol):
    bound: float


Node = TypeVar("Node", bound=Bounded)


class Tree:
    """Best-first search with plunging: a node's first child is taken at once while its bound is still among the best.

    Every solution below the cutoff lies in an open node or the current one, so the least of their bounds is valid.
    """

    def __init__(self, search: Search[Any]) -> None:
        self.search = search
        self._open_bound = math.inf
        self._unresolved = math.inf
        self._given_up: Bounded | None = None

    def report(self, node: Bounded) -> None:
        """Pass on the bound of the node being solved, so that a stopped search keeps it."""
        self.search.raise_bound(min(node.bound, self._open_bound, self._unresolved))

    def give_up(self, node: Bounded, reason: str) -> None:
        """Leave a node that can be neither solved nor split. Its bound then caps the whole tree's."""
        self._unresolved, self._given_up = min(self._unresolved, node.bound), node
        self.search.reason = reason

    def explore(self, root: Node, split: Callable[[Node], Sequence[Node]], plunge: float) -> None:
        """`split` solves a node, and returns children that hold all its solutions below the cutoff, if any."""
        search, numbers = self.search, itertools.count(1)
        heap: list[tuple[float, int, Node]] = []
        current: tuple[float, int, Node] | None = (root.bound, 0, root)
        search.note("tree")
        while current or heap:
            _, number, node = current or heapq.heappop(heap)
            current, self._open_bound = None, heap[0][0] if heap else math.inf
            self.report(node)
            if node.bound >= search.cutoff:
                search.note("pruned", number=-number, bound=node.bound)
                continue
            search.checkpoint(50)
            search.statistics["nodes"] += 1
            search.note("enter", number=-number, bound=node.bound)
            # Negative numbers make the newest node win a tie, which finds solutions sooner.
            children = [(child.bound, -next(numbers), child) for child in split(node)]
            if search.trace:
                below, outcome = [-child[1] for child in children], "split" if children else self._why_closed(node)
                search.note("node", number=-number, bound=node.bound, children=below, outcome=outcome)
            least = min(self._open_bound, node.bound)
            if children and plunge and node.bound - least <= plunge * (search.cutoff - least):
                current = children.pop(0)
            for child in children:
                heapq.heappush(heap, child)
        search.raise_bound(self._unresolved)
        if search.closed:
            search.reason = None

    def _why_closed(self, node: Bounded) -> str:
        if node is self._given_up:
            return "unresolved"
        return "infeasible" if node.bound == math.inf else "bounded" if node.bound >= self.search.cutoff else "empty"
