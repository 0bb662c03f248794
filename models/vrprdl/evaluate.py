"""The value of a plan with roaming delivery locations, by driving each route."""

from collections.abc import Sequence

from ...instances.plan import Plan
from ...instances.vrprdl import RoamingInstance
from ..report import Report, Timetable, Visit
from ..rules import coverage_violations, fleet_violations, load_violations, time_violations


def evaluate(instance: RoamingInstance, plan: Plan) -> Report:
    violations = [
        *coverage_violations(plan, instance.customer_of, entry="location"),
        *fleet_violations(plan, instance.vehicles),
    ]
    timetables = []
    for number, route in enumerate(plan.routes, start=1):
        if stops := [stop for stop in route if stop in instance.customer_of]:
            timetable = drive(instance, number, stops)
            timetables.append(timetable)
            for visit in timetable.visits:
                closes = instance.windows[visit.stop][1] if visit.stop else instance.latest_return
                violations += time_violations(number, visit.stop, visit.start, closes, entry="location")
            violations += load_violations(number, timetable.figures["load"], instance.load_limit)
    distance = sum((timetable.figures["distance"] for timetable in timetables), 0.0)
    return Report(distance, plan.vehicles, tuple(violations), tuple(timetables))


def drive(instance: RoamingInstance, number: int, stops: Sequence[int]) -> Timetable:
    """A route under the network's travel times, leaving at 0 and waiting where it is early."""
    distances, times = instance.network.distances, instance.network.times
    here, clock, load, distance = 0, 0.0, 0.0, 0.0
    visits = []
    for stop in stops:
        customer, window = instance.customer_at(stop), instance.windows[stop]
        arrival = clock + float(times[here, stop])
        start = max(arrival, window[0])
        clock = start + customer.service
        load += customer.demand
        distance += float(distances[here, stop])
        visits.append(Visit(stop, stop, arrival, start, clock, window, load, {"customer": instance.customer_of[stop]}))
        here = stop
    back = clock + float(times[here, 0])
    visits.append(Visit(0, 0, back, back, back, (0.0, instance.latest_return), load))
    return Timetable(number, tuple(visits), {"distance": distance + float(distances[here, 0]), "load": load})
