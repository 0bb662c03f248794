"""The TSPTW files of Dumas, Desrosiers, Gélinas and Solomon (1995), read as a VRPTW with one vehicle.

One form has the number of locations, a matrix of travel times and a window for each location. The other has Solomon's
seven columns, with the depot numbered 1 and a last row numbered 999.
"""

from collections.abc import Sequence

import numpy as np

from .. import limits
from ..fields import LARGEST, Floats
from ..network import euclidean
from ..record import Fields
from .nodes import Node, delivery_fields, require_numbered_in_order
from .reading import Reading
from .solomon import COLUMNS
from .text import Line

_END = [999.0] + [0.0] * (COLUMNS - 1)


def recognises(lines: Sequence[Line]) -> bool:
    lines = _without_comments(lines)
    return _is_matrix(lines) or _is_coordinates(lines)


def parse(lines: Sequence[Line], reading: Reading) -> Fields:
    lines = _without_comments(lines)
    nodes, network = _read_matrix(lines) if _is_matrix(lines) else _read_coordinates(lines, reading)
    return delivery_fields(nodes) | {"name": reading.name, "network": network, "vehicles": 1}


def dumas_distances(coordinates: Floats) -> Floats:
    """Distances rounded down, then shortened in a single pass.

    The published optima belong to these numbers. A full shortest-path closure gives others.
    """
    distance = euclidean(coordinates, "trunc")
    for origin, row in enumerate(distance):
        for target in range(len(distance)):
            distance[origin, target] = (row + distance[:, target]).min()
    return distance


def _without_comments(lines: Sequence[Line]) -> list[Line]:
    return [line for line in lines if not line.text.startswith("#")]


def _is_matrix(lines: Sequence[Line]) -> bool:
    if len(lines) < 2 or len(lines[0].words) != 1 or not (lines[0].is_numeric and lines[1].is_numeric):
        return False
    # Solomon's format may begin with a number too, as its name, but goes on with the fleet or a row of seven.
    columns = len(lines[1].words)
    if lines[0].numbers() == [columns] == [len(lines) - 1] and columns > 2:
        return False  # without any window it is a matrix alone, under its size
    return lines[0].numbers() == [columns] or (columns not in (1, 2, COLUMNS) and _rows_fit(lines))


def _rows_fit(lines: Sequence[Line]) -> bool:
    """Whether the first row is at fault, rather than the file in another layout."""
    return len(lines) > 2 and lines[0].numbers() == [len(lines[2].words)]


def _is_coordinates(lines: Sequence[Line]) -> bool:
    """Either mark of the form will do, but a file with demands is in Solomon's format."""
    rows = [line for line in lines[:40] if len(line.words) == COLUMNS and line.is_numeric]
    if not rows or not (lines[0].text.startswith("!!") or _is_end(lines[-1])):
        return False
    return not any(line.numbers()[3] for line in rows)


def _is_end(line: Line) -> bool:
    return len(line.words) == COLUMNS and line.is_numeric and line.numbers() == _END


def _read_matrix(lines: Sequence[Line]) -> tuple[list[Node], Fields]:
    size = lines[0].whole(lines[0].numbers()[0], "the number of locations")
    limits.require_at_most(size, limits.LOCATIONS, "locations")
    rows, windows = lines[1 : 1 + size], lines[1 + size : 1 + 2 * size]
    matrix = [_travel_times(line, size) for line in rows]
    nodes = [Node(line.place, 0.0, row[0], row[1]) for line in windows for row in [line.numbers(2)]]
    if len(nodes) < size:
        found = f"{len(rows)} rows of the matrix and {len(nodes)} windows"
        raise lines[-1].error(f"the file ends after {found}, but announces {size} locations")
    if len(lines) > 1 + 2 * size:
        raise lines[1 + 2 * size].error(f"the file goes on after the windows of its {size} locations")
    return nodes, {"distance": np.array(matrix)}


def _travel_times(line: Line, size: int) -> list[float]:
    times = line.numbers(size)
    if min(times) < 0:
        raise line.error(f"a travel time is negative ({min(times):g})")
    return times


def _read_coordinates(lines: Sequence[Line], reading: Reading) -> tuple[list[Node], Fields]:
    start = next(index for index, line in enumerate(lines) if len(line.words) == COLUMNS and line.is_numeric)
    *body, end = lines[start:]
    limits.require_at_most(len(body), limits.LOCATIONS, "locations")
    rows = [line.numbers(COLUMNS) for line in body]
    if not _is_end(end):
        raise end.error("a Dumas file ends with a row of 999 and six zeros; this one may be cut short")
    if not rows:
        raise end.error("the file has no depot")
    nodes = [Node(line.place, row[3], row[4], row[5], row[6]) for line, row in zip(body, rows, strict=True)]
    require_numbered_in_order([row[0] for row in rows], nodes)
    for line, row in zip(body, rows, strict=True):
        if row[3]:
            raise line.error(f"a Dumas file has no demands, but this row has {row[3]:g}")
        if max(abs(row[1]), abs(row[2])) > LARGEST:
            raise line.error(f"a coordinate is beyond {LARGEST:g}")
    coordinates = np.array([row[1:3] for row in rows])
    if reading.rounding is not None:
        return nodes, {"coordinates": coordinates}
    return nodes, {"coordinates": coordinates, "rounding": "trunc", "distance": dumas_distances(coordinates)}
