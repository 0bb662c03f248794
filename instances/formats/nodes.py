"""From a list of rows, the depot first and any further depots last, to the fields of a VRPTW."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..record import Fields
from .reading import Reading


class Node(NamedTuple):
    """The depot or a customer. `place` is where the file has it, such as "line 12"."""

    place: str
    demand: float = 0.0
    opens: float = 0.0
    closes: float = math.inf
    service: float = 0.0
    release: float = 0.0
    pickup: float = 0.0
    penalty: float | None = None
    name: str | None = None


def depot_locations(nodes: Sequence[Node], depots: int) -> list[int]:
    return [0, *range(len(nodes) - depots + 1, len(nodes))]


def delivery_fields(nodes: Sequence[Node], depots: int = 1) -> Fields:
    """Further depots come last so that each customer's number is that of its location. Each depot has its own type."""
    for node in nodes:
        _require_sound(node)
    bases = {location: nodes[location] for location in depot_locations(nodes, depots)}
    for depot in bases.values():
        if load := depot.demand or depot.pickup:
            raise InputError(f"{depot.place}: the depot has demand {load:g}; is the depot's row missing?")
        if depot.service:
            raise InputError(f"{depot.place}: a service time at the depot is not modelled; it must be 0")
    opens, closes = min(depot.opens for depot in bases.values()), max(depot.closes for depot in bases.values())
    fields: Fields = {"problem": "vrptw", "horizon": None if closes == math.inf else closes}
    fields["customers"] = [_customer(node) for node in nodes[1 : len(nodes) - depots + 1]]
    if opens:
        fields["opens"] = opens
    if depots > 1:
        fields["vehicle_types"] = [
            {"name": depot.name, "depot": location}
            | ({} if (depot.opens, depot.closes) == (opens, closes) else {"shift": (depot.opens, depot.closes)})
            for location, depot in bases.items()
        ]
    return fields


def _customer(node: Node) -> Fields:
    optional = {"pickup": node.pickup or None, "penalty": node.penalty, "name": node.name}
    given = {name: value for name, value in optional.items() if value is not None}
    return {"demand": node.demand, "service": node.service, "window": [node.opens, node.closes], **given}


def with_vehicle_limits(fields: Fields, **limits: float | None) -> Fields:
    """Give these limits to every vehicle type. If none binds, an instance without types gains none."""
    given = {name: limit for name, limit in limits.items() if limit not in (None, math.inf) and limit is not False}
    if not given:
        return fields
    return fields | {"vehicle_types": [vehicle | given for vehicle in fields.get("vehicle_types") or [{}]]}


def multi_trip_fields(nodes: Sequence[Node], max_trips: int | None) -> Fields:
    """The same rows as an orienteering problem, which is the one that has release times and several trips."""
    fields = delivery_fields(nodes)
    customers = [entry | {"release": node.release} for entry, node in zip(fields["customers"], nodes[1:], strict=True)]
    return fields | {"problem": "mttoptw", "max_trips": max_trips, "customers": customers}


def _require_sound(node: Node) -> None:
    amounts = {"demand": node.demand, "pickup": node.pickup, "ready time": node.opens, "service time": node.service}
    for what, value in amounts.items():
        if value < 0:
            raise InputError(f"{node.place}: the {what} is negative ({value:g})")
    if node.closes < node.opens:
        raise InputError(f"{node.place}: the window closes at {node.closes:g}, before it opens at {node.opens:g}")


def require_numbered_in_order(numbers: Sequence[float], nodes: Sequence[Node]) -> None:
    """Plans name customers by position, so a gap or a swap in the file's own numbers would mislead."""
    start = 1 if numbers[0] == 1 else 0
    for expected, (found, node) in enumerate(zip(numbers, nodes, strict=True), start):
        if found != expected:
            raise InputError(
                f"{node.place}: expected number {expected}, found {found:g}; "
                "number the rows in order from 0 or 1, with the depot first"
            )


def stated_capacity(capacity: Any, nodes: Sequence[Node], reading: Reading) -> Any:
    """Demands without a capacity mean that it was left out, more likely than that there is none."""
    if capacity is None and "capacity" not in reading.overrides and any(node.demand or node.pickup for node in nodes):
        raise InputError(
            "gives demands but no vehicle capacity; add --set capacity=NUMBER, or --set capacity=null for no limit"
        )
    return capacity
