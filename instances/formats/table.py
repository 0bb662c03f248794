"""A customer table with headings, as a spreadsheet saves it: one row for each location, the depot first."""

from collections.abc import Sequence

from .. import limits
from ..record import Fields
from .cells import cells_of, separator_of, whole_rows
from .columns import Row, Table, table_fields
from .headings import SOLOMON_ORDER, join_phrases, meaning_of
from .preamble import read_preamble
from .reading import Reading
from .text import Line, is_number

_LONGEST_PREAMBLE = 30


def recognises(lines: Sequence[Line]) -> bool:
    lines = whole_rows(lines)
    separator = separator_of(lines)
    return _heading_row(lines, separator) is not None or _first_bare_row(lines, separator) is not None


def parse(lines: Sequence[Line], reading: Reading) -> Fields:
    lines = whole_rows(lines)
    separator = separator_of(lines)
    top = _heading_row(lines, separator)
    if top is None:
        top = start = _first_bare_row(lines, separator) or 0
        headings = SOLOMON_ORDER
    else:
        start = top + 1
        headings = _headings(lines[top], separator)
        limits.require_at_most(len(headings), limits.COLUMNS, "columns")
    surplus = cells_of(lines[start], separator)[len(headings) :]
    headings = headings if any(surplus) else headings + surplus  # every row may end with a separator
    limits.require_at_most(len(lines) - start, limits.LOCATIONS, "locations")
    rows = [_row(line, separator, len(headings)) for line in lines[start:]]
    table = Table(lines[top].place, headings, rows, reading)
    above = [line._replace(text=" ".join(cells_of(line, separator))) for line in lines[:top]]
    return table_fields(table, read_preamble(above, len(rows) - 1, reading), reading)


def _headings(line: Line, separator: str) -> list[str]:
    if separator == " ":
        return join_phrases(line.text.split()[:100])
    return [""] * line.indent * (separator == "\t") + cells_of(line, separator)


def _heading_row(lines: Sequence[Line], separator: str) -> int | None:
    """The first line of words, other than the fleet's labels, that stands over a row with numbers."""
    for index, line in enumerate(lines[:-1][:_LONGEST_PREAMBLE]):
        headings = [heading for heading in _headings(line, separator) if heading]
        below = cells_of(lines[index + 1], separator)
        known = {meaning_of(heading) for heading in headings} - {None}
        if any(map(is_number, headings)) or not (any(map(is_number, below)) or len(known) > 3):
            continue
        if known & {"capacity", "vehicles"} and known <= {"capacity", "vehicles", "number"}:
            continue
        if len(known) >= 2 or len(headings) == len(below) >= 3:
            return index
    return None


def _first_bare_row(lines: Sequence[Line], separator: str) -> int | None:
    for index, line in enumerate(lines[:_LONGEST_PREAMBLE]):
        cells = cells_of(line, separator)
        if len(cells) == len(SOLOMON_ORDER) and all(map(is_number, cells)):
            return index
    return None


def _row(line: Line, separator: str, width: int) -> Row:
    cells = cells_of(line, separator)
    if separator == "\t" and len(cells) < width:  # empty cells at the ends went with the line's white space
        cells = [""] * line.indent + cells
        cells += [""] * (width - len(cells))
    if len(cells) != width:
        raise line.error(f"expected {width} cells, one for each heading, found {len(cells)}")
    return Row(line, cells)
