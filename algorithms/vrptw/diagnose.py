"""A simple cause of infeasibility, where there is one."""

import math
from collections.abc import Iterator

from ...instances.vehicles import type_label
from ...instances.vrptw import MixedFleetInstance
from ...models.fleet import Fleet
from ...models.vrptw.nodes import fleet_of
from ..routing import diagnose

_MOST_REASONS = 6


def simple_cause(instance: MixedFleetInstance) -> str | None:
    fleet = fleet_of(instance)
    if not instance.features:
        return diagnose.simple_cause(fleet.types[0])
    required = [number for number in range(1, fleet.customers + 1) if not fleet.optional[number]]
    if not required:
        return None
    if fleet.size == 0:
        return "there are customers but no vehicles"
    causes = [_out_of_reach(instance, fleet, kind) for kind in range(len(fleet.types))]
    able = {number: frozenset(kind for kind, known in enumerate(causes) if number not in known) for number in required}
    for number in (number for number in required if not able[number]):
        return _no_type_serves(instance, fleet, number, [known[number] for known in causes])
    return next(_overloads(instance, fleet, able), None)


def _label(instance: MixedFleetInstance, fleet: Fleet, kind: int) -> str:
    return " or ".join(type_label(index, instance.types[index]) for index in fleet.counts[kind])


def _out_of_reach(instance: MixedFleetInstance, fleet: Fleet, kind: int) -> dict[int, str]:
    stops, index = fleet.types[kind], min(fleet.counts[kind])
    vehicle, causes = instance.types[index], diagnose.out_of_reach(stops)
    for number, customer in enumerate(instance.customers, start=1):
        if not customer.allows(index):
            causes[number] = f"customer {number} does not list the type in its vehicle_types"
        elif stops.fleet == 0:
            causes[number] = "the count is 0"
        elif stops.closes[0] < vehicle.shift[1] and "cannot be back" in causes.get(number, ""):
            causes[number] += f", as max_duration is {vehicle.max_duration:.10g}"
    return causes


def _no_type_serves(instance: MixedFleetInstance, fleet: Fleet, number: int, causes: list[str]) -> str:
    if len(instance.types) == 1:
        return causes[0]
    customer, largest = instance.customers[number - 1], max(stops.capacity for stops in fleet.types)
    if (load := max(customer.demand, customer.pickup)) > largest:
        cause = f"it needs {load:.10g}, but the largest capacity is {largest:.10g}"
        return f"no vehicle type can carry customer {number}: {cause}"
    reasons = [f"with {_label(instance, fleet, kind)}, {cause}" for kind, cause in enumerate(causes[:_MOST_REASONS])]
    more = "; and so on" * (len(causes) > _MOST_REASONS)
    return f"no vehicle type can serve customer {number}: {'; '.join(reasons)}{more}"


def _overloads(instance: MixedFleetInstance, fleet: Fleet, able: dict[int, frozenset[int]]) -> Iterator[str]:
    """The customers that only some types can serve must fit into the largest vehicles of those types."""
    everything = frozenset(range(len(fleet.types)))
    for kinds in dict.fromkeys([everything, *able.values()]):
        types = [fleet.types[kind] for kind in kinds]
        rooms = sorted((stops.capacity for stops in types for _ in range(stops.fleet)), reverse=True)[: fleet.size]
        slack = 2 * len(rooms) * max(stops.tolerance for stops in types)
        customers = [instance.customers[number - 1] for number in able if able[number] <= kinds]
        for what in "demand", "pickup":
            total = math.fsum(getattr(customer, what) for customer in customers)
            if total > math.fsum(rooms) * (1 + 1e-12) + slack:
                labels = " or ".join(_label(instance, fleet, kind) for kind in sorted(kinds))
                whose = "that must be served" if kinds == everything else f"that only {labels} can serve"
                room = f"{len(rooms)} vehicle{'s' * (len(rooms) > 1)} can carry only {math.fsum(rooms):.10g}"
                yield f"the customers {whose} have a total {what} of {total:.10g}, but {room}"
