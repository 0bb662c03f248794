"""The columns of a customer table by their meaning, whatever file they came from."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...errors import InputError
from ..notices import listed
from ..reading import Reading
from ..text import Line, is_number, plain_name, quoted
from .clock import moment_in
from .depots import gives_roles
from .grid import Grid
from .headings import FLEET, MEANINGS, OVER_CLOCK_TIMES, SOLOMON_ORDER, meaning_of, unit_in
from .pairs_in_cells import split_position, split_window
from .units import ratio, split_unit, unit_of

_MAY_BE_NAMES = ("customer", "client", "stop", "location", "site", "place", "shop", "store")
_OPTIONAL = ("demand", "pickup", "ready", "due", "window", "service", "release", "penalty", *FLEET)
_NOTHING = ("-", "--", "–", "—", "n/a")
_WITH_UNIT = re.compile(r"([0-9.,]+) ?([^0-9., ].{0,12})")
_PAIRS = {"window": (split_window, ("ready", "due")), "position": (split_position, ("latitude", "longitude"))}


class Column(NamedTuple):
    place: str
    heading: str
    unit: str | None
    lines: Sequence[Line]
    cells: Sequence[str]

    def filled(self) -> Iterator[tuple[Line, str]]:
        return ((line, cell) for line, cell in zip(self.lines, self.cells, strict=True) if cell)

    def numbers(self, blank: float | None = None, unit: str | None = None) -> list[float]:
        """The values, in `unit` if there is one. An empty cell stands for `blank`, and is an error without one."""
        if (factors := ratio(self.unit, unit)) is None:
            raise self.error(f"is in {self.unit}, which cannot be converted to {unit}")
        if blank is None and "" in self.cells:
            raise self.lines[self.cells.index("")].error(f"{quoted(self.heading)} is empty")
        times, by = factors
        cells = zip(self.lines, self.cells, strict=True)
        return [blank if blank is not None and not cell else line.value(cell) * times / by for line, cell in cells]

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {quoted(self.heading)} {cause}")


def columns_of(grid: Grid, reading: Reading) -> Iterator[Column]:
    """Those that hold something and are not to be left out."""
    lines = [row.line for row in grid.rows]
    for index, heading in enumerate(grid.headings):
        name, cells = heading or f"column {index + 1}", [row.cells[index] for row in grid.rows]
        is_index = not re.sub(r"^Unnamed: 0$", "", heading) and _counts_rows(cells)
        if any(cells) and not reading.ignores(name) and not (is_index and plain_name(name) not in reading.columns):
            yield Column(grid.place, name, unit_in(name), lines, cells)


def _counts_rows(cells: list[str]) -> bool:
    """Whether a column is only the index that a data frame writes beside its rows."""
    return any(cells == [str(start + row) for row in range(len(cells))] for start in (0, 1))


class Table(dict[str, Column]):
    """A meaning that the table lacks gives an empty column."""

    def __init__(self, grid: Grid, reading: Reading) -> None:
        self.place, self.lines = grid.place, [row.line for row in grid.rows]
        unknown, found = [], []
        for column in columns_of(grid, reading):
            if told := reading.columns.get(plain_name(column.heading)):
                column = column._replace(unit=unit_in(told) or column.unit)
            meaning = meaning_of(told) if told else _meaning(column)
            if meaning is None:
                unknown.append(column.heading)
            elif meaning != "note":
                if meaning in _OPTIONAL:
                    column = _tidied(column, is_load=meaning in ("demand", "pickup", "capacity"))
                found += _split(meaning, column)
        for meaning, column in _with_names(found):
            if self.setdefault(meaning, column) is not column:
                cause = f"gives the {meaning}, as {quoted(self[meaning].heading)} does"
                reading.refuse_unless_ignored(self.place, column.heading, cause)
        self._refuse(unknown, reading)
        _refuse_totals(self, grid)

    def __missing__(self, meaning: str) -> Column:
        return Column(self.place, meaning, None, self.lines, [""] * len(self.lines))

    def _refuse(self, unknown: list[str], reading: Reading) -> None:
        if not unknown:
            return
        missing = [meaning for meaning in SOLOMON_ORDER[1:] if meaning not in self]
        is_clear = len(missing) == len(unknown) == 1
        what = "is a heading" if len(unknown) == 1 else "are headings"
        example = quoted(f"{unknown[0]}={missing[0] if is_clear else 'MEANING'}")
        cause = f"{what} that we do not know: give a meaning as in --column {example}"
        choices = "" if is_clear else f", with one of {listed(MEANINGS, len(MEANINGS))}"
        reading.refuse_all_unless_ignored(self.place, unknown, cause + choices)


def _meaning(column: Column) -> str | None:
    meaning = meaning_of(column.heading)
    if meaning is None and any(map(moment_in, column.cells)):
        return OVER_CLOCK_TIMES.get(plain_name(split_unit(column.heading)[0]))
    if meaning == "name" and plain_name(column.heading) in _MAY_BE_NAMES:
        return None if any(re.fullmatch(r"[\[{(].*|[-0-9.,; ]+", cell) for cell in column.cells) else meaning
    return None if meaning == "role" and not gives_roles(column.heading, column.cells) else meaning


def _tidied(column: Column, is_load: bool) -> Column:
    """A dash is an empty cell. A unit that every load names, as in `5 kg`, is the column's."""
    column = column._replace(cells=["" if cell.lower() in _NOTHING else cell for cell in column.cells])
    parts = [_WITH_UNIT.fullmatch(cell) for cell in column.cells]
    units = {part and unit_of(part[2]) for part, cell in zip(parts, column.cells, strict=True) if cell not in ("", "0")}
    if is_load and len(units) == 1 and (unit := units.pop()) and column.unit in (None, unit):
        return column._replace(unit=unit, cells=[part[1] if part else "" for part in parts])
    return column


