"""Solomon's format, which Gehring and Homberger use too: a name, the fleet, and seven numbers for each location.

Like every text format, this one has `recognises(lines)` and `parse(lines, reading)`.
"""

from collections.abc import Sequence

from ..record import Fields
from .columns import Row, Table, table_fields
from .headings import SOLOMON_ORDER, join_phrases, meaning_of
from .preamble import read_preamble
from .reading import Reading
from .text import Line

COLUMNS = len(SOLOMON_ORDER)


def recognises(lines: Sequence[Line]) -> bool:
    """Only Solomon's own headings count. A file with others, or with none, is read as a customer table."""
    return _heading_row(lines) is not None


def parse(lines: Sequence[Line], reading: Reading) -> Fields:
    """The instance's fields, as its JSON form would give them."""
    top = _heading_row(lines) or 0
    rows = [Row(line, line.words) for line in lines[top + 1 :]]
    for row in rows:
        row.line.numbers(COLUMNS)
    table = Table(lines[top].place, join_phrases(lines[top].words), rows, reading)
    return table_fields(table, read_preamble(lines[:top], len(rows) - 1, reading), reading)


def _heading_row(lines: Sequence[Line]) -> int | None:
    for index, line in enumerate(lines[:-1][:30]):
        if line.text.upper().startswith("CUST NO") and not any(mark in line.text for mark in ",;|"):
            return index if list(map(meaning_of, join_phrases(line.words[:100]))) == SOLOMON_ORDER else None
    return None
