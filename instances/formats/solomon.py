"""Solomon's format, which Gehring and Homberger use too: a name, the fleet, and seven numbers for each location.

Like every text format, this one has `recognises(lines)` and `parse(lines, reading)`.
"""

from collections.abc import Sequence

from .. import limits
from ..record import Fields
from .reading import Reading
from .tables.grid import Grid, Row
from .tables.headings import SOLOMON_ORDER, join_phrases, meaning_of
from .tables.stops import table_fields
from .text import Line

COLUMNS = len(SOLOMON_ORDER)


def recognises(lines: Sequence[Line]) -> bool:
    """Only Solomon's own headings count. A file with others, or with none, is read as a customer table."""
    return _heading_row(lines) is not None


def parse(lines: Sequence[Line], reading: Reading) -> Fields:
    """The instance's fields, as its JSON form would give them."""
    top = _heading_row(lines) or 0
    limits.require_at_most(len(lines) - top - 1, limits.LOCATIONS, "locations")
    rows = [Row(line, line.words) for line in lines[top + 1 :]]
    for row in rows:
        row.line.numbers(COLUMNS)
    grid = Grid(lines[top].place, join_phrases(lines[top].words), rows, lines[:top], is_benchmark=True)
    return table_fields(grid, reading)


def _heading_row(lines: Sequence[Line]) -> int | None:
    for index, line in enumerate(lines[:-1][:30]):
        if line.text.upper().startswith("CUST NO") and not any(mark in line.text for mark in ",;|"):
            return index if list(map(meaning_of, join_phrases(line.words[:100]))) == SOLOMON_ORDER else None
    return None
