"""The value of a plan under nominal times and demands, by driving each route."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..instances.base import FleetInstance
from ..instances.plan import Plan
from .report import Report, Timetable, Visit
from .rules import coverage_violations, fleet_violations, load_violations, time_violations


class Delivery(NamedTuple):
    """What an entry of a route stands for."""

    stop: int
    location: int
    window: tuple[float, float]
    service: float
    demand: float
    figures: dict[str, float]


def evaluate_distance(
    instance: FleetInstance,
    plan: Plan,
    customer_of: Mapping[int, int],
    delivery_at: Callable[[int], Delivery],
    entry: str,
) -> Report:
    """`customer_of` knows the entries that a route may hold, and `entry` is the word for one."""
    violations = [*coverage_violations(plan, customer_of, entry=entry), *fleet_violations(plan, instance.vehicles)]
    timetables = []
    for number, route in enumerate(plan.routes, start=1):
        if deliveries := [delivery_at(stop) for stop in route if stop in customer_of]:
            timetable = drive(instance, number, deliveries)
            timetables.append(timetable)
            for visit in timetable.visits:
                closes = visit.window[1] if visit.window else instance.latest_return
                violations += time_violations(number, visit.stop, visit.start, closes, entry)
            violations += load_violations(number, timetable.figures["load"], instance.load_limit)
    distance = sum((timetable.figures["distance"] for timetable in timetables), 0.0)
    return Report(distance, plan.vehicles, tuple(violations), tuple(timetables))


def drive(instance: FleetInstance, number: int, deliveries: Sequence[Delivery]) -> Timetable:
    """The vehicle leaves as early as it may, and waits where it is early."""
    distances, times = instance.network.distances, instance.network.times
    here, clock, load, distance = 0, instance.earliest_departure, 0.0, 0.0
    visits = []
    for stop, there, window, service, demand, figures in deliveries:
        arrival = clock + float(times[here, there])
        start = max(arrival, window[0])
        clock = start + service
        load += demand
        distance += float(distances[here, there])
        visits.append(Visit(stop, there, arrival, start, clock, window, load, figures))
        here = there
    back = clock + float(times[here, 0])
    visits.append(Visit(0, 0, back, back, back, (0.0, instance.latest_return), load))
    figures = {"distance": distance + float(distances[here, 0]), "load": load}
    return Timetable(number, tuple(visits), figures, instance.earliest_departure)
