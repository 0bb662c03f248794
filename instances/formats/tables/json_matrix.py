"""Matrices in JSON: a list of rows, an object of rows by label, or named ones, as OSRM's table service gives."""

import math
from typing import Any

import numpy as np

from ... import limits
from ...errors import InputError
from ...fields import Floats
from ..text import plain_name, quoted
from .records import cell_of, entry_at
from .square import Matrix, entry_in, mirrored
from .units import split_unit

_DISTANCES = {"distances", "distance", "distancematrix", "matrix", "data"}
_TIMES = {"durations", "duration", "durationmatrix", "times", "timematrix", "traveltime", "traveltimes"}
_LABELS = ("labels", "names", "ids", "index")
_OF_A_REPLY = {"code", "sources", "destinations", "fallback_speed_cells", "data_version", "metadata", "info"}


def is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


def matrix_keys(document: dict[str, Any]) -> list[str]:
    """The keys that hold the matrices of an object."""
    return [key for key, value in document.items() if is_rows(value) and _plain(key) in _DISTANCES | _TIMES]


def keys_beside_matrices(document: dict[str, Any]) -> list[str]:
    return [key for key in document if key not in {*matrix_keys(document), *_LABELS, "columns", *_OF_A_REPLY}]


def _plain(key: str) -> str:
    return plain_name(split_unit(key)[0])


def json_matrices(document: Any) -> list[Matrix]:
    """An empty list if the document has another layout."""
    if is_rows(document):
        return [Matrix(mirrored(_values("", document)))]
    if not isinstance(document, dict) or not document:
        return []
    if isinstance(code := document.get("code"), str) and plain_name(code) != "ok":
        raise InputError(
            f"is a router's report of an error, {quoted(code)}: {quoted(cell_of(document.get('message')))}"
        )
    if _is_by_label(document):
        limits.require_at_most(len(document), limits.LOCATIONS, "locations")
        rows = [[row.get(label) for label in document] for row in document.values()]
        return [Matrix(mirrored(_values("", rows)), down=list(document))]
    if document.get("sources") != document.get("destinations", document.get("sources")):
        raise InputError("its sources differ from its destinations; ask the router for the table between all points")
    matrices = [_named(document, key) for key in matrix_keys(document)]
    if len({matrix.is_time for matrix in matrices}) < len(matrices):
        raise InputError("holds two matrices of distances, or two of times; keep one of each")
    return matrices


def _is_by_label(document: dict[str, Any]) -> bool:
    """Whether each label has a row by the same labels, with entries for at least a triangle."""
    if not all(isinstance(row, dict) and row.keys() <= document.keys() for row in document.values()):
        return False
    return 2 * sum(map(len, document.values())) >= len(document) * (len(document) - 1)


def _named(document: dict[str, Any], key: str) -> Matrix:
    is_time, values = _plain(key) in _TIMES, _values(key, document[key])
    if document.keys() & {"code", "sources"}:  # a router answers in seconds and metres, and null where no road leads
        return Matrix(values, "s" if is_time else "m", is_time)
    down, across = (_labels(document, names, len(values)) for names in (_LABELS, ("columns",)))
    return Matrix(mirrored(values), split_unit(key)[1], is_time, down, across)


def _labels(document: dict[str, Any], keys: tuple[str, ...], size: int) -> list[str]:
    for key in filter(document.__contains__, keys):
        if not isinstance(document[key], list) or len(document[key]) != size:
            raise InputError(f"{key}: must list a label for each of the {size} rows")
        return list(map(cell_of, document[key]))
    return []


def _values(name: str, rows: list[list[Any]]) -> Floats:
    limits.require_at_most(len(rows), limits.LOCATIONS, "locations")
    is_lower = [len(row) for row in rows] in (list(range(len(rows))), list(range(1, len(rows) + 1)))
    values = np.full((len(rows), len(rows)), math.nan)
    for at, row in enumerate(rows):
        entry = entry_at(f"{name}[{at}]")
        if len(row) != len(rows) and not is_lower:
            raise entry.error(f"expected {len(rows)} entries, one for each row, found {len(row)}")
        values[at, : len(row)] = [entry_in(entry, cell_of(cell), to == at) for to, cell in enumerate(row)]
    return values
