"""The file of distances that goes with a customer table: a square of numbers, with or without labels round it."""

from collections.abc import Sequence
from itertools import dropwhile

import numpy as np

from ..errors import InputError
from ..fields import Floats
from .cells import cells_of, separator_of, whole_rows
from .text import FilePath, Line, is_number, naming, numbered_lines, plain_name, read_text


def read_matrix(path: FilePath, numbers: Sequence[str], names: Sequence[str]) -> Floats:
    """The distances in the order of the table, whose rows have these numbers and names."""
    size = len(numbers)
    with naming(path):
        lines = whole_rows(numbered_lines(read_text(path)))
        separator = separator_of(lines)
        lines = list(dropwhile(lambda line: _is_above(_cells(line, separator), size), lines))
        if len(lines) not in (size, size + 1):
            raise InputError(f"has {len(lines)} rows, but the table has {size} locations, counting the depot")
        rows = [_cells(line, separator) for line in lines[-size:]]
        labelled = len(rows[0]) == size + 1
        matrix = np.empty((size, size))
        for index, (line, cells) in enumerate(zip(lines[-size:], rows, strict=True)):
            if len(cells) != size + labelled:
                raise line.error(f"expected {size + labelled} cells, found {len(cells)}")
            matrix[index] = [line.value(cell) for cell in cells[-size:]]
        down = _order(lines[-size], [cells[0] for cells in rows], numbers, names) if labelled else None
        across = _order(lines[0], _cells(lines[0], separator)[-size:], numbers, names) if len(lines) > size else None
        in_order = list(range(size))
        matrix = matrix[np.ix_(down or across or in_order, across or down or in_order)]
        np.fill_diagonal(matrix, 0.0)
        return matrix


def _is_above(cells: list[str], size: int) -> bool:
    """Whether a row is a title, or the size, rather than a part of the matrix."""
    return len(cells) < size and (cells == [str(size)] or not any(map(is_number, cells[:1])))


def _cells(line: Line, separator: str) -> list[str]:
    cells = cells_of(line, separator)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _order(line: Line, labels: list[str], numbers: Sequence[str], names: Sequence[str]) -> list[int]:
    """For each row of the table, the position of its label."""
    positions = {plain_name(label): position for position, label in enumerate(labels)}
    counted = ([str(start + row) for row in range(len(numbers))] for start in (0, 1))
    for known in (list(map(plain_name, numbers)), list(map(plain_name, names)), *counted):
        if len(positions) == len(known) and positions.keys() == set(known):
            return [positions[label] for label in known]
    raise line.error("the labels of the matrix must be the numbers or the names in the table")
