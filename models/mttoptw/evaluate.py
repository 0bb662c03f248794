"""The value of an MTTOPTW plan, by driving each trip as early as it can leave."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...instances.mttoptw import MTTOPTW
from ...instances.plan import Plan
from ..report import Report, Timetable, Violation, Visit
from ..rules import by_number, coverage_violations, load_violations, time_violations


def evaluate(instance: MTTOPTW, plan: Plan) -> Report:
    customers = by_number(instance.customers)
    visited = Plan(routes=[[stop for stop in route if stop] for route in plan.routes])
    violations = list(coverage_violations(visited, customers, serve_all=False))
    timetables = []
    for number, route in enumerate(plan.routes, start=1):
        if trips := trips_of([stop for stop in route if stop == 0 or stop in customers]):
            timetables.append(drive(instance, number, trips))
            violations += _violations(instance, timetables[-1])
    served = {stop for route in plan.routes for stop in route if stop in customers}
    reward = sum((instance.customers[stop - 1].reward for stop in sorted(served)), 0.0)
    figures = {"served": len(served), "duration": sum((day.figures["duration"] for day in timetables), 0.0)}
    return Report(reward, visited.vehicles, tuple(violations), tuple(timetables), figures)


def trips_of(route: Sequence[int]) -> list[list[int]]:
    """The trips of a route that are not empty."""
    return [list(stops) for is_trip, stops in groupby(route, key=bool) if is_trip]


def drive(instance: MTTOPTW, number: int, trips: Sequence[Sequence[int]]) -> Timetable:
    """A vehicle's day. Its duration runs from the time at which it is available to its last return."""
    times, available = instance.network.times, instance.available_from(number - 1)

    def departure(trip: Sequence[int], back: float) -> float:
        return max([back, *(instance.customers[stop - 1].release for stop in trip)])

    leaves = clock = departure(trips[0], available)
    visits, reward = [], 0.0
    for trip, next_trip in zip(trips, [*trips[1:], []], strict=True):
        here, load = 0, 0.0
        for stop in trip:
            customer, there = instance.customers[stop - 1], instance.locations[stop]
            arrival = clock + float(times[here, there])
            start = max(arrival, customer.window[0])
            here, clock = there, start + customer.service
            load, reward = load + customer.demand, reward + customer.reward
            visits.append(Visit(stop, there, arrival, start, clock, customer.window, load, {"reward": customer.reward}))
        back = clock + float(times[here, 0])
        clock = departure(next_trip, back)
        visits.append(Visit(0, 0, back, back, clock, (0.0, instance.latest_return), load))
    figures = {"reward": reward, "trips": len(trips), "duration": clock - available}
    return Timetable(number, tuple(visits), figures, leaves)


def _violations(instance: MTTOPTW, timetable: Timetable) -> Iterator[Violation]:
    number, trips = timetable.route, round(timetable.figures["trips"])
    if number > instance.vehicles:
        yield Violation("fleet", f"route {number}: there is no vehicle {number}, only {instance.vehicles}", number)
    if instance.max_trips is not None and trips > instance.max_trips:
        message = f"route {number}: makes {trips} trips, but at most {instance.max_trips} are allowed"
        yield Violation("trips", message, number, amount=trips - instance.max_trips)
    for visit in timetable.visits:
        if visit.stop:
            yield from time_violations(number, visit.stop, visit.start, instance.customers[visit.stop - 1].window[1])
        else:
            yield from load_violations(number, visit.load or 0.0, instance.load_limit)
    yield from time_violations(number, 0, timetable.visits[-1].arrival, instance.latest_return)
