"""The ng-neighbourhoods: for each node, the customers that a route there still remembers."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...models.stops import Stops
from ..engines.bits import pack
from .branch_and_price.problem import Column

FIRST_SIZE = 8
_LARGEST_SIZE = 24
_LONG_ROUTE = 12  # customers; such a route can circle a whole cluster again and again


class Neighbourhoods:
    """They start small, and grow where the master makes use of a cycle (Roberti and Mingozzi 2014)."""

    def __init__(self, stops: Stops, route_length: float = 0.0) -> None:
        """`route_length` is the customers that a good plan has on each route, where that is known."""
        size = FIRST_SIZE * 3 // 2 if route_length >= _LONG_ROUTE else FIRST_SIZE
        self.customer_of: list[int] = stops.customer_of.tolist()
        round_trip = stops.quickest + stops.quickest.T + 1e-6 * (stops.distance + stops.distance.T)
        # A customer is worth remembering only where a route could come from it and still get back to it.
        arrival = np.maximum(stops.earliest[None, :] + stops.quickest.T, stops.earliest[:, None])
        if stops.nodes == stops.customers + 1:
            round_trip[arrival + stops.quickest > stops.latest] = np.inf
        nearness = np.full((stops.customers, stops.nodes), np.inf)
        np.minimum.at(nearness, stops.customer_of[1:], round_trip.T[1:])
        self.members = np.zeros((stops.nodes, stops.customers), np.bool_)
        np.put_along_axis(self.members, np.argsort(nearness.T, axis=1, kind="stable")[:, :size], True, axis=1)
        self.members[np.arange(1, stops.nodes), stops.customer_of[1:]] = True
        self.words, self.everyone = pack(self.members), pack(np.ones_like(self.members))

    def _cycles(self, column: Column) -> Iterator[tuple[int, list[int]]]:
        """Each customer that the route comes back to, with the nodes passed on the way."""
        last_seen: dict[int, int] = {}
        for place, node in enumerate(column.path[1:-1], start=1):
            if (customer := self.customer_of[node]) in last_seen:
                yield customer, list(column.path[last_seen[customer] + 1 : place])
            last_seen[customer] = place

    def tighten(self, used: Sequence[Column]) -> bool:
        before = self.members.sum()
        for column in used:
            for customer, way in sorted(self._cycles(column), key=lambda cycle: len(cycle[1]))[:2]:
                # All nodes of the customers passed, or the cycle would come back through their other nodes.
                passed = np.flatnonzero(np.isin(self.customer_of, [self.customer_of[node] for node in way]))
                if (self.members[passed].sum(axis=1) - self.members[passed, customer]).max(initial=0) < _LARGEST_SIZE:
                    self.members[passed, customer] = True
        self.words = pack(self.members)
        return bool(self.members.sum() > before)

    def admits(self, column: Column) -> bool:
        return not any(self.members[passed, customer].all() for customer, passed in self._cycles(column))
