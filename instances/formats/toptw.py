"""The team orienteering files of Righini and Salani, which are laid out like Cordeau's.

The first line is `type vehicles customers days`. Each location has `number x y service reward frequency count`, then
`count` numbers that orienteering does not use, then its window. The files give no fleet, so they get one vehicle.
"""

from collections.abc import Sequence

import numpy as np

from ..limits import require_within_limits
from ..network import euclidean
from ..record import Fields
from . import cordeau
from .nodes import Node, delivery_fields, require_numbered_in_order
from .notices import tell
from .reading import Reading
from .text import Line

FIXED_COLUMNS = 9


def recognises(lines: Sequence[Line]) -> bool:
    shape = [len(line.words) for line in lines[:3] if line.is_numeric]
    return len(shape) == 3 and shape[:2] == [4, 2] and shape[2] >= FIXED_COLUMNS


def parse(lines: Sequence[Line], reading: Reading) -> Fields:
    head, body = lines[0], lines[2:]
    kind, _, count, days = head.numbers(4)
    has_depot_last = kind in (2, 6) and body[0].words[0] == "1" and not any(body[-1].numbers()[3:7])
    if reading.problem not in (None, "mttoptw") or has_depot_last:
        return cordeau.parse(lines, reading)
    if reading.problem is None and kind == 4:
        tell("read as team orienteering, with rewards; if it is one of Cordeau's VRPTW files, add --problem vrptw")
    if head.whole(count, "the number of customers") != len(body) - 1:
        raise head.error(f"announces {count:g} customers, but {len(body) - 1} follow the depot")
    rows = [_row(line) for line in body]
    nodes = [Node(f"line {line.number}", 0.0, row[-2], row[-1], row[3]) for line, row in zip(body, rows, strict=True)]
    require_numbered_in_order([row[0] for row in rows], nodes)
    fields = delivery_fields(nodes)
    fields.update(problem="mttoptw", name=reading.name, vehicles=1, max_trips=1)
    for customer, row in zip(fields["customers"], rows[1:], strict=True):
        customer["reward"] = row[4]
    coordinates = np.array([row[1:3] for row in rows])
    fields["network"] = {"coordinates": coordinates, "rounding": "dimacs"}
    # Only Cordeau's files span several days. Their distances are cut off after two decimals, and Solomon's after one.
    if days > 1 and reading.rounding is None:
        require_within_limits(fields)
        distance = euclidean(coordinates, "trunc", 100)
        fields["network"] = {"coordinates": coordinates, "distance": distance}
    return fields


def _row(line: Line) -> list[float]:
    row = cordeau.location_row(line, has_window=True)
    if row[4] < 0:
        raise line.error(f"the reward is negative ({row[4]:g})")
    return row
