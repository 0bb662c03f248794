"""One scenario: when the customers' cars arrive, which visits are possible, and what a trip costs."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ...instances.fields import Floats
from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ..rules import exceeds


class Trip(NamedTuple):
    """A vehicle's day so far: the stops at which it served, and where and when it is free to go on."""

    served: tuple[int, ...] = ()
    here: int = 0
    clock: float = 0.0
    distance: float = 0.0


class Outcome(NamedTuple):
    """What became of a planned route. `missed` holds customer numbers; `travel_change` is 0 unless it is charged.

    `cost` is the recourse cost. `paid` is the same with the distance driven in place of its change. Compare and add up
    that one: a huge planned distance that is never driven would cancel out only after rounding the rest.
    """

    served: tuple[int, ...]
    missed: tuple[int, ...]
    penalties: float
    overtime: float
    travel_change: float
    cost: float
    paid: float


class Day:
    def __init__(self, instance: StochasticVRPRDL, times: Floats) -> None:
        self.instance = instance
        self.time = times.item
        self.opens: dict[int, float] = {}
        for customer in instance.customers:
            self.opens[customer.itinerary[0].location] = customer.itinerary[0].window[0]
            for before, stop in pairwise(customer.itinerary):
                leaves = max(before.window[1], self.opens[before.location])
                self.opens[stop.location] = max(stop.window[0], leaves + self.time(before.location, stop.location))

    def alternatives(self, stop: int) -> list[int]:
        """All stops of this stop's customer, in itinerary order."""
        return [other.location for other in self.instance.customer_at(stop).itinerary]

    def penalty(self, stop: int) -> float:
        return self.instance.penalties[self.instance.customer_of[stop]]

    def drive(self, trip: Trip, location: int) -> Trip:
        """Go there without serving. A vehicle that never left the depot has no way back to drive."""
        if trip.here == location == 0:
            return trip
        distance = trip.distance + self.instance.network.distances.item(trip.here, location)
        return Trip(trip.served, location, trip.clock + self.time(trip.here, location), distance)

    def serve(self, trip: Trip, stop: int) -> Trip | None:
        """Go there, wait for the car and serve, unless the window has closed by then."""
        arrived = self.drive(trip, stop)
        start = max(arrived.clock, self.opens[stop])
        if exceeds(start, self.instance.windows[stop][1]):
            return None
        return Trip((*trip.served, stop), stop, start + self.instance.customer_at(stop).service, arrived.distance)

    def visit(self, trip: Trip, stop: int) -> Trip | None:
        """The trip after a possible visit: one in its window, from which the depot is within the overtime allowed."""
        after = self.serve(trip, stop)
        limit = self.instance.latest_return + self.instance.max_overtime
        return None if after is None or exceeds(after.clock + self.time(stop, 0), limit) else after

    def visit_all(self, stops: Sequence[int]) -> Trip | None:
        trip = Trip()
        for stop in stops:
            if (after := self.visit(trip, stop)) is None:
                return None
            trip = after
        return trip

    def outcome(self, route: Sequence[int], trip: Trip) -> Outcome:
        """Drive home, and settle the trip against the route that was planned."""
        instance, home = self.instance, self.drive(trip, 0)
        reached = {instance.customer_of[stop] for stop in trip.served}
        missed = tuple(instance.customer_of[stop] for stop in route if instance.customer_of[stop] not in reached)
        penalties = sum((instance.penalties[customer] for customer in missed), 0.0)
        overtime = max(0.0, home.clock - instance.latest_return)
        driven = change = 0.0
        if instance.charges_travel:
            driven = home.distance
            change = driven - sum(instance.network.distances.item(arc) for arc in pairwise([0, *route, 0]))
        charges = penalties + instance.overtime_cost * overtime
        return Outcome(trip.served, missed, penalties, overtime, change, charges + change, charges + driven)
