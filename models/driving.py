"""One route under nominal times and demands: its timetable, and the limits that it breaks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from ..instances.network import Network
from ..instances.vehicles import Vehicle
from .report import Timetable, Violation, Visit
from .rules import load_violations, route_limit_violations, time_violations


class Delivery(NamedTuple):
    """What an entry of a route stands for."""

    stop: int
    location: int
    window: tuple[float, float]
    service: float
    demand: float
    figures: dict[str, float]
    pickup: float = 0.0


class Driven(NamedTuple):
    timetable: Timetable
    cost: float
    violations: list[Violation]


def drive(network: Network, vehicle: Vehicle, number: int, deliveries: Sequence[Delivery], entry: str) -> Driven:
    """The vehicle waits where it is early. It leaves as soon as it may, unless the duration is limited.

    `entry` is the word for an entry of the route.
    """
    distances, times = network.distances, network.times
    here, clock, distance, visits = vehicle.depot, vehicle.shift[0], 0.0, []
    loads = _loads(deliveries)
    for (stop, there, window, service, _, figures, _), load in zip(deliveries, loads[1:], strict=True):
        arrival = clock + float(times[here, there])
        start = max(arrival, window[0])
        clock = start + service
        distance += float(distances[here, there])
        visits.append(Visit(stop, there, arrival, start, clock, window, load, figures))
        here = there
    if vehicle.end is not None:
        clock += float(times[here, vehicle.end])
        distance += float(distances[here, vehicle.end])
        here = vehicle.end
    visits.append(Visit(0, here, clock, clock, clock, (0.0, vehicle.shift[1]), loads[-1]))
    figures = {"distance": distance, "load": max(loads)}
    day = Timetable(number, tuple(visits), figures, vehicle.shift[0], vehicle.depot, vehicle.end is not None)
    if math.isfinite(vehicle.max_duration):
        day = _with_later_departure(day)
    cost = vehicle.fixed_cost + vehicle.distance_cost * distance
    return Driven(day, cost, list(_violations(day, vehicle, entry, loads.index(max(loads)))))


def _loads(deliveries: Sequence[Delivery]) -> list[float]:
    """At the start and after each stop: all that has been delivered or, on a route with pickups, all that is aboard."""
    if not any(each.pickup for each in deliveries):
        return list(accumulate((each.demand for each in deliveries), initial=0.0))
    to_deliver = list(accumulate((each.demand for each in reversed(deliveries)), initial=0.0))
    collected = accumulate((each.pickup for each in deliveries), initial=0.0)
    return [goods + pickups for goods, pickups in zip(reversed(to_deliver), collected, strict=True)]


def _with_later_departure(day: Timetable) -> Timetable:
    """Leave later, for as long as that saves waiting and misses no window. The route's end does not move."""
    waited, delay = 0.0, math.inf
    for visit in day.visits:
        waited += visit.start - visit.arrival
        delay = min(delay, waited + max(0.0, closing_time(visit) - visit.start))
    delay = left = min(delay, waited)
    visits = []
    for visit in day.visits[:-1]:
        arrival, left = visit.arrival + left, max(0.0, left - (visit.start - visit.arrival))
        start = max(visit.start, min(visit.start + left, closing_time(visit)))  # rounding must not make it late
        visits.append(replace(visit, arrival=arrival, start=start, departure=visit.departure + left))
    figures = day.figures | {"duration": day.visits[-1].arrival - day.leaves - delay}
    return replace(day, visits=(*visits, day.visits[-1]), figures=figures, leaves=day.leaves + delay)


def closing_time(visit: Visit) -> float:
    return visit.window[1] if visit.window else math.inf


def _violations(day: Timetable, vehicle: Vehicle, entry: str, fullest_after: int) -> Iterator[Violation]:
    for visit in day.visits:
        yield from time_violations(day.route, visit.stop, visit.start, closing_time(visit), entry, day.returns)
    for found in load_violations(day.route, day.figures["load"], vehicle.capacity):
        if day.visits[-1].load != day.figures["load"] and fullest_after:
            stop = day.visits[fullest_after - 1].stop
            found = replace(found, message=f"{found.message}, after the pickup at {entry} {stop}", stop=stop)
        yield found
    yield from route_limit_violations(day.route, "distance", day.figures["distance"], vehicle.max_distance)
    yield from route_limit_violations(day.route, "duration", day.figures.get("duration", 0.0), vehicle.max_duration)
