"""The distances of a VRPLIB file: from coordinates, or from a full or triangular matrix."""

import re

import numpy as np

from ..errors import suggestion
from ..fields import LARGEST, Floats
from ..network import Rounding, euclidean, floored
from ..record import Fields
from .notices import tell
from .reading import Reading, ignoring
from .text import quoted
from .vrplib_sections import Part, required, rows_by_node

_ROUNDINGS: dict[str, Rounding] = {"EUC_2D": "round", "FLOOR_2D": "trunc", "EXACT_2D": "none"}
_KINDS = (*_ROUNDINGS, "CEIL_2D", "EXPLICIT")
# Whether the numbers fill the lower triangle row by row, and whether with the diagonal.
# In a symmetric matrix, one triangle by columns is the other by rows.
_TRIANGLES = {
    "LOWER_ROW": (True, False),
    "UPPER_COL": (True, False),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_DIAG_COL": (True, True),
    "UPPER_ROW": (False, False),
    "LOWER_COL": (False, False),
    "UPPER_DIAG_ROW": (False, True),
    "LOWER_DIAG_COL": (False, True),
}


def read_network(parts: dict[str, Part], nodes: range, order: list[int], reading: Reading) -> Fields:
    """`order` lists the positions of the nodes in the file, the depot's first."""
    weights = parts.get("EDGE_WEIGHT_SECTION") or parts.get("TRUCK_EDGE_WEIGHT_SECTION")
    kind = _kind(parts, weights)
    network: Fields = {}
    if kind != "EXPLICIT" or "NODE_COORD_SECTION" in parts:
        rows = rows_by_node(required(parts, "NODE_COORD_SECTION"), nodes, 2)
        for line, point in rows:
            if max(map(abs, point)) > LARGEST:
                raise line.error(f"a coordinate must be at most {LARGEST:g} in size")
        network["coordinates"] = np.array([point for _, point in rows])[order]
    if kind == "EXPLICIT":
        matrix = _matrix(weights or required(parts, "EDGE_WEIGHT_SECTION"), parts.get("EDGE_WEIGHT_FORMAT"), len(nodes))
        return network | {"distance": matrix[np.ix_(order, order)]}
    if reading.rounding is not None:
        return network
    if kind == "EUC_2D" and _was_solved_unrounded(parts):
        tell("distances are not rounded, despite EUC_2D, as the cost in COMMENT shows; --rounding round rounds them")
        kind = "EXACT_2D"
    return network | _rounded(network["coordinates"], kind, _scale(parts.get("SCALE")))


def _was_solved_unrounded(parts: dict[str, Part]) -> bool:
    """CVRPLIB's files with a distance limit give their best cost, which whole distances cannot add up to."""
    comment = parts["COMMENT"].value if "COMMENT" in parts else ""
    is_fraction = re.fullmatch(r"[0-9]+[.,]0*[1-9][0-9]*", comment) is not None
    return is_fraction and "DISTANCE" in parts and "SCALE" not in parts


def _kind(parts: dict[str, Part], weights: Part | None) -> str:
    stated = parts.get("EDGE_WEIGHT_TYPE")
    if stated is None:
        return "EXPLICIT" if weights else "EXACT_2D"
    kind = stated.value.upper()
    if kind not in _KINDS:
        raise stated.line.error(f"distances of type {quoted(kind)} are not supported: use {', '.join(_KINDS)}")
    if weights and kind != "EXPLICIT":
        raise stated.line.error(f"the file also has a matrix: write EXPLICIT here; {ignoring(['EDGE_WEIGHT_SECTION'])}")
    return kind


def _scale(part: Part | None) -> int:
    if part is not None and not 1 <= part.whole() <= LARGEST:
        raise part.line.error(f"SCALE must be from 1 to {LARGEST:g}")
    return 1 if part is None else part.whole()


def _rounded(coordinates: Floats, kind: str, scale: int) -> Fields:
    """LKH multiplies all distances and times by SCALE before it rounds. We round as finely, in the file's own units."""
    if kind == "CEIL_2D":
        return {"distance": np.abs(floored(coordinates, -scale)) / scale}  # ⌈d⌉ is −⌊−d⌋
    if scale == 1 or kind == "EXACT_2D":
        return {"rounding": _ROUNDINGS[kind]}
    if (kind, scale) == ("FLOOR_2D", 10):
        return {"rounding": "dimacs"}
    return {"distance": euclidean(coordinates, _ROUNDINGS[kind], scale)}


def _matrix(weights: Part, layout: Part | None, size: int) -> Floats:
    name = "FULL_MATRIX" if layout is None else layout.value.upper()
    if layout is not None and name not in (known := ("FULL_MATRIX", *_TRIANGLES)):
        raise layout.line.error(f"unknown matrix format {quoted(name)}: {suggestion(name, known)}")
    lower, diagonal = _TRIANGLES.get(name, (False, False))
    wanted = size * size if name == "FULL_MATRIX" else size * (size - 1) // 2 + size * diagonal
    found = sum(len(line.words) for line in weights.rows)
    if found != wanted:
        raise weights.line.error(f"{name} for DIMENSION {size} needs {wanted} numbers, but this section has {found}")
    values = np.fromiter((value for line in weights.rows for value in line.numbers()), np.float64, wanted)
    if name == "FULL_MATRIX":
        matrix = values.reshape(size, size)
    else:
        matrix = np.zeros((size, size))
        rows, columns = np.tril_indices(size, diagonal - 1) if lower else np.triu_indices(size, 1 - diagonal)
        matrix[rows, columns] = matrix[columns, rows] = values
    np.fill_diagonal(matrix, 0.0)  # files put any large number there to forbid a loop
    return matrix
