"""Rules that several problems share, as the evaluators apply them."""

from collections.abc import Iterator, Mapping, Sized

from ..instances.fields import TOLERANCE
from ..instances.plan import Plan
from .report import Violation


def exceeds(value: float, limit: float) -> bool:
    return value - limit > TOLERANCE


def fleet_violations(plan: Plan, vehicles: int | None) -> Iterator[Violation]:
    if vehicles is not None and plan.vehicles > vehicles:
        message = f"the plan uses {plan.vehicles} vehicles, but the limit is {vehicles}"
        yield Violation("fleet", message, amount=plan.vehicles - vehicles)


def by_number(customers: Sized) -> dict[int, int]:
    """The customer of each entry, where entries are customer numbers."""
    return {number: number for number in range(1, len(customers) + 1)}


def coverage_violations(
    plan: Plan, customer_of: Mapping[int, int], *, entry: str = "customer", serve_all: bool = True
) -> Iterator[Violation]:
    """Entries that `customer_of` does not know, customers served twice, and customers left out."""
    served_by: dict[int, int] = {}
    for number, route in enumerate(plan.routes, start=1):
        for stop in route:
            if stop not in customer_of:
                hint = " (leave the depot out of a route)" if stop == 0 else ""
                yield Violation("unknown", f"route {number}: there is no {entry} {stop} to serve{hint}", number, stop)
            elif (customer := customer_of[stop]) in served_by:
                message = f"route {number}: customer {customer} is already served by route {served_by[customer]}"
                if entry != "customer":
                    message += f"; a route lists {entry} numbers, and {stop} is a stop of that customer"
                yield Violation("repeated", message, number, stop)
            else:
                served_by[customer] = number
    if serve_all:
        for customer in sorted(set(customer_of.values()) - set(served_by)):
            yield Violation("missing", f"customer {customer} is not served", stop=customer)


def load_violations(route: int, load: float, capacity: float) -> Iterator[Violation]:
    if exceeds(load, capacity):
        message = f"route {route}: load {load:.10g} exceeds the capacity {capacity:.10g} by {load - capacity:.6g}"
        yield Violation("capacity", message, route, amount=load - capacity)


def route_limit_violations(route: int, kind: str, value: float, limit: float) -> Iterator[Violation]:
    """A distance above `max_distance`, or a duration above `max_duration`."""
    if exceeds(value, limit):
        message = f"route {route}: {kind} {value:.10g} exceeds the max_{kind} {limit:.10g} by {value - limit:.6g}"
        yield Violation(
            kind, message + ", even with the best departure" * (kind == "duration"), route, amount=value - limit
        )


def time_violations(
    route: int, stop: int, time: float, limit: float, entry: str = "customer", returns: bool = True
) -> Iterator[Violation]:
    """A start after the window closes or, at stop 0, a return after the horizon."""
    if exceeds(time, limit):
        what = f"{entry} {stop} is reached" if stop else "the vehicle is back" if returns else "the last service ends"
        when = "its window closes" if stop else "the horizon"
        message = f"route {route}: {what} at {time:.10g}, which is {time - limit:.6g} after {when} at {limit:.10g}"
        yield Violation("window" if stop else "horizon", message, route, stop, time - limit)
