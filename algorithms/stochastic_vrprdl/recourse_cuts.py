"""Optimality cuts on routes, on their prefixes, and on paths within them.

The master pays each arc's floor. `recourse[c]` stands for the rest: what customer c adds to the floors' `miss` on
average, and, for a route's last customer, all else that the route costs. None of these is negative.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from ..engines.cuts import Cut, Point
from ..engines.l_shaped import optimality_cut
from .costing import Costing, along
from .data import OPTIMAL, RESCHEDULE_BEST

Path = tuple[int, ...]  # nodes, with the depot at either end or at neither

_MOST_PATHS = 2000
_MOST_REPLANNED = 7  # stops; beyond this, `optimal` is too slow to serve as a bound on another rule


class RecourseCuts:
    """`in_units` turns a cost into a value of the recourse variables, and may round it down."""

    def __init__(self, costing: Costing, model: Any, in_units: Callable[[float], float]) -> None:
        self.in_units = in_units
        self.costing, self.model, self.customer_of = costing, model, costing.stops.customer_of.tolist()
        self.least_recourse = cache(self._least_recourse)

    def separate(self, point: Point) -> Iterator[Cut]:
        recourse = point.array(self.model.recourse).tolist()
        for path, share in self._nearly_driven(point):
            customers = [self.customer_of[node] for node in path if node]
            kind, cost = self.least_recourse(path)
            value = self.in_units(cost)
            if share * value > sum(recourse[customer] for customer in customers) + 1e-7:
                variables = [self.model.recourse[customer + 1] for customer in customers]
                yield optimality_cut(kind, variables, value, [self.model.drive[arc] for arc in pairwise(path)])
                rule = self.costing.days.rule
                if kind == "route" and (
                    rule == OPTIMAL or (rule == RESCHEDULE_BEST and len(customers) <= _MOST_REPLANNED)
                ):
                    yield self._set_cut(path[1:-1], customers, variables)

    def _set_cut(self, route: Path, customers: list[int], recourse: list[Any]) -> Cut:
        """Under `optimal`, the recourse depends only on which customers share a route. No other rule has less.

        Customers that lie in k stretches have k arcs fewer than their number among them, and at most 2k depot arcs.
        So 3 × the former + the latter reaches 3 × their number − 1 only if they make up one whole route.
        """
        stops = self.costing.stops
        value = self.in_units(max(0.0, self.costing.replanned_cost(route) - along(self.costing.floors.arc, route)))
        inside = np.isin(stops.customer_of, customers)
        weights = 3 * np.outer(inside, inside)
        weights[0], weights[:, 0] = inside, inside
        arcs = [(self.model.drive[i, j], -value * weights[i, j]) for i, j in np.argwhere(weights * stops.arcs).tolist()]
        return Cut("set", [(theta, 1.0) for theta in recourse] + arcs, lower=-value * (3 * len(customers) - 2))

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
