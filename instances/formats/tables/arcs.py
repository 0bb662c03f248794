"""A matrix as rows of from, to and one or two values."""

import math
from collections.abc import Sequence

import numpy as np

from ... import limits
from ...errors import InputError
from ..notices import listed
from ..reading import Reading
from ..text import Line, is_number, plain_name, quoted
from .cells import cells_of, separator_of
from .columns import Column, columns_of
from .grid import Grid, Row, find_grid
from .headings import has_coordinates, meaning_of
from .square import Matrix, entry_in, is_null
from .units import LENGTHS, MINUTES, split_unit, unit_of

_ENDS = (("from", "origin", "source", "start", "src", "i"), ("to", "destination", "target", "end", "dest", "dst", "j"))
_SUFFIXES = ("", "id", "node", "name", "index", "location", "stop")
_FROM, _TO = ({word + suffix for word in words for suffix in _SUFFIXES} for words in _ENDS)
_TIMES = ("time", "duration")
_DISTANCES = ("dist", "length", "cost")


def lists_arcs(headings: list[str]) -> bool:
    """`from` and `to` may also head the windows of customers."""
    names, meanings = set(map(plain_name, headings)), set(map(meaning_of, headings))
    return bool(names & _FROM and names & _TO) and not (has_coordinates(headings) or meanings & {"name", "demand"})


def find_arcs(lines: Sequence[Line]) -> Grid | None:
    if grid := find_grid(lines, lists_arcs):
        return grid
    # Without headings, three columns of more than four rows cannot be a square.
    separator = separator_of(lines)
    sample = [cells_of(line, separator) for line in lines[:30]]
    if len(sample) > 4 and all(len(cells) == 3 and (is_number(cells[2]) or is_null(cells[2])) for cells in sample):
        rows = [Row(line, cells_of(line, separator)) for line in lines]
        if all(len(row.cells) == 3 for row in rows) and len({row.cells[0] for row in rows}) < len(rows):
            return Grid(lines[0].place, ["from", "to", "value"], rows)
    return None


def arc_matrices(grid: Grid, reading: Reading) -> list[Matrix]:
    columns = list(columns_of(grid, reading))
    tails, heads = ([each for each in columns if plain_name(each.heading) in names][:1] for names in (_FROM, _TO))
    values = [column for column in columns if column not in (*tails, *heads) and meaning_of(column.heading) != "note"]
    if len(values) > 1:
        unknown = [column.heading for column in values if _is_time(column) is None]
        reading.refuse_all_unless_ignored(grid.place, unknown, "would be neither a distance nor a time")
    if not (tails and heads and values) or len({bool(_is_time(column)) for column in values}) < len(values):
        found = listed(map(quoted, grid.headings))
        raise InputError(f"{grid.place}: needs from, to, and a distance, a time or one of each, but has {found}")
    ends = [list(map(plain_name, column.cells)) for column in (*tails, *heads)]
    written = {plain_name(cell): cell for column in (*heads, *tails) for cell in column.cells}
    labels = list(dict.fromkeys(label for pair in zip(*ends, strict=True) for label in pair))
    limits.require_at_most(len(labels), limits.LOCATIONS, "locations")
    if len(labels) ** 2 > 10_000 + 4 * len(grid.rows):  # with fewer missing, the first of them is named below
        raise InputError(f"has {len(grid.rows):,} rows, far too few for all pairs of its {len(labels):,} locations")
    if all(label.isascii() and label.isdigit() and len(label) < 20 for label in labels):
        labels.sort(key=int)
    position = {label: at for at, label in enumerate(labels)}
    arcs = [(position[tail], position[head]) for tail, head in zip(*ends, strict=True)]
    names = [written[label] for label in labels]
    return [_matrix(column, arcs, names) for column in values]


def _unit(column: Column) -> str | None:
    if any(":" in cell for cell in column.cells):
        return "min"
    unit = split_unit(column.heading)[1] or unit_of(column.heading)
    return "min" if unit == "m" and any(word in column.heading.lower() for word in _TIMES) else unit


def _is_time(column: Column) -> bool | None:
    name, unit = plain_name(column.heading), _unit(column)
    if unit in MINUTES or any(word in name for word in _TIMES):
        return True
    return False if unit in LENGTHS or any(word in name for word in _DISTANCES) else None


def _matrix(column: Column, arcs: list[tuple[int, int]], names: list[str]) -> Matrix:
    values = np.full((len(names), len(names)), math.nan)
    given = np.eye(len(names), dtype=np.bool_)
    for line, cell, arc in zip(column.lines, column.cells, arcs, strict=True):
        if not all(names[end] for end in arc):
            raise line.error("needs both a from and a to")
        if arc[0] != arc[1]:
            value = entry_in(line, cell)
            if given[arc] and not np.array_equal(values[arc], value, equal_nan=True):
                raise line.error(f"gives a second value from {quoted(names[arc[0]])} to {quoted(names[arc[1]])}")
            values[arc], given[arc] = value, True
    if (given & given.T).sum() == len(names):  # no pair is listed both ways
        values, given = np.where(given, values, values.T), given | given.T
    if not given.all():
        tail, head = (quoted(names[end]) for end in np.argwhere(~given)[0])
        raise InputError(f"has no row from {tail} to {head}; add it, with an empty value if nobody may drive there")
    unit = _unit(column)
    return Matrix(values, unit if unit in MINUTES or unit in LENGTHS else None, bool(_is_time(column)), names, names)
