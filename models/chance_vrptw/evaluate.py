"""The value of a plan under its route test: expected driving plus weighted expected waiting."""

from collections.abc import Iterator

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.plan import Plan
from ..report import Report, Timetable, Violation, Visit
from ..rules import by_number, coverage_violations, exceeds, fleet_violations, load_violations
from .approximation import Leg, route_cost
from .route_test import Assessment, assess


def evaluate(instance: ChanceVRPTW, plan: Plan) -> Report:
    customers = by_number(instance.customers)
    violations = [*coverage_violations(plan, customers), *fleet_violations(plan, instance.vehicles)]
    timetables = []
    for number, route in enumerate(plan.routes, start=1):
        if stops := tuple(stop for stop in route if stop in customers):
            found = assess(instance, stops)
            timetables.append(_timetable(instance, number, found))
            violations += _risk_violations(instance, number, found)
            violations += load_violations(number, timetables[-1].figures["load"], instance.load_limit)
    totals = {
        name: sum((timetable.figures[name] for timetable in timetables), 0.0) for name in ("cost", "driving", "waiting")
    }
    return Report(totals.pop("cost"), plan.vehicles, tuple(violations), tuple(timetables), totals)


def _timetable(instance: ChanceVRPTW, number: int, found: Assessment) -> Timetable:
    legs, visits, load = found.legs, [], 0.0
    for leg in legs:
        window, departure = (0.0, instance.latest_return), leg.start
        if leg.stop:
            customer = instance.customers[leg.stop - 1]
            window, departure, load = customer.window, leg.start + customer.service, load + customer.demand
        place, figures = instance.locations[leg.stop], {"arrival std": leg.std, "risk": leg.risk}
        visits.append(Visit(leg.stop, place, leg.arrival, leg.start, departure, window, load, figures))
    figures = {
        "cost": route_cost(instance, legs),
        "driving": sum(leg.driving for leg in legs),
        "waiting": sum(leg.waiting for leg in legs),
        "load": load,
        "risk": found.risk,
    }
    return Timetable(number, tuple(visits), figures, instance.opens)


def _risk_violations(instance: ChanceVRPTW, number: int, found: Assessment) -> Iterator[Violation]:
    limit = f"above the risk limit {instance.risk:g}"
    for leg in found.legs:
        if not instance.joint[leg.stop] and exceeds(leg.risk, instance.risk):
            message = f"route {number}: {_place(leg)} is late with probability {leg.risk:.6g}, {limit}"
            yield Violation("risk", message, number, leg.stop, leg.risk - instance.risk)
    if exceeds(total := found.joint_risk, instance.risk):
        worst = max((leg for leg in found.legs if instance.joint[leg.stop]), key=lambda leg: leg.risk)
        where = " at a critical stop" if instance.constraint == "mixed" else ""
        what = (
            f"probability of being late{where} is" if instance.sample else f"probabilities of being late{where} sum to"
        )
        message = (
            f"route {number}: the {what} {total:.6g}, {limit}; the largest is {worst.risk:.6g}, for {_place(worst)}"
        )
        yield Violation("risk", message, number, worst.stop, total - instance.risk)


def _place(leg: Leg) -> str:
    return f"the arrival at customer {leg.stop}" if leg.stop else "the return to the depot"
