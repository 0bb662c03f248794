"""Plans as other programs write them: with the depot at the ends of each route, or between the routes of one tour."""

from typing import Any

from .base import Instance
from .formats.notices import tell, warn
from .plan import Plan, as_plan, split_tour

# Here 0 may be an entry in its own right: a return between two trips, or a waiting site.
_USE_ZERO = ("mttoptw", "same-day", "ss-vrptw-cr")


def plan_for(instance: Instance, value: Any) -> Plan:
    """The plan in our form. A depot in the middle of one of several routes stays, for the evaluator to refuse."""
    plan = as_plan(value)
    if instance.problem in _USE_ZERO or plan.waits is not None:
        return plan
    routes, types = list(plan.routes), plan.types
    starts = [vehicle.depot for vehicle in getattr(instance, "types", ())]
    ends = [vehicle.depot if vehicle.end is None else vehicle.end for vehicle in getattr(instance, "types", ())]
    count = len(getattr(instance, "customers", ()))
    further = sorted({location for location in (*starts, *ends) if location > count})
    if further and _counts_depots_first(routes, count, len(further)):
        tell(f"the plan numbers the {len(further) + 1} depots first, so its stop {len(further) + 1} is customer 1")
        ours = [0, *further, *range(1, count + 1)]
        routes = [tuple(ours[stop] for stop in route) for route in routes]
    depots = {0, *further}
    if types is None and further and any(route and route[0] in further for route in routes):
        bases = [route[0] for route in routes if route]
        if len(bases) == len(routes) and all(base in depots and starts.count(base) == 1 for base in bases):
            types = tuple(map(starts.index, bases))
    if further and not _keeps_depots(routes, types, depots, starts, ends):
        warn("the depots in the plan are passed over: a route starts and ends where its vehicle type does")
    routes = [_without_ends(route, depots) for route in routes]
    if len(routes) == 1 and plan.types is None and depots.intersection(routes[0]):
        routes, types = split_tour(routes[0], depots), None
    if tuple(routes) == plan.routes:
        return plan
    return Plan(routes=routes, types=types).claiming(plan.claimed)


def _counts_depots_first(routes: list[tuple[int, ...]], customers: int, further: int) -> bool:
    """Whether the stops are numbered as in VRPLIB and OR-Tools. It takes every customer once to be sure of that."""
    stops = sorted(stop for route in routes for stop in route)
    as_ours, as_theirs = (list(range(first, first + customers)) for first in (1, further + 1))
    fits_ours = [stop for stop in stops if 0 < stop <= customers] == as_ours
    return not fits_ours and [stop for stop in stops if stop > further] == as_theirs


def _keeps_depots(
    routes: list[tuple[int, ...]], types: tuple[int, ...] | None, depots: set[int], starts: list[int], ends: list[int]
) -> bool:
    """Whether each further depot that the plan names is the one that its type drives to. 0 may stand for any."""
    for at, route in enumerate(routes):
        known = types is not None and 0 <= types[at] < len(starts)
        own = {0: starts[types[at]], len(route) - 1: ends[types[at]]} if types and known else {}
        if any(stop and stop in depots and own.get(position) != stop for position, stop in enumerate(route)):
            return False
    return True


def _without_ends(route: tuple[int, ...], depots: set[int]) -> tuple[int, ...]:
    inner = [at for at, stop in enumerate(route) if stop not in depots]
    return route[inner[0] : inner[-1] + 1] if inner else ()
