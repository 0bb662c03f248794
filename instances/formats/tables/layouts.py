"""Instances that are tables: in text, in a workbook with several sheets, or in somebody else's JSON."""

from collections.abc import Sequence
from typing import Any

from ... import limits
from ...errors import InputError
from ...record import Fields
from ..reading import Reading
from ..text import Line, is_number, plain_name, quoted
from .arcs import arc_matrices, lists_arcs
from .grid import Grid, Row, find_customers, find_names
from .headings import FLEET, meaning_of, unit_in
from .json_matrix import is_rows, json_matrices, keys_beside_matrices, matrix_keys
from .matrix import holds_matrix, matrices_in
from .preamble import CAPACITY_UNIT
from .records import are_records, cell_of, entry_at, grid_of
from .square import Matrix, diagonal_mark
from .stops import table_fields

DEPOTS = ("depot", "depots", "warehouse", "warehouses")
_CUSTOMERS = ("customers", "clients", "stops", "locations", "nodes", "deliveries", "orders")


def parse_lines(lines: Sequence[Line], reading: Reading) -> Fields | None:
    if reading.matrix is None and holds_matrix(lines):
        return matrix_fields(matrices_in(lines, None, reading), reading)
    grid = find_customers(lines)
    if grid is None and (reading.matrix or reading.times or reading.times_come_later):
        grid = find_names(lines)
    return table_fields(grid, reading) if grid else None


def matrix_fields(matrices: list[Matrix], reading: Reading) -> Fields:
    return table_fields(grid_of_labels(matrices), reading, own=matrices)


def grid_of_labels(matrices: list[Matrix]) -> Grid:
    """A matrix alone is a table that only names its rows."""
    labels = matrices[0].down or matrices[0].across or [""] * len(matrices[0].values)
    rows = [Row(entry_at(f"row {at} of the matrix"), [label]) for at, label in enumerate(labels, start=1)]
    return Grid("the matrix", ["number"], rows)


def with_depots(depots: Grid, customers: Grid) -> Grid:
    """One table, the depots first. Their columns may have other headings and another order."""

    def keys(grid: Grid) -> list[object]:
        found = [(meaning_of(heading) or plain_name(heading), unit_in(heading)) for heading in grid.headings]
        return [(*key, found[:at].count(key)) for at, key in enumerate(found)]

    headings = {
        key: heading for grid in (depots, customers) for key, heading in zip(keys(grid), grid.headings, strict=True)
    }
    rows = []
    for grid in (depots, customers):
        own = keys(grid)
        for line, cells in grid.rows:
            by_key = dict(zip(own, cells, strict=True))
            rows.append(Row(line, [by_key.get(key, "") for key in headings]))
    above = [*depots.above, *customers.above]
    return Grid(customers.place, list(headings.values()), rows, above, len(depots.rows) + customers.depots)


def parse_json(document: Any, reading: Reading) -> Fields | None:
    if are_records(document):
        grid = grid_of("customers", document, limits.LINES if lists_arcs(list(document[0])) else limits.LOCATIONS)
        return (
            matrix_fields(arc_matrices(grid, reading), reading)
            if lists_arcs(grid.headings)
            else table_fields(grid, reading)
        )
    if isinstance(document, dict):
        for key, value in document.items():
            if key.lower() in _CUSTOMERS and are_records(value) and not reading.ignores(key):
                return _parse_object(document, key, reading)
        if matrix_keys(document):
            others = [key for key in keys_beside_matrices(document) if meaning_of(key) not in ("name", "note")]
            reading.refuse_all_unless_ignored("top level", others, "would not be read: this layout has only matrices")
    elif not is_rows(document) or len(_diagonal_marks(document)) > 1:
        return None  # such as a plan
    matrices = json_matrices(document) if reading.matrix is None and len(document) else []
    return matrix_fields(matrices, reading) if matrices and len(matrices[0].values) > 1 else None


def _diagonal_marks(rows: list[list[Any]]) -> set[str]:
    return {diagonal_mark(cell_of(row[at])) if at < len(row) else "none" for at, row in enumerate(rows)}


def _parse_object(document: dict[str, Any], customers: str, reading: Reading) -> Fields:
    grid, vehicles = grid_of(customers, document[customers]), None
    stated: Fields = {}
    unknown = []
    kept = {key: value for key, value in document.items() if key != customers and not reading.ignores(key)}
    own = {key: kept.pop(key) for key in matrix_keys(kept)}
    for key, value in kept.items():
        meaning = meaning_of(key)
        if value is None or meaning == "note" or key in ("$schema", "version"):
            continue
        if key.lower() in DEPOTS:
            grid = _with_depot_key(grid, key, value)
        elif key.lower() in ("vehicles", "vehicle", "fleet") and (are_records(value) or isinstance(value, dict)):
            vehicles = grid_of(key, value)
        elif meaning == "name":
            stated[meaning] = cell_of(value)
        elif meaning in FLEET and is_number(cell_of(value)):
            stated[meaning] = entry_at(key).value(cell_of(value))
            stated |= {CAPACITY_UNIT: unit_in(key)} if meaning == "capacity" else {}
        else:
            unknown.append(key)
    reading.refuse_all_unless_ignored("top level", unknown, f"{'is' if len(unknown) == 1 else 'are'} not modelled")
    return table_fields(grid, reading, stated, json_matrices(own), vehicles)


def _with_depot_key(grid: Grid, key: str, value: Any) -> Grid:
    """The depot is an object, a list of objects, or the number or name of one of the locations."""
    if are_records(value) or (isinstance(value, dict) and value):
        return with_depots(grid_of(key, value), grid)
    if isinstance(value, list) and len(value) == 2 and {"x", "y"} <= set(map(meaning_of, grid.headings)):
        return with_depots(grid_of(key, {"x": value[0], "y": value[1]}), grid)
    labels = [at for at, heading in enumerate(grid.headings) if meaning_of(heading) in ("number", "name")]
    marks = [cell_of(value) in (row.cells[at] for at in labels) for row in grid.rows]
    if not any(marks) and cell_of(value) == "0":
        marks[0] = not any(meaning_of(grid.headings[at]) == "number" for at in labels)
    if sum(marks) != 1:
        raise InputError(
            f"{key}: must be an object like those in {quoted(grid.place)}, or the id or name of one of them, "
            f"not {quoted(cell_of(value))}"
        )
    rows = [Row(line, [*cells, "yes" * mark]) for (line, cells), mark in zip(grid.rows, marks, strict=True)]
    return grid._replace(headings=[*grid.headings, "is depot"], rows=rows)
