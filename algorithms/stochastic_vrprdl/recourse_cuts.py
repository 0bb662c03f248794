"""Optimality cuts on routes, on their prefixes, and on paths within them.

The master pays each arc's floor. `recourse[c]` stands for the rest: what customer c adds to the floors' `miss` on
average, and, for a route's last customer, all else that the route costs. None of these is negative.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

from ..engines.cuts import Cut, Point
from ..engines.l_shaped import optimality_cut
from .costing import Costing, along

Path = tuple[int, ...]  # nodes, with the depot at either end or at neither

_MOST_PATHS = 2000


class RecourseCuts:
    def __init__(self, costing: Costing, model: Any) -> None:
        self.costing, self.model, self.customer_of = costing, model, costing.stops.customer_of.tolist()
        self.least_recourse = cache(self._least_recourse)

    def separate(self, point: Point) -> Iterator[Cut]:
        recourse = point.array(self.model.recourse).tolist()
        for path, share in self._nearly_driven(point):
            customers = [self.customer_of[node] for node in path if node]
            kind, value = self.least_recourse(path)
            if share * value > sum(recourse[customer] for customer in customers) + 1e-7:
                variables = [self.model.recourse[customer + 1] for customer in customers]
                yield optimality_cut(kind, variables, value, [self.model.drive[arc] for arc in pairwise(path)])

    def _least_recourse(self, path: Path) -> tuple[str, float]:
        """What the path's customers stand for, at least, in any plan that drives it."""
        if path[0]:
            return "path", self.costing.path_floor(path)
        if path[-1]:
            return "prefix", self.costing.prefix_floor(path[1:])
        # With both depot arcs, the cut binds this route alone, and no longer one that contains it.
        return "route", self.costing.route_cost(path[1:-1]) - along(self.costing.floors.arc, path[1:-1])

    def _nearly_driven(self, point: Point) -> Iterator[tuple[Path, float]]:
        """Paths whose arcs lack less than 1 in all, each with 1 less that lack. No other path's cut is violated."""
        flows: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for (i, j), flow in point.support(self.model.drive).items():
            flows[i].append((j, flow))
        paths: list[tuple[Path, float]] = [((node,), 1.0) for node in flows if node == 0 or self.costing.path_days]
        for path, share in paths:
            served = {self.customer_of[node] for node in path if node}
            for node, flow in flows[path[-1]]:
                left = share + flow - 1
                if left > 0.01 and self.customer_of[node] not in served and (node or path[0] == 0):
                    yield (*path, node), left
                    if node and (point.integral or len(paths) < _MOST_PATHS):
                        paths.append(((*path, node), left))
