"""Prices each vehicle type on its own graph. The least reduced cost of all routes is the least over the types."""

from collections.abc import Iterator, Sequence

import numpy as np

from ....instances.fields import Flags, Floats
from ..branch_and_price.problem import MAX_EFFORT, ArcEliminator, Column, Priced, Pricer, Prices, RouteLister, Tightener
from ..branch_and_price.route_pool import RoutePool
from ..branch_and_price.routes import Routes
from ..search import PlanSearch
from .graph import FleetGraph

_MOST_COLUMNS = 150
_CLEARLY_NEGATIVE = 1e4  # tolerances; the master is sure to take such a column


class FleetPricer:
    """Has each skill of a pricer as far as the types' own pricers have it."""

    def __init__(self, graph: FleetGraph, pricers: Sequence[Pricer], search: PlanSearch) -> None:
        self.graph, self.pricers, self.search = graph, pricers, search
        self.absences = RoutePool(graph.absences, search)
        self.exact_work = [0.0] * len(pricers)  # of each type's last exact search
        self._prize: Floats | None = None
        self._local_prizes: list[Floats] = []

    def _by_type(self, prices: Prices) -> Iterator[tuple[int, Prices]]:
        """The local prices of each type that has a route left, beginning with the quickest to price."""
        graph = self.graph
        if prices.arc_prize is not self._prize:  # a pricer knows the prices of its last search by their identity
            self._prize, self._local_prizes = prices.arc_prize, [prices.arc_prize[square] for square in graph.squares]
        for kind in sorted(range(len(self.pricers)), key=self.exact_work.__getitem__):
            nodes, allowed = graph.nodes_of[kind], prices.allowed[graph.squares[kind]]
            if allowed[0].any() and allowed[:, 0].any():
                members, memory = prices.subset_members[:, nodes], prices.subset_memory[:, nodes]
                local = prices._replace(arc_prize=self._local_prizes[kind], allowed=allowed)
                yield kind, local._replace(subset_members=members, subset_memory=memory)

    def price(self, prices: Prices, effort: int) -> Priced:
        routes, leasts, started = Routes.of([]), list[float | None](), self.search.limits.work
        if len(self.graph.absences):
            absent = self.absences.within(prices.allowed).price(prices, effort)
            routes, leasts = Routes.of(absent.columns), [absent.least]
        for kind, local in self._by_type(prices):
            before = self.search.limits.work
            improves = min((least for least in leasts if least is not None), default=0.0)
            slow = effort == MAX_EFFORT and self.exact_work[kind] > 5 * (before - started) + 5000
            if slow and len(routes) and improves < -_CLEARLY_NEGATIVE * prices.tolerance:
                return Priced(self._best(routes, prices), None)  # a long search for more would soon be out of date
            found = self.pricers[kind].price(local, effort)
            routes += self.graph.from_local(kind, Routes.of(found.columns))
            leasts.append(found.least)
            if effort == MAX_EFFORT:
                self.exact_work[kind] = self.search.limits.work - before
        proven = [least for least in leasts if least is not None]
        return Priced(self._best(routes, prices), min(proven, default=0.0) if len(proven) == len(leasts) else None)

    def _best(self, routes: Routes, prices: Prices) -> Routes:
        if len(routes) <= _MOST_COLUMNS:
            return routes
        return routes.take(np.argsort(routes.reduced_costs(prices), kind="stable")[:_MOST_COLUMNS])

    def useful_arcs(self, prices: Prices, gap: float) -> Flags:
        useful = prices.allowed.copy()
        for kind, local in self._by_type(prices):
            if isinstance(pricer := self.pricers[kind], ArcEliminator):
                useful[self.graph.squares[kind]] &= pricer.useful_arcs(local, gap)
        return useful

    def routes_within(self, prices: Prices, gap: float, limit: int) -> Sequence[Column] | None:
        routes = self.absences.within(prices.allowed).below(prices, gap).routes
        for kind, local in reversed(list(self._by_type(prices))):  # the longest list is the likeliest to fail
            pricer, room = self.pricers[kind], max(limit // 4, limit - len(routes))
            listed = pricer.routes_within(local, gap, room) if isinstance(pricer, RouteLister) else None
            if listed is None:
                return None
            routes += self.graph.from_local(kind, Routes.of(listed))
        return routes

    def tighten(self, used: Sequence[Column]) -> bool:
        """Every type learns of every cycle, or the master would drive it with the next type."""
        local = [column._replace(path=self.graph.local(column.path)) for column in used]
        changed = [pricer.tighten(local) for pricer in self.pricers if isinstance(pricer, Tightener)]
        return any(changed)

    def admits(self, column: Column) -> bool:
        kind = self.graph.type_of(column.path)
        admits = None if kind is None else getattr(self.pricers[kind], "admits", None)
        return admits is None or bool(admits(column._replace(path=self.graph.local(column.path))))
