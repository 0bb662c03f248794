"""Optimality cuts on routes and on their prefixes.

The master pays each arc's floor. `recourse[c]` stands for the rest: what customer c adds to the floors' `miss` on
average, and, for a route's last customer, all else that the route costs. None of these is negative.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

from ..engines.cuts import Cut, Point
from ..engines.l_shaped import optimality_cut
from .costing import Costing, along

_MOST_PATHS = 2000  # at a fractional point; an integral one has one path for each customer


class RecourseCuts:
    def __init__(self, costing: Costing, model: Any) -> None:
        self.costing, self.model = costing, model
        self.prefix_floor = cache(costing.prefix_floor)
        self.route_recourse = cache(lambda route: costing.route_cost(route) - along(costing.floors.arc, route))

    def separate(self, point: Point) -> Iterator[Cut]:
        """Follow the paths from the depot whose arcs lack less than one in all. No other cut can be violated."""
        flows: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for (i, j), flow in point.support(self.model.drive).items():
            flows[i].append((j, flow))
        recourse, customer_of = point.array(self.model.recourse), self.costing.stops.customer_of
        paths: list[tuple[tuple[int, ...], float]] = [((), 1.0)]
        for path, share in paths:
            customers = customer_of[list(path)]
            granted = recourse[customers].sum() + 1e-7
            if path and share * (floor := self.prefix_floor(path)) > granted:
                yield self._cut("prefix", path, (0, *path), floor)
            for stop, flow in flows[path[-1] if path else 0]:
                left = share + flow - 1
                if left > 0.01 and stop == 0 and left * (value := self.route_recourse(path)) > granted:
                    # With both depot arcs, the cut binds this route alone, and no longer one that contains it.
                    yield self._cut("route", path, (0, *path, 0), value)
                elif left > 0.01 and stop and customer_of[stop] not in customers:
                    if point.integral or len(paths) < _MOST_PATHS:
                        paths.append(((*path, stop), left))

    def _cut(self, kind: str, stops: Sequence[int], path: Sequence[int], value: float) -> Cut:
        recourse = [self.model.recourse[int(self.costing.stops.customer_of[stop]) + 1] for stop in stops]
        return optimality_cut(kind, recourse, value, [self.model.drive[arc] for arc in pairwise(path)])
