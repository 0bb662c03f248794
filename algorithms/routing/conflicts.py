"""Cuts from what windows rule out along a whole route, not just along one arc (Lysgaard 2006)."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from ...instances.fields import Flags
from ...models.stops import Stops
from ..engines.cuts import Cut, Point
from .flows import flows_at, starved_set

_MOST_CUTS = 20
_WORTH_A_CUT = 0.95
_REMEMBERED = 64  # customers whose arcs are kept between rounds


class Reachability:
    """For stops with one node per customer.

    A customer's route leads to it over arcs that leave time to get there, and home over arcs that can be reached from
    it. So every cut between the depot and the customer is crossed by one of those arcs.
    """

    def __init__(self, stops: Stops, drive: Any, deepest: float = 3) -> None:
        self.stops, self.drive, self.deepest = stops, drive, deepest
        self.arcs_around = lru_cache(_REMEMBERED)(lambda node: (self._arcs_before(node), self._arcs_after(node).T))
        self.deadlines = stops.deadlines + 2 * stops.tolerance
        delays = stops.delays is not None and stops.customers > 0 and stops.delays.budget[1] > 0
        self.slowed = stops.duration + (stops.delays.deviation if stops.delays and delays else 0.0)
        # The least time between two nodes when the first arc is delayed, which every route's budget allows.
        first_arcs = np.where(stops.arcs, self.slowed, np.inf)
        self.hindered = np.array([(row[:, None] + stops.quickest).min(axis=0) for row in first_arcs])
        np.fill_diagonal(self.hindered, 0.0)
        self.fleet_cut = self._fleet_cut()

    def _fleet_cut(self) -> Cut:
        """Customers that can share a route in neither order need a vehicle each."""
        stops = self.stops
        precedes = stops.earliest[:, None] + self.hindered <= self.deadlines
        conflicts = ~(precedes | precedes.T)[1:, 1:]
        largest = 0
        for seed in range(len(conflicts)):
            size, candidates = 1, conflicts[seed].copy()
            while candidates.any():
                candidates &= conflicts[np.argmax(np.where(candidates, conflicts[:, candidates].sum(axis=1), -1))]
                size += 1
            largest = max(largest, size)
        return Cut("conflict", [(self.drive[0, j], 1.0) for j in np.flatnonzero(stops.arcs[0]).tolist()], lower=largest)

    def _arcs_before(self, customer: int) -> Flags:
        stops, earliest = self.stops, self.stops.earliest
        nominal = np.maximum(earliest[:, None] + stops.duration, earliest) + self.hindered[:, customer]
        delayed = earliest[:, None] + self.slowed + stops.quickest[:, customer]
        arcs: Flags = stops.arcs & (np.maximum(nominal, delayed) <= self.deadlines[customer])
        return arcs

    def _arcs_after(self, customer: int) -> Flags:
        stops, earliest = self.stops, self.stops.earliest
        nominal = np.maximum(earliest[customer] + stops.quickest[customer], earliest)
        delayed = earliest[customer] + self.hindered[customer]
        arrival = np.maximum(delayed[:, None] + stops.duration, nominal[:, None] + self.slowed)
        arcs: Flags = stops.arcs & (arrival <= self.deadlines) & (delayed <= self.deadlines)[:, None]
        return arcs

    def separate(self, point: Point) -> Iterator[Cut]:
        yield self.fleet_cut
        if point.depth > self.deepest:
            return
        flows, found = flows_at(point, self.stops, self.drive), 0
        for customer in range(1, self.stops.nodes):
            for backward, arcs in zip((False, True), self.arcs_around(customer), strict=True):
                oriented = flows.T if backward else flows
                if found == _MOST_CUTS or not oriented[~arcs].any():
                    continue
                own = np.arange(self.stops.nodes) == customer
                if (inside := starved_set(oriented * arcs, own, _WORTH_A_CUT)) is not None:
                    crossing = np.argwhere(arcs & ~inside[:, None] & inside)[:, :: -1 if backward else 1]
                    found += 1
                    yield Cut("reachability", [(self.drive[i, j], 1.0) for i, j in crossing.tolist()], lower=1)
