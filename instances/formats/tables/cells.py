"""Split the lines of a spreadsheet export, or of a table aligned with spaces, into cells."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from ..text import Line, is_number
from .clock import moment_in
from .headings import FLEET, meaning_of

SEPARATORS = ("\t", ";", "|", ",", " ")
_OPEN_CELL = re.compile(r'(?:^|[\t;|,]) *"(?:[^"]|"")*+$')
_MOST_BREAKS = 10


def is_value(cell: str) -> bool:
    return is_number(cell) or moment_in(cell) is not None


def separator_of(lines: Sequence[Line]) -> str:
    """The separator between known headings, or else the one that yields the most values. Ties go to the more explicit.

    A space stands for any white space.
    """
    if lines[0].sheet:
        return "\t"
    sample = [line._replace(text=line.text[:1000]) for line in (*lines[:20], *lines[-20:])]
    for separator in SEPARATORS[:-1]:
        if separator in lines[-1].text and any(_has_headings(cells_of(line, separator)) for line in sample[:20]):
            return separator
    values: Counter[str] = Counter()
    for separator in SEPARATORS:
        for line in sample:
            cells = cells_of(line, separator)
            # `1;40,5;50,5` holds no number between commas, and `1, 40, 50` none between spaces.
            values[separator] += sum(is_value(cell) and cell[-1] != "," for cell in cells) * (len(cells) > 1)
    return max(SEPARATORS, key=lambda separator: values[separator])


def _has_headings(cells: list[str]) -> bool:
    """Single letters do not count, as they may as well be the labels of a matrix."""
    known = {meaning_of(cell) for cell in cells if len(cell) > 1 or cell in "xyXY"} - {None, *FLEET}
    return len(known) >= 2 and all(cells[1:-1]) and not any(map(is_number, cells))


def whole_rows(lines: Sequence[Line]) -> list[Line]:
    """The lines, joined where a quoted cell, such as an address, holds line breaks."""
    rows: list[Line] = []
    inside = False
    for line in lines:
        odd = line.text.count('"') % 2 == 1
        if inside and line.number - rows[-1].number <= _MOST_BREAKS:
            rows[-1] = rows[-1]._replace(text=f"{rows[-1].text} {line.text}")
            inside = not odd
        else:
            rows.append(line)
            inside = odd and _OPEN_CELL.search(line.text) is not None
    return rows


def cells_of(line: Line, separator: str) -> list[str]:
    if separator == " ":
        return line.text.split()
    try:
        cells = next(csv.reader([line.text], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise line.error("holds a cell that is too long") from None
    return [cell.strip() for cell in cells]
