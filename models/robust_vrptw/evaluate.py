"""The value of a robust plan: its nominal cost, if every route survives its worst case.

The latest start at stop j, which follows i, when up to g arcs so far are delayed, is

    T(j, g) = max( opens_j,  T(i, g) + service_i + time_ij,  T(i, g − 1) + service_i + time_ij + deviation_ij )

The worst load is the nominal one plus the largest deviations that the budget allows.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ...instances.plan import Plan
from ...instances.robust_vrptw import RobustVRPTW
from ...instances.vehicles import Vehicle
from ..driving import Driven, closing_time
from ..report import Report, Violation
from ..rules import load_violations, time_violations
from ..vrptw.evaluate import drive_route, evaluate_with


class WorstStart(NamedTuple):
    """The latest start at a stop, and the arcs (as pairs of customer numbers) whose delays bring it about."""

    time: float
    delayed: tuple[tuple[int, int], ...]


def legs_of(instance: RobustVRPTW, stops: Sequence[int], vehicle: Vehicle) -> list[tuple[float, float]]:
    """The nominal time and the deviation on the way to each stop, and then to the end: none on an open route."""
    places = [vehicle.depot, *(instance.locations[stop] for stop in stops), vehicle.end or 0]
    legs = [(float(instance.network.times[arc]), float(instance.time_deviations[arc])) for arc in pairwise(places)]
    return [*legs[:-1], (0.0, 0.0)] if vehicle.end is None else legs


def worst_starts(instance: RobustVRPTW, stops: Sequence[int], vehicle: Vehicle) -> list[WorstStart]:
    """The worst case at each stop and then at the end, under the whole route's budget."""
    by_budget = [WorstStart(vehicle.shift[0], ())] * (instance.time_budget(len(stops), vehicle.end is not None) + 1)
    worst, previous, service = [], 0, 0.0
    for stop, (nominal, delay) in zip([*stops, 0], legs_of(instance, stops, vehicle), strict=True):
        opens = instance.customers[stop - 1].window[0] if stop else 0.0
        before, by_budget = by_budget, []
        for budget, (time, delayed) in enumerate(before):
            cases = [WorstStart(opens, ()), WorstStart(time + service + nominal, delayed)]
            if budget > 0:
                time, delayed = before[budget - 1]
                cases.append(WorstStart(time + service + nominal + delay, (*delayed, (previous, stop))))
            by_budget.append(max(cases, key=lambda case: case.time))
        worst.append(by_budget[-1])
        previous, service = stop, instance.customers[stop - 1].service if stop else 0.0
    return worst


def worst_load(instance: RobustVRPTW, stops: Sequence[int]) -> tuple[float, list[int]]:
    """The greatest load, and the customers whose demands rise: those with the largest deviations."""
    rises = instance.demand_deviations
    raised = sorted(stops, key=lambda stop: -rises[stop])[: instance.demand_budget(len(stops))]
    nominal = sum(instance.customers[stop - 1].demand for stop in stops)
    return nominal + sum(float(rises[stop]) for stop in raised), [stop for stop in raised if rises[stop] > 0]


def evaluate(instance: RobustVRPTW, plan: Plan) -> Report:
    return evaluate_with(instance, plan, partial(_drive_in_worst_case, instance))


def _drive_in_worst_case(instance: RobustVRPTW, number: int, stops: Sequence[int], vehicle_type: int) -> Driven:
    day, cost, nominal = drive_route(instance, number, stops, vehicle_type)
    violations = [found for found in nominal if found.kind not in ("window", "horizon", "capacity")]
    vehicle, visits = instance.types[vehicle_type], []
    for visit, (start, delayed) in zip(day.visits, worst_starts(instance, stops, vehicle), strict=True):
        closes = closing_time(visit)
        visits.append(replace(visit, figures={"worst start": start, "worst slack": closes - start}))
        arcs = ", ".join(f"{tail}->{head}" for tail, head in delayed)
        for found in time_violations(number, visit.stop, start, closes, returns=day.returns):
            violations.append(_under(found, f"delays on {arcs}", "delayed_arcs", [list(arc) for arc in delayed]))
    load, raised = worst_load(instance, stops)
    for found in load_violations(number, load, vehicle.capacity):
        names = ", ".join(map(str, raised))
        violations.append(_under(found, f"raised demands at customers {names}", "raised_demands", raised))
    figures = day.figures | {"worst load": load, "worst slack": min(visit.figures["worst slack"] for visit in visits)}
    return Driven(replace(day, visits=tuple(visits), figures=figures), cost, violations)


def _under(violation: Violation, words: str, key: str, rises: Sequence[object]) -> Violation:
    """The violation with the scenario that causes it."""
    cause = f"with {words}" if rises else "even with no deviation"
    return replace(violation, message=f"{violation.message}, {cause}", scenario={key: list(rises)})
