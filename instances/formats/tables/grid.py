"""Headings and rows of cells, found among the lines of a text file or of a sheet."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ... import limits
from ..text import Line, is_number, plain_name
from .cells import cells_of, is_value, separator_of, whole_rows
from .headings import FLEET, OVER_CLOCK_TIMES, SOLOMON_ORDER, join_phrases, meaning_of, unit_in
from .units import unit_of

LONGEST_PREAMBLE = 30
Fits = Callable[[list[str]], bool]  # whether these are the headings that the caller looks for


class Row(NamedTuple):
    line: Line
    cells: Sequence[str]


class Grid(NamedTuple):
    """`place` is that of the headings. Each row has a cell for each of them."""

    place: str
    headings: list[str]
    rows: list[Row]
    above: Sequence[Line] = ()  # titles and the like, with spaces between their cells
    depots: int = 0  # how many of the first rows the file lists apart, as depots
    is_benchmark: bool = False  # in Solomon's layout, whose rows are numbered in order from the depot


def find_grid(lines: Sequence[Line], fits: Fits, most_rows: int = limits.LINES) -> Grid | None:
    """The table under the first line of words that fits."""
    lines = whole_rows(lines)
    separator = separator_of(lines)
    for top, line in enumerate(lines[:-1][:LONGEST_PREAMBLE]):
        headings = _headings(line, separator)
        if not any(map(is_value, headings)) and fits(headings):
            return _grid(lines, separator, top, headings, most_rows)
    return None


def find_customers(lines: Sequence[Line]) -> Grid | None:
    """The table of locations: under known headings, under any that stand over values, or bare in Solomon's order."""
    lines = whole_rows(lines)
    separator = separator_of(lines)
    tops = range(min(len(lines) - 1, LONGEST_PREAMBLE))
    ranks = [_rank(_headings(lines[top], separator), cells_of(lines[top + 1], separator)) for top in tops]
    if any(ranks):
        top = ranks.index(max(ranks))
        return _grid(lines, separator, top, _headings(lines[top], separator), limits.LOCATIONS)
    sample = [cells_of(line, separator) for line in lines[: 2 * LONGEST_PREAMBLE]]
    bare = [at for at, cells in enumerate(sample) if len(cells) == len(SOLOMON_ORDER) and all(map(is_number, cells))]
    if bare and bare[0] < LONGEST_PREAMBLE and 2 * len(bare) >= len(sample) - bare[0]:
        grid = _rows_from(lines, separator, bare[0], SOLOMON_ORDER, limits.LOCATIONS)
        return grid._replace(place=lines[bare[0]].place, above=_spaced(lines[: bare[0]], separator), is_benchmark=True)
    return None


def find_names(lines: Sequence[Line]) -> Grid | None:
    """A table of one column, which only names the rows of a matrix."""
    for top, line in enumerate(lines[:-1][:LONGEST_PREAMBLE]):
        if meaning_of(line.text) in ("name", "number"):
            limits.require_at_most(len(lines) - top - 1, limits.LOCATIONS, "locations")
            rows = [Row(row, [cells_of(row, "\t")[0].rstrip(",;")]) for row in lines[top + 1 :]]
            return Grid(line.place, [line.text], rows, lines[:top])
    return None


def _rank(headings: list[str], below: list[str]) -> int:
    """2 for a line of known headings, 1 for other words over a row of values, and 0 for anything else."""
    words = [heading for heading in headings if heading]
    known = set(map(meaning_of, words[: limits.COLUMNS])) - {None}
    if any(map(is_number, words)) or (known & {*FLEET} and known <= {*FLEET, "number"}):
        return 0
    over_values = any(map(is_value, below))
    if len(known) >= 2 and (over_values or len(known) > 3 or len(below) >= len(words) - 1 > 0):
        # If the line below has as many known headings, this one is only a title, or the upper of two rows.
        lower = {meaning_of(cell) or OVER_CLOCK_TIMES.get(plain_name(cell)) for cell in below[: limits.COLUMNS]}
        return 2 if over_values or len(lower - {None}) < len(known) else 0
    return int(over_values and len(words) == len(below) >= 3)


def _headings(line: Line, separator: str) -> list[str]:
    if separator == " ":
        return join_phrases(line.text.split()[:100])
    return [""] * line.indent * (separator == "\t") + cells_of(line, separator)


def _grid(lines: Sequence[Line], separator: str, top: int, headings: list[str], most_rows: int) -> Grid:
    limits.require_at_most(len(headings), limits.COLUMNS, "columns")
    grid = _rows_from(lines, separator, top + 1, headings, most_rows)
    first = grid.rows[0].cells
    if len(grid.rows) > 1 and _are_units(first):
        pairs = zip(grid.headings, first, strict=True)
        headings = [
            f"{heading} ({cell.strip('()[]')})" if unit_of(cell) and not unit_in(heading) else heading
            for heading, cell in pairs
        ]
        grid = grid._replace(headings=headings, rows=grid.rows[1:])
    return grid._replace(place=lines[top].place, above=_spaced(lines[:top], separator))


def _are_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-–")]
    return (not filled or any(len(cell) > 1 for cell in filled)) and all(map(unit_of, filled))


def _spaced(lines: Sequence[Line], separator: str) -> list[Line]:
    return [line._replace(text=" ".join(cells_of(line, separator))) for line in lines]


def _rows_from(lines: Sequence[Line], separator: str, start: int, headings: list[str], most_rows: int) -> Grid:
    limits.require_at_most(len(lines) - start, most_rows, "locations" if most_rows == limits.LOCATIONS else "rows")
    surplus = cells_of(lines[start], separator)[len(headings) :]
    headings = headings if any(surplus) else headings + surplus  # every row may end with a separator
    if lines[start].sheet:  # a sheet's cells have fixed places, so one beside the table is a column without a heading
        width = max(line.indent + len(cells_of(line, separator)) for line in lines[start:])
        headings = headings + [""] * (width - len(headings))
    return Grid("", headings, [_row(line, separator, len(headings)) for line in lines[start:]])


def _row(line: Line, separator: str, width: int) -> Row:
    cells = cells_of(line, separator)
    if separator == "\t" and len(cells) < width:  # empty cells at the ends went with the line's white space
        cells = [""] * line.indent + cells
        cells += [""] * (width - len(cells))
    if len(cells) != width:
        raise line.error(f"expected {width} cells, one for each heading, found {len(cells)}")
    return Row(line, cells)
