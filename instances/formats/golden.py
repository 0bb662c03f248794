"""The mixed fleets of Golden, Assad, Levy and Gheysens (1984) and of Taillard (1999).

A file has the number of customers, a row `number x y demand` for the depot and each customer, the number of vehicle
types, and for each type a row `capacity fixed_cost distance_cost least most`.
"""

from collections.abc import Sequence

from .. import limits
from ..record import Fields
from .nodes import Node, delivery_fields, require_numbered_in_order
from .reading import Reading
from .text import Line


def recognises(lines: Sequence[Line]) -> bool:
    lines = _without_comments(lines)
    shape = [len(line.words) for line in lines[:6] if line.is_numeric]
    if len(lines) < 4 or shape[:2] != [1, 4] or not lines[0].is_numeric:
        return False
    # A Dumas matrix of four locations begins alike, but has no fifth row of four.
    return lines[1].words[0] == "0" and lines[2].words[:1] == ["1"] and (lines[0].words != ["4"] or shape[5:] == [4])


def parse(lines: Sequence[Line], reading: Reading) -> Fields:
    head, *rest = _without_comments(lines)
    count = head.whole(head.numbers(1)[0], "the number of customers")
    limits.require_at_most(count + 1, limits.LOCATIONS, "locations")
    body, fleet = rest[: count + 1], rest[count + 1 :]
    rows = [line.numbers(4) for line in body]
    if not fleet:
        raise lines[-1].error(f"the file ends before the vehicle types that follow its {count} customers")
    types = fleet[0].whole(fleet[0].numbers(1)[0], "the number of vehicle types")
    if types != len(fleet) - 1:
        raise fleet[0].error(f"announces {types} vehicle types, but {len(fleet) - 1} follow")
    nodes = [Node(line.place, row[3]) for line, row in zip(body, rows, strict=True)]
    require_numbered_in_order([row[0] for row in rows], nodes)
    return delivery_fields(nodes) | {
        "name": reading.name,
        "network": {"coordinates": [row[1:3] for row in rows]},
        "vehicle_types": [_vehicle_type(line, count) for line in fleet[1:]],
    }


def _without_comments(lines: Sequence[Line]) -> list[Line]:
    return [line for line in lines if not line.text.startswith(("//", "#"))]


def _vehicle_type(line: Line, customers: int) -> Fields:
    capacity, fixed_cost, distance_cost, least, most = line.numbers(5)
    if least:
        raise line.error(f"a least number of vehicles ({least:g}) is not modelled; it must be 0")
    count = line.whole(most, "the most vehicles")
    costs = {"fixed_cost": fixed_cost, "distance_cost": distance_cost}
    return {"capacity": capacity, **costs} | ({"count": count} if count < customers else {})