def _with_names(found: list[tuple[str, Column]]) -> list[tuple[str, Column]]:
    """Words under `customer` are names if there is an `id` too. Under `location` they are a note, beside a `name`."""
    for wanted, otherwise in ("number", "name"), ("name", "note"):
        rivals = [at for at, (meaning, _) in enumerate(found) if meaning == wanted]
        loose = [at for at in rivals if plain_name(found[at][1].heading) in _MAY_BE_NAMES]
        for at in [at for at in loose if not all(map(is_number, found[at][1].cells))][len(loose) == len(rivals) :]:
            found[at] = otherwise, found[at][1]
    return [(meaning, column) for meaning, column in found if meaning != "note"]


def _split(meaning: str, column: Column) -> list[tuple[str, Column]]:
    """A column of pairs as two columns."""
    if meaning not in _PAIRS:
        return [(meaning, column)]
    split, meanings = _PAIRS[meaning]
    pairs = [split(line, cell) if cell else ("", "") for line, cell in zip(column.lines, column.cells, strict=True)]
    if "hours" in column.heading.lower() and any(is_number(cell) for pair in pairs for cell in pair):
        raise column.error("must hold clock times, as in 9:00-17:00")
    return [(each, column._replace(cells=[pair[side] for pair in pairs])) for side, each in enumerate(meanings)]


def _refuse_totals(table: Table, grid: Grid) -> None:
    """A spreadsheet's row of totals would pass for a customer. It shows by its label, or by what it adds up."""
    last = grid.rows[-1]
    summed = [table[meaning] for meaning in ("demand", "due", "x", "y")]
    columns = [column.numbers(0.0) for column in summed if all(is_number(cell) for _, cell in column.filled())]
    sums = [math.isclose(column[-1], sum(column[:-1])) for column in columns if column[-1]]
    if {"total", "totals", "grandtotal", "sum"} & set(map(plain_name, last.cells)) or (
        len(grid.rows) > 5 and len(sums) > 2 and all(sums)
    ):
        raise last.line.error("this is a row of totals, not a customer; delete it")
