"""Optimality cuts on routes, on their prefixes, and on paths within them.

The master's objective has each arc's lower bound, and `known` for each planned stop. `recourse[i]` stands for the rest:
the expected `miss` charge of stop i beyond `known` and, for a route's last stop, all else that the route costs. None of
these is negative, and a stop that is not planned has 0. Each cut is

    Σ recourse over the path's stops ≥ (a lower bound on that sum, if the path is driven) × share(path)

where the share, from `vrprdl/paths.py`, is 1 if the path is driven and otherwise at most 0. Each stop has its own
variable, so the cuts on a customer's stops add up.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from ...instances.fields import Floats
from ..engines.cuts import Cut, Point
from ..vrprdl.paths import Path, share_terms, shared_paths
from .costing import Costing, along
from .data import OPTIMAL, RESCHEDULE_BEST

_MOST_CUTS = 40
_MOST_REPLANNED = 7  # stops; beyond this, `optimal` is too slow to serve as a bound on another rule


class RecourseCuts:
    """`in_units` turns a cost into a value of the recourse variables, and may round it down."""

    def __init__(self, costing: Costing, model: Any, known: Floats, in_units: Callable[[float], float]) -> None:
        self.costing, self.model, self.known, self.in_units = costing, model, known, in_units
        self.least_recourse = cache(self._least_recourse)

    def separate(self, point: Point) -> Iterator[Cut]:
        recourse, rule = [0.0, *point.array(self.model.recourse).tolist()], self.costing.days.rule
        yield from self._stars(point, recourse)
        excess: dict[Path, float] = {}
        for path, share, _, _ in shared_paths(self.model, self.costing.stops, point):
            excess[path] = share * self.least_recourse(path)[1] - sum(recourse[node] for node in path)
        # Skip a path if a shorter path within it is violated as much: that one gives the stronger cut.
        violated = [
            path
            for path, amount in excess.items()
            if amount > 1e-7 + max(0.0, excess.get(path[1:], 0.0), excess.get(path[:-1], 0.0))
        ]
        for path in sorted(violated, key=lambda path: -excess[path])[:_MOST_CUTS]:
            kind, value = self.least_recourse(path)
            terms = [(self.model.recourse[node], 1.0) for node in path if node]
            yield Cut(kind, terms + share_terms(self.model, path, -value), lower=0.0)
            if kind == "route" and (rule == OPTIMAL or (rule == RESCHEDULE_BEST and len(terms) <= _MOST_REPLANNED)):
                yield self._set_cut(path[1:-1])

    def _stars(self, point: Point, recourse: list[float]) -> Iterator[Cut]:
        """A plan drives at most one arc into a stop, or out of it, so one cut can hold the bounds of several."""
        stars: dict[tuple[int, bool], list[tuple[Path, int, float]]] = defaultdict(list)
        for arc, flow in point.support(self.model.drive).items():
            for centre, other in (arc, arc[::-1]):
                # An arc joins the star if it adds more to the cut's right side than its other end adds to the left.
                if centre and (gain := flow * self.least_recourse(arc)[1] - recourse[other]) > 0:
                    stars[centre, centre == arc[0]].append((arc, other, gain))
        for (centre, _), rays in stars.items():
            if len(rays) > 1 and sum(gain for _, _, gain in rays) > recourse[centre] + 1e-3:
                ends = [(self.model.recourse[node], 1.0) for node in (centre, *(other for _, other, _ in rays)) if node]
                arcs = [(self.model.drive[arc], -self.least_recourse(arc)[1]) for arc, _, _ in rays]
                yield Cut("star", ends + arcs, lower=0.0)

    def _set_cut(self, route: Path) -> Cut:
        """A cut on the route's set of customers. Under `optimal` the recourse depends only on it, and no rule has less.

        If a plan serves these n customers in k unbroken stretches, it has n − k arcs among them, and at most 2k between
        them and the depot. So 3 × the former + the latter reaches 3n − 1 only if they make up one whole route.
        """
        stops = self.costing.stops
        value = self._beyond_known(self.costing.replanned_cost(route) - along(self.costing.bounds.arc, route), route)
        inside = np.isin(stops.customer_of, stops.customer_of[list(route)])
        weights = 3 * np.outer(inside, inside)
        weights[0], weights[:, 0] = inside, inside
        arcs = [(self.model.drive[i, j], -value * weights[i, j]) for i, j in np.argwhere(weights * stops.arcs).tolist()]
        recourse = [(self.model.recourse[node], 1.0) for node in np.flatnonzero(inside).tolist()]
        return Cut("set", recourse + arcs, lower=-value * (3 * len(route) - 2))

    def _least_recourse(self, path: Path) -> tuple[str, float]:
        """The kind of cut, and a lower bound on Σ recourse over the path's stops in any plan that drives it."""
        costing, route = self.costing, tuple(node for node in path if node)
        if path[0] == path[-1] == 0:  # with both depot arcs, the cut binds this route alone
            return "route", self._beyond_known(costing.route_cost(route) - along(costing.bounds.arc, route), route)
        if path[0] == 0:
            return "prefix", self._beyond_known(costing.prefix_bound(route), route)
        return "path", self._beyond_known(costing.path_bound(route), route)

    def _beyond_known(self, cost: float, route: Path) -> float:
        return self.in_units(max(0.0, cost - float(self.known[list(route)].sum())))
