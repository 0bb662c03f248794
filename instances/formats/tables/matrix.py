"""The files of `--matrix` and `--times`, in any layout, and their match with the rows of a table."""

from collections.abc import Sequence

import numpy as np

from ... import limits
from ...errors import InputError
from ..arrays import Arrays
from ..contents import Workbook, load
from ..json_text import is_json, load_json
from ..notices import listed, tell
from ..reading import Reading
from ..text import FilePath, Line, is_number, numbered_lines, plain_name, quoted
from .arcs import arc_matrices, find_arcs, lists_arcs
from .json_matrix import json_matrices
from .records import are_records, grid_of
from .square import Matrix, Square
from .workbook import Sheet, read_sheets, sheet_named


def read_matrices(path: FilePath, size: int, reading: Reading) -> list[Matrix]:
    """One matrix, or one of distances and one of times. `size` is the number of rows in the table."""
    contents, part = load(path)
    if isinstance(contents, Workbook):
        sheets = read_sheets(contents)
        return matrices_in((sheet_named(sheets, part) if part else _only_matrix(sheets)).sound_lines(), size, reading)
    if isinstance(contents, Arrays):
        limits.require_at_most(max(array.size for array in contents.values()), limits.LOCATIONS**2, "entries")
        arrays = {name: array.tolist() for name, array in contents.items() if array.dtype.kind in "iuf"}
        found = json_matrices(arrays.popitem()[1] if len(arrays) == 1 else arrays)
    elif not is_json(contents):
        return matrices_in(numbered_lines(contents), size, reading)
    elif are_records(document := load_json(contents)):
        grid = grid_of("rows", document, limits.LINES)
        found = arc_matrices(grid, reading) if lists_arcs(grid.headings) else []
    else:
        found = json_matrices(document)
    if not found:
        raise InputError("has a layout that we do not know: expected rows of numbers, or 'distances' or 'durations'")
    return found


def matrices_in(lines: Sequence[Line], size: int | None, reading: Reading) -> list[Matrix]:
    arcs = find_arcs(lines)
    return arc_matrices(arcs, reading) if arcs else [Square(lines, size).matrix()]


def holds_matrix(lines: Sequence[Line]) -> bool:
    return find_arcs(lines) is not None or Square(lines).stands_alone()


def _only_matrix(sheets: list[Sheet]) -> Sheet:
    found = sheets if len(sheets) == 1 else [sheet for sheet in sheets if sheet.lines and holds_matrix(sheet.lines)]
    if len(found) != 1:
        names = listed(quoted(sheet.name) for sheet in found or sheets)
        raise InputError(f"has the sheets {names}; name the one with this matrix, as in FILE:SHEET")
    return found[0]


def aligned(matrix: Matrix, numbers: Sequence[str], names: Sequence[str]) -> Matrix:
    """The matrix in the order of the table whose rows have these numbers and names."""
    size = len(numbers)
    down, across = matrix.down or matrix.across, matrix.across or matrix.down
    rows = _positions(down, numbers, names, len(matrix.values))
    if len(matrix.values) > size:
        tell(f"{len(matrix.values) - size} of its locations are not in the table, and are left out")
    same_labels = set(map(plain_name, down)) == set(map(plain_name, across))
    labels = [down[row] for row in rows] if down else []
    columns = _positions(across, labels, labels, len(across)) if down and same_labels else None
    values = matrix.values[np.ix_(rows, columns or _positions(across, numbers, names, len(matrix.values)))]
    np.fill_diagonal(values, 0.0)
    return matrix._replace(values=values, down=labels, across=labels)


def _positions(labels: Sequence[str], numbers: Sequence[str], names: Sequence[str], count: int) -> list[int]:
    """For each row of the table, the position of its label among the `count` of the matrix."""
    size, positions = len(numbers), {plain_name(label): position for position, label in enumerate(labels)}
    counted = ([str(start + row) for row in range(size)] for start in (0, 1))
    for known in (list(map(plain_name, numbers)), list(map(plain_name, names)), *counted):
        if len(positions) == count and len(set(known)) == size and positions.keys() >= set(known):
            # The table may pick some rows of a larger matrix: by real labels, not 1, 2, 3, and with the first row.
            is_count = all(label.isdigit() for label in known) and len(known[-1]) < 3
            if count == size or (not is_count and plain_name(labels[0]) in known):
                return [positions[label] for label in known]
    if count != size:
        raise InputError(f"has {count} rows, but the table has {size} locations, counting the depot")
    if not labels:
        return list(range(size))
    if len(positions) == size and not any(numbers) and not any(names):
        if not all(map(is_number, labels)):
            return list(range(size))
        raise InputError(
            f"has a row more than the table's {size} locations, counting the depot; "
            "if its first row and column are labels, list them in the table, in a column 'id'"
        )
    strangers = [label for label in labels if plain_name(label) not in map(plain_name, (*numbers, *names))]
    found = f"{listed(map(quoted, strangers))}: no such row" if strangers else "two labels or names are alike"
    raise InputError(f"the labels of the matrix must be the numbers or the names in the table ({found})")
