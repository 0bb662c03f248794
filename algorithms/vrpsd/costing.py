"""The cost of routes, by the kernels."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from ...instances.plan import Plan
from ...instances.vrpsd import VRPSD
from ...models.vrpsd.nodes import stops_of
from ..routing.search import PlanSearch
from .data import data_of
from .recursion import new_space, route_recourse


class Costing:
    def __init__(self, instance: VRPSD, search: PlanSearch) -> None:
        self.instance, self.search, self.stops = instance, search, stops_of(instance)
        self.data = data_of(instance, self.stops)
        self.space, self.steps_per_stop = new_space(self.data), self.data.steps_per_stop
        self.symmetric = bool(np.array_equal(instance.distances, instance.distances.T))
        self.recourse = lru_cache(100_000)(self._recourse)

    def _recourse(self, route: tuple[int, ...]) -> float:
        self.search.checkpoint(10 + len(route) * self.steps_per_stop)
        return route_recourse(self.data, np.array(route, np.int64), self.space)

    def cost(self, route: Sequence[int]) -> float:
        return float(self.data.arc_bound[[0, *route], [*route, 0]].sum()) + self.recourse(tuple(route))

    def plan_of(self, routes: Iterable[Sequence[int]]) -> Plan:
        """Each route in its better direction."""
        return Plan(routes=sorted(min(list(route), list(route)[::-1], key=self.cost) for route in routes if len(route)))

    @property
    def ceiling(self) -> float:
        """An upper bound on any plan's cost: never restock, and fail once at every customer."""
        straight_on = (self.data.direct * self.stops.arcs).max(axis=0).sum()
        return self.stops.distance_ceiling + float(self.data.failure[1:].sum() + straight_on)
