"""The expected distance of a plan, by the backward recursion of Yang, Mathur and Ballou (2000) over the load.

Let f_i(q) be the expected distance still to drive after serving i with the load q left, and j the next customer. Then

    g_j(q) = E[ trips·(d_j0 + d_0j) + f_j(q − demand_j + trips·Q) ]      trips: the refills that j's demand forces
    f_i(q) = min( d_ij + g_j(q),  d_i0 + d_0j + g_j(Q) )                 the second only under `restock`

where Q is the capacity, and f at the last customer is the distance home.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...instances.demands import Outcomes
from ...instances.fields import Flags, Floats, Integers
from ...instances.plan import Plan
from ...instances.vrpsd import VRPSD
from ..report import Report, Timetable, Violation, Visit
from ..rules import by_number, coverage_violations, exceeds, fleet_violations


class Policy(NamedTuple):
    cost: float  # the route's expected distance
    restocks: list[Flags]  # for each customer but the last, by the load that is left: whether to go on by the depot


def evaluate(instance: VRPSD, plan: Plan) -> Report:
    customers = by_number(instance.customers)
    violations = [*coverage_violations(plan, customers), *fleet_violations(plan, instance.vehicles)]
    timetables = []
    for number, route in enumerate(plan.routes, start=1):
        if stops := [stop for stop in route if stop in customers]:
            timetables.append(_timetable(instance, number, stops))
            if exceeds(load := timetables[-1].figures["mean demand"], limit := instance.load_limit):
                message = f"route {number}: the mean demand {load:.10g} exceeds the limit of {limit:.10g}"
                message += f" (load_factor times capacity) by {load - limit:.6g}"
                violations.append(Violation("capacity", message, number, amount=load - limit))
    names = "planned distance", "expected recourse", "expected distance"
    *parts, total = (sum((day.figures[name] for day in timetables), 0.0) for name in names)
    return Report(total, plan.vehicles, tuple(violations), tuple(timetables), dict(zip(names, parts, strict=False)))


def _timetable(instance: VRPSD, number: int, stops: Sequence[int]) -> Timetable:
    """Times are those of a day without recourse, and loads are the mean demands so far."""
    visits, planned, clock, load = [], 0.0, 0.0, 0.0
    for here, stop in pairwise([0, *stops, 0]):
        planned += float(instance.distances[here, stop])
        clock += float(instance.network.times[instance.locations[here], instance.locations[stop]])
        load += instance.mean_demands[stop]
        visits.append(Visit(stop, instance.locations[stop], clock, clock, clock, load=load))
    if instance.scenarios is None:
        expected = best_policy(instance, stops).cost
    else:
        expected = planned + float(trips_by_day(instance, stops).mean(axis=0) @ round_trips(instance)[list(stops)])
    figures = {"planned distance": planned, "expected recourse": expected - planned, "expected distance": expected}
    return Timetable(number, tuple(visits), {"mean demand": load} | figures)


def round_trips(instance: VRPSD) -> Floats:
    trips: Floats = instance.distances[:, 0] + instance.distances[0]
    return trips


def refills(balance: Integers, capacity: int) -> Integers:
    """The trips to the depot that make up for a negative balance of load less demand."""
    return np.maximum(0, -(balance // capacity))


def trips_by_day(instance: VRPSD, stops: Sequence[int]) -> Integers:
    """By scenario and stop. Under `detour`, the trips so far depend only on the demand so far."""
    assert instance.scenarios is not None
    delivered = np.cumsum(instance.scenarios[:, np.array(stops) - 1], axis=1)
    return np.diff(refills(instance.capacity - delivered, instance.capacity), prepend=0)


def best_policy(instance: VRPSD, stops: Sequence[int]) -> Policy:
    """For independent demands. `ahead` is the expected distance still to drive, by load."""
    distance, round_trip = instance.distances, round_trips(instance)
    ahead = np.full(instance.capacity + 1, distance[stops[-1], 0])
    restocks: list[Flags] = []
    for here, stop in reversed(list(pairwise([0, *stops]))):
        on_arrival = _before_serving(ahead, instance.outcomes[stop], round_trip[stop])
        ahead = distance[here, stop] + on_arrival
        if here:
            by_depot = distance[here, 0] + distance[0, stop] + on_arrival[-1]
            # The margin keeps rounding from deciding a tie, which goes to the direct drive.
            restocks.insert(0, (by_depot < ahead * (1 - 1e-13)) & (instance.recourse == "restock"))
            ahead = np.where(restocks[0], by_depot, ahead)
    return Policy(float(ahead[-1]), restocks)


def _before_serving(ahead: Floats, demand: Outcomes, round_trip: float) -> Floats:
    capacity, expected = len(ahead) - 1, np.zeros(len(ahead))
    for balances, chances in balances_after(demand, capacity):
        trips = refills(balances, capacity)
        expected += np.convolve(trips * round_trip + ahead[balances + trips * capacity], chances, "valid")
    return expected


def balances_after(demand: Outcomes, capacity: int) -> Iterator[tuple[Integers, Floats]]:
    """For each run of consecutive values of the demand: all that load less demand can be, and the run's chances."""
    for run in np.split(np.arange(len(demand.values)), np.flatnonzero(np.diff(demand.values) > 1) + 1):
        yield np.arange(-demand.values[run[-1]], capacity - demand.values[run[0]] + 1), demand.chances[run]
