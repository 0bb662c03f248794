"""From the cells of a customer table, whatever file they came from, to the fields of an instance."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .. import limits
from ..errors import InputError
from ..record import Fields
from .headings import MEANINGS, SOLOMON_ORDER, meaning_of
from .matrix import read_matrix
from .nodes import Node, delivery_fields, multi_trip_fields, require_numbered_in_order, stated_capacity
from .reading import Reading
from .text import Line, is_number, plain_name, quoted


class Row(NamedTuple):
    line: Line
    cells: Sequence[str]


class Table:
    """The columns of a table by their meaning. The first row is the depot."""

    def __init__(self, place: str, headings: Sequence[str], rows: Sequence[Row], reading: Reading) -> None:
        limits.require_at_most(len(rows), limits.LOCATIONS, "locations")
        self.place, self.rows = place, rows
        self.columns: dict[str, int] = {}
        unknown = []
        for index, heading in enumerate(headings):
            name, cells = heading or f"column {index + 1}", [row.cells[index] for row in rows]
            meaning = reading.columns.get(plain_name(name), meaning_of(name))
            if meaning == "note" or reading.ignores(name) or not any(cells):
                continue
            if meaning is None:
                unknown += [name] if heading or not _counts_rows(cells) else []
            elif self.columns.setdefault(meaning, index) != index:
                other = quoted(headings[self.columns[meaning]])
                reading.refuse_unless_ignored(place, name, f"gives the {meaning}, as {other} does")
        missing = [meaning for meaning in SOLOMON_ORDER[1:] if meaning not in self.columns]
        for name in unknown:
            example = quoted(f"{name}={missing[0] if len(missing) == 1 else 'MEANING'}")
            cause = f"is a heading that we do not know: say what it means, as in --column {example}"
            cause += "" if len(missing) == 1 else f", with one of {', '.join(MEANINGS)}"
            reading.refuse_unless_ignored(place, name, cause)

    def texts(self, meaning: str) -> list[str]:
        return [row.cells[self.columns[meaning]] if meaning in self.columns else "" for row in self.rows]

    def numbers(self, meaning: str, blank: float | None = None) -> list[float]:
        """A column's values. An empty cell stands for `blank`, and is an error without one."""
        cells = zip(self.rows, self.texts(meaning), strict=True)
        return [blank if blank is not None and not text else row.line.value(text) for row, text in cells]


def _counts_rows(cells: list[str]) -> bool:
    """Whether a column is only the index that a data frame writes beside its rows."""
    return any(cells == [str(start + row) for row in range(len(cells))] for start in (0, 1))


def table_fields(table: Table, stated: Fields, reading: Reading) -> Fields:
    """`stated` holds what the file says outside the table: the name, and perhaps the fleet."""
    blanks = {"demand": 0.0, "ready": 0.0, "due": math.inf, "service": 0.0, "release": 0.0}
    values = zip(table.rows, *(table.numbers(meaning, blank) for meaning, blank in blanks.items()), strict=True)
    nodes = [Node(row.line.place, *numbers) for row, *numbers in values]
    _require_depot_first(table)
    _refuse_totals(table)
    if all(map(is_number, table.texts("number"))):
        require_numbered_in_order(table.numbers("number"), nodes)
    fields = _problem_fields(nodes, reading) | stated | {"network": _network(table, reading)}
    for meaning in ("vehicles", "capacity"):
        found = (set(table.numbers(meaning, math.inf)) - {math.inf}) | (
            {stated[meaning]} if meaning in stated else set()
        )
        if len(found) > 1:
            raise InputError(f"{table.place}: the {meaning} must be one number; a mixed fleet is not modelled")
        fields[meaning] = found.pop() if found else None
    return fields | {"capacity": stated_capacity(fields["capacity"], nodes, reading)}


def _require_depot_first(table: Table) -> None:
    for row, *labels in list(zip(table.rows, table.texts("number"), table.texts("name"), strict=True))[1:]:
        if "depot" in map(plain_name, labels):
            raise row.line.error("there must be one depot, in the first row")


def _refuse_totals(table: Table) -> None:
    """A spreadsheet's row of totals would pass for a customer. It shows by its label, or by what it adds up."""
    last = table.rows[-1]
    columns = [table.numbers(meaning, 0.0) for meaning in ("demand", "due", "x", "y") if meaning in table.columns]
    sums = [math.isclose(column[-1], sum(column[:-1])) for column in columns if column[-1]]
    if {"total", "totals", "grandtotal", "sum"} & set(map(plain_name, last.cells)) or (
        len(table.rows) > 5 and len(sums) > 2 and all(sums)
    ):
        raise last.line.error("this is a row of totals, not a customer; delete it")


def _problem_fields(nodes: Sequence[Node], reading: Reading) -> Fields:
    released = next((node for node in nodes if node.release), None)
    if released is None:
        return delivery_fields(nodes)
    if reading.problem != "mttoptw":
        raise InputError(
            f"{released.place}: release times are modelled only by --problem mttoptw; "
            "to go on without them, add --ignore and their column's heading"
        )
    return multi_trip_fields(nodes, max_trips=None)


def _network(table: Table, reading: Reading) -> Fields:
    network: Fields = {}
    if reading.matrix is not None:
        network["distance"] = read_matrix(reading.matrix, table.texts("number"), table.texts("name"))
    for across, up in (("x", "y"), ("longitude", "latitude")):
        if across in table.columns and up in table.columns:
            if across == "longitude" and not network:
                raise InputError(f"{table.place}: degrees are not distances; add --matrix FILE with the travel times")
            return network | {"coordinates": list(zip(table.numbers(across), table.numbers(up), strict=True))}
    if not network:
        raise InputError(f"{table.place}: needs the columns x and y, or --matrix FILE with the distances")
    return network
