"""An instance as arrays over nodes: the common ground of the routing formulations and searches."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..instances.fields import TOLERANCE, Flags, Floats, Integers
from ..instances.network import shortest_paths


@dataclass(frozen=True)
class Budgeted:
    """Deviations, and for each number of customers on a route how many of them may occur together."""

    deviation: Floats
    budget: Integers


@dataclass(frozen=True)
class Odometer:
    """Something that adds up over a route's arcs, and the limit on its total."""

    step: Floats
    limit: float

    @property
    def most(self) -> float:
        """The limit, with its tolerance and room for rounding."""
        return self.limit * (1 + 1e-14) + TOLERANCE

    @cached_property
    def least(self) -> Floats:
        """The least total from one node to another, by any path."""
        return shortest_paths(self.step, through_depot=False)


@dataclass(frozen=True)
class Stops:
    """Node 0 is the depot, whose window closes at the horizon. Each other node is a place to serve one customer.

    Arcs from node 0 leave a route's start and arcs to it reach its end. Those may be different places.
    """

    customer_of: Integers  # counted from 0, with −1 for the depot; a customer may have several nodes
    distance: Floats  # what an arc costs
    duration: Floats  # from the start of service at one node to the arrival at the next
    opens: Floats
    closes: Floats  # may be infinite
    demand: Floats
    capacity: float  # may be infinite
    vehicles: int | None = None
    delays: Budgeted | None = field(default=None, kw_only=True)  # by arc
    surges: Budgeted | None = field(default=None, kw_only=True)  # of demand, by node
    permitted: Flags | None = field(default=None, kw_only=True)  # by arc, where not all are
    pickups: Floats | None = field(default=None, kw_only=True)  # by node
    pickups_last: bool = field(default=False, kw_only=True)
    odometer: Odometer | None = field(default=None, kw_only=True)
    max_duration: float = field(default=math.inf, kw_only=True)  # from leaving node 0, at any time, to being back

    @property
    def plain(self) -> bool:
        """Whether windows and capacity alone decide which routes are feasible."""
        extras = self.permitted, self.pickups, self.odometer
        return all(extra is None for extra in extras) and self.max_duration == math.inf

    @property
    def nodes(self) -> int:
        return len(self.customer_of)

    @property
    def customers(self) -> int:
        return int(self.customer_of.max()) + 1

    @property
    def fleet(self) -> int:
        return self.customers if self.vehicles is None else min(self.vehicles, self.customers)

    @cached_property
    def tolerance(self) -> float:
        """The tolerance on limits, plus room for rounding: a search must never be stricter than the evaluator."""
        sizes = np.concatenate((self.opens, self.closes, [self.capacity]))
        return TOLERANCE + 1e-14 * float(sizes[np.isfinite(sizes)].max())

    @cached_property
    def quickest(self) -> Floats:
        """The least time from one node to another by any path, since a detour may be quicker than the arc."""
        return shortest_paths(self.duration, through_depot=False)

    @cached_property
    def earliest(self) -> Floats:
        """No route starts service at a node before this."""
        return np.asarray(np.maximum(self.opens, self.quickest[0]))

    @cached_property
    def deadlines(self) -> Floats:
        """No route starts service at a node after this, in any scenario. May be infinite."""
        return np.asarray(np.minimum(self.closes, self.closes[0] - self.quickest[:, 0]))

    @cached_property
    def latest(self) -> Floats:
        """No route starts service at a node after this, under nominal times. Always finite."""
        without_deadline = self.opens.max() + self.duration.max(axis=1).sum()
        return np.asarray(np.minimum(self.deadlines, without_deadline))

    @cached_property
    def arcs(self) -> Flags:
        """The arcs that pass the tests of time and load that every route through them must pass."""
        slack = 2 * self.tolerance
        arrival = np.maximum(self.earliest[:, None] + self.duration, self.opens)
        if self.delays and self.customers and self.delays.budget[1] > 0:
            arrival = np.maximum(arrival, self.earliest[:, None] + self.duration + self.delays.deviation)
        load = self.demand[:, None] + self.demand
        if self.surges and self.customers and self.surges.budget[1] > 0:
            load = load + np.maximum(self.surges.deviation[:, None], self.surges.deviation)
        different = self.customer_of[:, None] != self.customer_of
        usable = self.earliest <= self.deadlines + slack
        arcs: Flags = different & (arrival <= self.deadlines + slack) & (load <= self.capacity + slack)
        return arcs & usable & usable[:, None] & (self.plain or self._within_route_limits())

    def _within_route_limits(self) -> Flags:
        arcs = np.ones((self.nodes, self.nodes), np.bool_) if self.permitted is None else self.permitted.copy()
        if self.pickups is not None:
            aboard = self.pickups[:, None] + np.maximum(self.pickups, self.demand)
            arcs &= aboard <= self.capacity + 2 * self.tolerance
            if self.pickups_last:
                arcs &= ~np.outer(self.pickups > 0, self.demand > 0)
        if (meter := self.odometer) is not None:
            arcs &= meter.least[0, :, None] + meter.step + meter.least[:, 0] <= meter.most * (1 + 1e-14)
        shortest = self.quickest[0, :, None] + self.duration + self.quickest[:, 0]
        within: Flags = arcs & (shortest <= self.max_duration * (1 + 1e-14) + 2 * self.tolerance)
        return within

    @cached_property
    def most_stops(self) -> int:
        """An upper bound on a route's stops: how many of the quickest to enter, and of the lightest, fit the limits."""
        entering = np.where(self.arcs, self.duration, np.inf).min(axis=0)[1:]
        in_time = np.cumsum(np.sort(entering)) <= self.latest[0] * (1 + 1e-9) + self.tolerance
        in_capacity = np.cumsum(np.sort(self.demand[1:])) <= self.capacity * (1 + 1e-9) + self.tolerance
        return min(self.customers, int((in_time & in_capacity).sum()))

    def with_modest_times(self) -> "Stops":
        """The same problem with smaller big-Ms: a drive that outlasts every deadline is cut to one that still does."""
        limits = np.append(self.closes, self.max_duration)
        most = 2 * float(limits[np.isfinite(limits)].max(initial=0.0)) + 1
        delays = self.delays and replace(self.delays, deviation=np.minimum(self.delays.deviation, most))
        return replace(self, duration=np.minimum(self.duration, most), delays=delays)

    @property
    def distance_ceiling(self) -> float:
        """An upper bound on any plan's distance: it enters each node, and returns from each, at most once."""
        lengths = self.distance * self.arcs
        return float(lengths[:, 1:].max(axis=0, initial=0.0).sum() + lengths[:, 0].sum())
