"""The rows of any file that holds a table: delimited text, a workbook or a list of JSON objects."""

from ... import limits
from ...errors import InputError
from ..contents import Workbook, load
from ..json_text import is_json, load_json
from ..notices import listed
from ..text import FilePath, naming, numbered_lines, quoted
from .grid import Fits, Grid, find_grid
from .records import are_records, grid_of
from .workbook import read_sheets, sheet_named


def _several_words(headings: list[str]) -> bool:
    return sum(map(bool, headings)) >= 3


def read_grid(path: FilePath, fits: Fits = _several_words) -> Grid:
    """The one table in the file whose headings fit. Errors name the file."""
    with naming(path):
        contents, part = load(path)
        found: dict[str, Grid | None] = {}
        if isinstance(contents, Workbook):
            sheets = read_sheets(contents)
            sheets = [sheet_named(sheets, part)] if part else [each for each in sheets if not each.is_hidden]
            found = {each.name: find_grid(each.lines, fits) for each in sheets if each.lines}
            for sheet in sheets:
                if found.get(sheet.name):
                    sheet.sound_lines()
        elif isinstance(contents, str) and is_json(contents):
            document = load_json(contents)
            lists = document if isinstance(document, dict) else {"rows": document}
            grids = {key: grid_of(key, value, limits.LINES) for key, value in lists.items() if are_records(value)}
            found = {key: grid for key, grid in grids.items() if fits(grid.headings)}
        elif isinstance(contents, str):
            found = {"": find_grid(numbered_lines(contents), fits)}
        tables = {name: grid for name, grid in found.items() if grid}
        if len(tables) > 1:
            remedy = "name one, as in FILE:SHEET" if isinstance(contents, Workbook) else "keep one"
            raise InputError(f"holds such a table in each of {listed(map(quoted, tables))}; {remedy}")
        if not tables:
            raise InputError("has a layout that we do not know: there is no table under the headings that are needed")
        return tables.popitem()[1]
