"""The value of a VRPTW plan, whose entries are customer numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from ...instances.plan import Plan
from ...instances.vehicles import type_label
from ...instances.vrptw import MixedFleetInstance
from ..driving import Delivery, Driven, drive
from ..report import Report, Timetable, Violation
from ..rules import by_number, coverage_violations, fleet_violations
from .assignment import with_types

Driver = Callable[[int, Sequence[int], int], Driven]  # from a route's number, its customers and its vehicle type


def evaluate(instance: MixedFleetInstance, plan: Plan) -> Report:
    return evaluate_with(instance, plan, partial(drive_route, instance))


def evaluate_with(instance: MixedFleetInstance, plan: Plan, driver: Driver) -> Report:
    """The rules for a whole plan. Those for one route are the driver's."""
    known = by_number(instance.customers)
    optional = {number: each.penalty for number, each in enumerate(instance.customers, 1) if each.penalty is not None}
    violations = [
        *(found for found in coverage_violations(plan, known) if found.kind != "missing" or found.stop not in optional),
        *fleet_violations(plan, instance.vehicles),
    ]
    routes = {number: [stop for stop in route if stop in known] for number, route in enumerate(plan.routes, start=1)}
    drivers = {number: partial(driver, number, stops) for number, stops in routes.items() if stops}
    driven, faults = with_types(instance.types, drivers, plan.types)
    value, figures = sum((route.cost for route in driven), 0.0), {}
    if optional:
        left_out = sorted(optional.keys() - {stop for stops in routes.values() for stop in stops})
        figures = {"customers left out": len(left_out), "penalties": sum((optional[stop] for stop in left_out), 0.0)}
        value += figures["penalties"]
    return Report(value, plan.vehicles, (*violations, *faults), tuple(route.timetable for route in driven), figures)


def drive_route(instance: MixedFleetInstance, number: int, stops: Sequence[int], vehicle_type: int) -> Driven:
    def delivery_at(stop: int) -> Delivery:
        customer, location = instance.customers[stop - 1], instance.locations[stop]
        return Delivery(stop, location, customer.window, customer.service, customer.demand, {}, customer.pickup)

    vehicle = instance.types[vehicle_type]
    day, cost, violations = drive(instance.network, vehicle, number, list(map(delivery_at, stops)), "customer")
    if instance.vehicle_types:
        day = replace(day, figures=day.figures | {"cost": cost}, vehicle_type=vehicle_type, vehicle_name=vehicle.name)
    if instance.features:
        violations += [*_unsuited(instance, day, vehicle_type), *_closed_arcs(instance, day), *_disorder(instance, day)]
    return Driven(day, cost, violations)


def _unsuited(instance: MixedFleetInstance, day: Timetable, vehicle_type: int) -> Iterator[Violation]:
    for stop in day.stops:
        if not instance.customers[stop - 1].allows(vehicle_type):
            label = type_label(vehicle_type, instance.types[vehicle_type])
            yield Violation("type", f"route {day.route}: customer {stop} may not be served by {label}", day.route, stop)


def _closed_arcs(instance: MixedFleetInstance, day: Timetable) -> Iterator[Violation]:
    visits = day.visits if day.returns else day.visits[:-1]
    for visit, (tail, head) in zip(visits, pairwise([day.depot, *(visit.location for visit in visits)]), strict=True):
        if (tail, head) in instance.closed:
            goal = f"customer {visit.stop}" if visit.stop else "the depot"
            message = f"route {day.route}: the arc from location {tail} to {head}, which leads to {goal}, is closed"
            yield Violation("closed arc", message, day.route, visit.stop)


def _disorder(instance: MixedFleetInstance, day: Timetable) -> Iterator[Violation]:
    first_pickup = None
    for stop in day.stops if instance.pickups_last else ():
        if first_pickup and instance.customers[stop - 1].demand:
            message = f"route {day.route}: customer {stop} has a demand, but follows the pickup at customer "
            yield Violation("pickups last", f"{message}{first_pickup}", day.route, stop)
        first_pickup = first_pickup or (stop if instance.customers[stop - 1].pickup else None)
