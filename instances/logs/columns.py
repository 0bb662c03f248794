"""The columns of a long log. Each different cell is kept and understood once, so a million rows take little room."""

import csv
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count, islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError
from ..fields import Integers
from ..formats.contents import load
from ..formats.json_text import is_json
from ..formats.notices import listed, tell
from ..formats.tables.cells import SEPARATORS, cells_of
from ..formats.tables.files import read_grid
from ..formats.tables.grid import LONGEST_PREAMBLE
from ..formats.tables.units import split_unit, unit_of
from ..formats.text import FilePath, Line, decimal_mark_in, is_number, naming, numbered_lines, plain_name, quoted

Spellings = Mapping[str, Sequence[str]]  # of each column's heading, the best first
Chunk = Sequence[tuple[int, Sequence[str]]]  # some rows, with their line numbers

_ROWS_AT_ONCE = 250  # so few that they are gone before the garbage collector looks at them twice


class Column(NamedTuple):
    unit: str | None
    texts: list[str]  # the different cells, in the order of their first rows
    codes: Integers  # by row: which of them it holds
    line_of: Callable[[int], Line]  # of a row, for its place and its decimal mark

    def first_line(self, code: int) -> Line:
        return self.line_of(int(np.argmax(self.codes == code)))


def read_columns(path: FilePath, spellings: Spellings, needed: int) -> dict[str, Column]:
    """The first `needed` of the columns, and those of the others that the log has. Errors name the file."""

    def fits(headings: list[str]) -> bool:
        return _positions(headings, spellings).keys() >= set(list(spellings)[:needed])

    with naming(path):
        contents = load(path)[0]
        if isinstance(contents, str) and not is_json(contents):
            limits.require_at_most(contents.count("\n"), limits.LINES, "lines in the file")
            lines = contents.replace("\xa0", " ").split("\n")
            separator, top, headings = _layout(lines, fits, list(spellings), needed)
            rows, separator_line = _delimited(lines, separator, top, len(headings)), Line(0, separator)
            return _columns(headings, rows, spellings, lambda number: separator_line._replace(number=number))
    grid = read_grid(path, fits)
    with naming(path):
        chunk = [(at, row.cells) for at, row in enumerate(grid.rows)]
        return _columns(grid.headings, [chunk], spellings, lambda at: grid.rows[at].line)


def _positions(headings: Sequence[str], spellings: Spellings) -> dict[str, int]:
    """A log may have `time` for the moment of departure beside `travel time`, so the best spelling wins."""
    found: dict[str, int] = {}
    names = [{plain_name(heading), plain_name(split_unit(heading)[0])} for heading in headings]
    for meaning, words in spellings.items():
        places = (at for word in words for at, name in enumerate(names) if word in name and at not in found.values())
        if (place := next(places, None)) is not None:
            found[meaning] = place
    return found


def _layout(
    lines: list[str], fits: Callable[[list[str]], bool], meanings: list[str], needed: int
) -> tuple[str, int, list[str]]:
    """The separator, how many lines come before the rows, and the headings."""
    head = numbered_lines("\n".join(lines[: 10 * LONGEST_PREAMBLE]))[:LONGEST_PREAMBLE]
    for line in head:
        for separator in SEPARATORS:
            if fits(headings := cells_of(line._replace(text=lines[line.number - 1]), separator)):
                limits.require_at_most(len(headings), limits.COLUMNS, "columns")
                return separator, line.number, headings
    for separator in SEPARATORS:
        cells = cells_of(head[0], separator)
        if len(cells) == needed and is_number(cells[-1]) and all(cells):
            tell(f"has no headings, so its columns are taken as {listed(meanings[:needed])}")
            return separator, 0, meanings[:needed]
    raise InputError(f"needs columns with the headings {listed(meanings[:needed])}, but begins {quoted(head[0].text)}")


def _delimited(lines: list[str], separator: str, top: int, width: int) -> Iterator[Chunk]:
    body = (line + "\n" for line in islice(lines, top, None))  # a quoted name may hold a line break
    if separator == " ":
        body = (" ".join(line.split()) for line in body)
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True)
    numbered = ((top + reader.line_num, cells) for cells in reader)
    try:
        while chunk := list(islice(numbered, _ROWS_AT_ONCE)):
            yield [row if len(row[1]) == width else _fitted(*row, width, separator) for row in chunk]
    except csv.Error:
        place = f"line {top + reader.line_num}"
        raise InputError(f"{place}: holds a cell that is too long; is a quote left open?") from None


def _fitted(number: int, cells: list[str], width: int, separator: str) -> tuple[int, list[str]]:
    """A row may be empty or end with a separator, and empty cells at the end may have lost their tabs."""
    is_short = len(cells) < width and separator != "\t" and "".join(cells).strip()
    if is_short or "".join(cells[width:]).strip():
        raise InputError(f"line {number}: expected {width} cells, one for each heading, found {len(cells)}")
    return number, (cells + [""] * width)[:width]


def _columns(
    headings: list[str], chunks: Iterable[Chunk], spellings: Spellings, line_at: Callable[[int], Line]
) -> dict[str, Column]:
    positions = _positions(headings, spellings)
    if others := [quoted(heading) for at, heading in enumerate(headings) if heading and at not in positions.values()]:
        tell(f"{listed(others)} {'is' if len(others) == 1 else 'are'} not used")
    known: dict[str, dict[str, int]] = {meaning: defaultdict(count().__next__) for meaning in positions}
    parts: dict[str, list[Integers]] = {meaning: [] for meaning in (*positions, "line")}
    # Logs that were joined repeat their headings.
    for chunk in ([row for row in rows if "".join(row[1]).strip() and row[1] != headings] for rows in chunks):
        if chunk:
            lines, cells = zip(*chunk, strict=True)
            parts["line"].append(np.array(lines))
            for meaning, at in positions.items():
                parts[meaning].append(
                    np.fromiter(map(known[meaning].__getitem__, map(itemgetter(at), cells)), np.int64)
                )
    if not parts["line"]:
        raise InputError("has headings, but no rows")
    numbers = np.concatenate(parts["line"])

    def column(meaning: str) -> Column:
        texts, heading = [text.strip() for text in known[meaning]], headings[positions[meaning]]
        mark = line_at(int(numbers[0])).decimal_mark or decimal_mark_in(texts)

        def line_of(row: int) -> Line:
            return line_at(int(numbers[row]))._replace(decimal_mark=mark)

        return Column(split_unit(heading)[1] or unit_of(heading), texts, np.concatenate(parts[meaning]), line_of)

    return {meaning: column(meaning) for meaning in positions}
