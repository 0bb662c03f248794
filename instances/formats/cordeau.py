"""Cordeau's files: `type vehicles customers t`, then t rows `duration capacity`, where 0 is no limit, then locations.

A location has `number x y service demand frequency count`, then `count` numbers that only periodic problems use, then
any window. With several depots there are t of them, they come last, and `vehicles` counts those at each.
"""

import math
from collections.abc import Sequence

from .. import limits
from ..record import Fields
from .nodes import Node, delivery_fields, require_numbered_in_order, with_vehicle_limits
from .reading import Reading
from .text import Line

_FIXED_COLUMNS = 7
_SEVERAL_DEPOTS, _WITH_WINDOWS = (2, 6), (4, 5, 6, 7)
_NOT_MODELLED = {1: "periodic", 3: "site-dependent", 5: "periodic", 7: "site-dependent"}


def recognises(lines: Sequence[Line]) -> bool:
    if len(lines) < 3 or len(lines[0].words) != 4 or not lines[0].is_numeric or len(lines[0].words[0]) != 1:
        return False
    location = next((line for line in lines[1 : limits.LOCATIONS] if len(line.words) != 2), lines[1])
    return location is not lines[1] and len(location.words) >= _FIXED_COLUMNS and location.is_numeric


def parse(lines: Sequence[Line], reading: Reading) -> Fields:
    head = lines[0]
    names = ("the type", "the number of vehicles", "the number of customers", "the last number")
    kind, vehicles, count, fleets = map(head.whole, head.numbers(4), names)
    if kind in _NOT_MODELLED or kind > 7:
        raise head.error(f"Cordeau's type {kind} is a {_NOT_MODELLED.get(kind, 'further')} problem that we do not read")
    depots = fleets if kind in _SEVERAL_DEPOTS else 1
    limits.require_at_most(count + depots, limits.LOCATIONS, "locations")
    body = lines[1 + depots :]
    if not depots or len(body) != count + depots:
        raise head.error(f"announces {count} customers and {depots} depots, but has {len(body)} rows of locations")
    rows = [location_row(line, kind in _WITH_WINDOWS) for line in body]
    nodes = [Node(line.place, row[4], row[-2], row[-1], row[3]) for line, row in zip(body, rows, strict=True)]
    require_numbered_in_order([row[0] for row in rows], nodes)
    order = [count, *range(count), *range(count + 1, len(rows))] if kind in _SEVERAL_DEPOTS else range(len(rows))
    fields = delivery_fields([nodes[at] for at in order], depots)
    fields |= {"name": reading.name, "network": {"coordinates": [rows[at][1:3] for at in order]}}
    limited = [[value or None for value in line.numbers(2)] for line in lines[1 : 1 + depots]]
    if depots == 1:
        duration, capacity = limited[0]
        return with_vehicle_limits(fields | {"vehicles": vehicles, "capacity": capacity}, max_duration=duration)
    for vehicle, (duration, capacity) in zip(fields["vehicle_types"], limited, strict=True):
        vehicle.update(count=vehicles, capacity=capacity, max_duration=duration)
    return fields


def location_row(line: Line, has_window: bool) -> list[float]:
    """The row's numbers, which end with a window whether or not the file gives one."""
    row = line.numbers()
    wanted = _FIXED_COLUMNS + (line.whole(row[6], "the length of the list") if len(row) > 6 else 0) + 2 * has_window
    if len(row) != wanted:
        raise line.error(f"expected {wanted} numbers, found {len(row)}")
    return row if has_window else [*row, 0.0, math.inf]
