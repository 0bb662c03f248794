"""Solomon's format, which Gehring and Homberger use too: a name, the fleet, and seven numbers for each location.

Like every format module, this one has `recognises(lines)` and `parse(lines, request)`.
"""

from collections.abc import Sequence

from .nodes import Node, delivery_fields, require_numbered_in_order, stated_capacity
from .request import Fields, Request
from .text import Line, is_number

COLUMNS = 7  # number, x, y, demand, ready time, due date, service time


def recognises(lines: Sequence[Line]) -> bool:
    return _first_row(lines) is not None


def parse(lines: Sequence[Line], request: Request) -> Fields:
    """The instance's fields, as its JSON form would give them."""
    start = _first_row(lines)
    header, body = lines[:start], lines[start:]
    rows = [line.numbers(COLUMNS) for line in body]
    nodes = [Node(f"line {line.number}", *row[3:]) for line, row in zip(body, rows, strict=True)]
    require_numbered_in_order([row[0] for row in rows], nodes)
    vehicles, capacity = _fleet(header)
    return delivery_fields(nodes) | {
        "name": header[0].text if header and len(header[0].words) == 1 and not header[0].is_numeric else request.name,
        "network": {"coordinates": [row[1:3] for row in rows]},
        "vehicles": vehicles,
        "capacity": stated_capacity(capacity, nodes, request),
    }


def _first_row(lines: Sequence[Line]) -> int | None:
    rows = (index for index, line in enumerate(lines[:30]) if len(line.words) == COLUMNS and line.is_numeric)
    return next(rows, None)


def _fleet(header: Sequence[Line]) -> tuple[int | None, float | None]:
    for line in header:
        if all(map(is_number, line.words)):
            vehicles, capacity = line.numbers(2)
            return line.whole(vehicles, "the number of vehicles"), capacity
    return None, None
