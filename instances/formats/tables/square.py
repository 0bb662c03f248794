"""A matrix as a square of cells, with or without labels round it, or as one of its triangles."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ... import limits
from ...errors import InputError
from ...fields import Floats
from ..text import Line, is_number, plain_name, quoted
from .cells import cells_of, is_value, separator_of, whole_rows
from .clock import duration
from .grid import LONGEST_PREAMBLE
from .headings import has_coordinates
from .units import unit_named_in

_NULLS = {"", "null", "none", "nan", "na", "inf", "infinity", "∞", "-", "–", "—"}
_ZERO = re.compile(r"-?0[.,]?0*(?:[eE][-+]?0+)?")


class Matrix(NamedTuple):
    """Row = from, and NaN where there is no arc. `down` labels the rows, and `across` the columns."""

    values: Floats
    unit: str | None = None
    is_time: bool = False
    down: Sequence[str] = ()
    across: Sequence[str] = ()


def is_null(cell: str) -> bool:
    return not is_number(cell) and plain_name(cell) in _NULLS


def diagonal_mark(cell: str) -> str:
    """The same for all spellings of zero or of nothing. A matrix has one mark all down its diagonal."""
    return "" if is_null(cell) or _ZERO.fullmatch(cell) else cell.removesuffix(".0")


def entry_in(line: Line, cell: str, on_diagonal: bool = False) -> float:
    """People put anything on the diagonal, which is ignored later, when the labels have shown where it truly is."""
    if is_number(cell):
        value = line.value(cell)
        if value < 0 and not on_diagonal:
            raise line.error(f"{cell} is negative; leave the cell empty, or write null, to close an arc")
        return value
    if cell.startswith("#") and not on_diagonal:
        raise line.error(f"{quoted(cell)} is a formula's error; mend it, or leave the cell empty to close the arc")
    if is_null(cell) or (on_diagonal and cell.lower() == "x"):
        return math.nan
    return (duration(line, cell) or 0.0) if is_value(cell) else line.value(cell)


def mirrored(values: Floats) -> Floats:
    """A matrix with one empty triangle is symmetric."""
    upper = np.triu_indices(len(values), 1)
    if np.isnan(values[upper]).all() or np.isnan(values.T[upper]).all():
        return np.where(np.isnan(values), values.T, values)
    halves = values[upper], values.T[upper]
    if len(values) > 3 and any((half == 0).all() and (other > 0).all() for half, other in (halves, halves[::-1])):
        raise InputError("one half of the matrix is all zeros; if it is to mirror the other, leave its cells empty")
    return values


class Square:
    """The cells of a file that may hold a matrix. `size` is that of the table it goes with, if there is one."""

    def __init__(self, lines: Sequence[Line], size: int | None = None) -> None:
        lines = whole_rows(lines)
        limits.require_at_most(len(lines) - LONGEST_PREAMBLE, limits.LOCATIONS, "locations")
        self.separator = separator_of(lines)
        rows = [self._cells(line) for line in lines]
        start = 0
        while start < len(rows) - 1 and _is_title(rows[start], rows[start + 1], len(rows) - start - 1):
            start += 1
        self.title = " ".join([lines[0].sheet, *(line.text for line in lines[:start])])
        margin = min(next((at for at, cell in enumerate(row) if cell), 0) for row in rows[start:])
        margin *= bool(lines[0].sheet) and start > 0
        self.lines, self.rows = lines[start:], [row[margin:] for row in rows[start:]]
        self.has_top, self.has_left = self._labels(size)

    def _cells(self, line: Line) -> list[str]:
        cells = [""] * line.indent * (self.separator == "\t") + cells_of(line, self.separator)
        while cells and not cells[-1]:
            cells.pop()
        return cells or [""]

    def _labels(self, size: int | None) -> tuple[bool, bool]:
        """Whether there are labels on top, and on the left."""
        first, height, width = self.rows[0], len(self.rows), max(map(len, self.rows))
        left = any(_is_word(row[0]) for row in self.rows[1:]) or width == height + 1
        if any(map(_is_word, first[1:])):
            return True, left or width == height
        if height == width + 1 or (left and width != height) or (_is_word(first[0]) and len(first) <= 2 < height):
            return height == width + 1 and not left, left
        diagonal = [row[at] for at, row in enumerate(self.rows) if at < len(row)]
        counts = any(first[1:] == [str(start + at) for at in range(width - 1)] for start in (0, 1))
        # An empty corner belongs to labels, unless it starts an empty diagonal.
        is_filled = not all(map(is_null, diagonal))
        has_corner = not is_number(first[0]) and ((counts and is_filled) if size == height else (counts or is_filled))
        both = height > 1 and (left or has_corner or height - 1 == size)
        return both, both

    def stands_alone(self) -> bool:
        """Whether this is a matrix, when no option says so."""
        body = self.rows[self.has_top :]
        down, across = self._down(), self._across()
        if len(body) < 2 or (down and across):
            return len(body) >= 2 and set(map(plain_name, down)) == set(map(plain_name, across))
        if has_coordinates(across) or max(map(len, body)) != len(body) + self.has_left:
            return False
        diagonal = {diagonal_mark("".join(row[at + self.has_left :][:1])) for at, row in enumerate(body)}
        is_triangle = [len(row) - self.has_left for row in body] == list(range(len(body), 0, -1))
        cells = (cell for row in body for cell in row[self.has_left :])
        return (len(diagonal) == 1 or is_triangle) and not any(map(_is_word, cells))

    def _down(self) -> list[str]:
        return [row[0] for row in self.rows[self.has_top :]] if self.has_left else []

    def _across(self) -> list[str]:
        return self.rows[0][-(len(self.rows) - 1) :] if self.has_top else []

    def matrix(self) -> Matrix:
        lines, body = self.lines[self.has_top :], [row[self.has_left :] for row in self.rows[self.has_top :]]
        size, lengths = len(body), list(map(len, body))
        if self.has_top and len(self._across()) != size:
            raise self.lines[0].error(f"there are {len(self._across())} labels, but {size} rows follow")
        if "" in self._down():
            raise lines[self._down().index("")].error("this row of the matrix has no label; add one, or delete the row")
        if size > 2 and lengths == list(range(size, 0, -1)):  # an upper triangle, without its indent
            body = [[""] * at + row for at, row in enumerate(body)]
        is_lower = all(length <= at + 1 for at, length in enumerate(lengths))
        values = np.full((size, size), math.nan)
        for at, (line, row) in enumerate(zip(lines, body, strict=True)):
            # Tabs at the end of a line leave no trace. With other separators, a short row was cut off.
            written = size if self.separator == "\t" else len(cells_of(line, self.separator)) - self.has_left
            if len(row) > size or (max(written, len(row)) < size and not is_lower):
                raise line.error(
                    f"expected {size + self.has_left} cells for {size} rows, found {len(row) + self.has_left}"
                )
            values[at, : len(row)] = [entry_in(line, cell, to == at) for to, cell in enumerate(row)]
        in_minutes = any(":" in cell for row in body for cell in row)
        corner = self.rows[0][0] if self.has_top and len(self.rows[0]) > size else ""
        unit = "min" if in_minutes else unit_named_in(f"{self.title} {corner}")
        down, across = self._down(), self._across()
        if down and across and down != across and sorted(down) == sorted(across):
            values, across = values[:, [across.index(label) for label in down]], down
        if not size:
            raise InputError("has no rows of numbers")
        return Matrix(mirrored(values), unit, down=down, across=across)


def _is_word(cell: str) -> bool:
    return not (is_value(cell) or is_null(cell))


def _is_title(row: list[str], below: list[str], rows_below: int) -> bool:
    """Words, or the size, in a row that is too short to be a part of the matrix."""
    filled = [cell for cell in row if cell]
    if len(filled) == 1 and filled[0] in (str(rows_below), str(rows_below - 1)) and len(below) > 2:
        return True
    starts_triangle = len(below) == len(row) + 1 and not any(map(_is_word, (*row[1:], *below[1:])))
    return (
        bool(filled)
        and _is_word(filled[0])
        and len(row) < rows_below - 1 + (len(filled) == 1)
        and not (starts_triangle and len(row) == 2)
    )
