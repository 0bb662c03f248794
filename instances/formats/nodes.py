"""From a list of rows, the depot first, to the fields of a VRPTW."""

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


def delivery_fields(nodes: Sequence[Node]) -> Fields:
    for node in nodes:
        _require_sound(node)
    depot, *customers = nodes
    if depot.demand:
        raise InputError(f"{depot.place}: the depot has demand {depot.demand:g}; is the depot's row missing?")
    if depot.service:
        raise InputError(f"{depot.place}: a service time at the depot is not modelled; it must be 0")
    if depot.opens:
        raise InputError(f"{depot.place}: vehicles leave from time 0; subtract {depot.opens:g} from every window")
    return {
        "problem": "vrptw",
        "horizon": None if depot.closes == math.inf else depot.closes,
        "customers": [
            {"demand": node.demand, "service": node.service, "window": [node.opens, node.closes]} for node in customers
        ],
    }


def multi_trip_fields(nodes: Sequence[Node], max_trips: int | None) -> Fields:
    """The same rows as an orienteering problem, which is the one that has release times and several trips."""
    fields = delivery_fields(nodes)
    customers = [entry | {"release": node.release} for entry, node in zip(fields["customers"], nodes[1:], strict=True)]
    return fields | {"problem": "mttoptw", "max_trips": max_trips, "customers": customers}


def _require_sound(node: Node) -> None:
    for what, value in (("demand", node.demand), ("ready time", node.opens), ("service time", node.service)):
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
    if capacity is None and "capacity" not in reading.overrides and any(node.demand for node in nodes):
        raise InputError(
            "gives demands but no vehicle capacity; add --set capacity=NUMBER, or --set capacity=null for no limit"
        )
    return capacity
