"""The value of a VRPTW plan, by driving each route."""

from collections.abc import Sequence

from ...instances.plan import Plan
from ...instances.vrptw import DeliveryInstance
from ..report import Report, Timetable, Visit
from ..rules import coverage_violations, fleet_violations, load_violations, time_violations


def evaluate(instance: DeliveryInstance, plan: Plan) -> Report:
    customers = {number: number for number in range(1, len(instance.customers) + 1)}
    violations = [*coverage_violations(plan, customers), *fleet_violations(plan, instance.vehicles)]
    timetables = []
    for number, route in enumerate(plan.routes, start=1):
        if stops := [stop for stop in route if stop in customers]:
            timetable = drive(instance, number, stops)
            timetables.append(timetable)
            for visit in timetable.visits:
                closes = visit.window[1] if visit.window else instance.latest_return
                violations += time_violations(number, visit.stop, visit.start, closes)
            violations += load_violations(number, timetable.figures["load"], instance.load_limit)
    distance = sum((timetable.figures["distance"] for timetable in timetables), 0.0)
    return Report(distance, plan.vehicles, tuple(violations), tuple(timetables))


def drive(instance: DeliveryInstance, number: int, stops: Sequence[int]) -> Timetable:
    """A route under nominal times and demands, leaving at 0 and waiting where it is early."""
    distances, times = instance.network.distances, instance.network.times
    here, clock, load, distance = 0, 0.0, 0.0, 0.0
    visits = []
    for stop in stops:
        customer, there = instance.customers[stop - 1], instance.locations[stop]
        arrival = clock + float(times[here, there])
        start = max(arrival, customer.window[0])
        clock = start + customer.service
        load += customer.demand
        distance += float(distances[here, there])
        visits.append(Visit(stop, there, arrival, start, clock, customer.window, load))
        here = there
    back = clock + float(times[here, 0])
    visits.append(Visit(0, 0, back, back, back, (0.0, instance.latest_return), load))
    return Timetable(number, tuple(visits), {"distance": distance + float(distances[here, 0]), "load": load})
