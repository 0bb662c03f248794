"""An instance in a workbook: a sheet of customers, and perhaps others of depots, vehicles, limits or distances."""

from collections import defaultdict
from contextlib import suppress

from ...errors import InputError
from ...record import Fields
from ..contents import Workbook
from ..notices import listed, tell, warn
from ..reading import Reading, ignoring
from ..text import Line, plain_name, quoted
from .fleet import lists_vehicles
from .grid import LONGEST_PREAMBLE, Grid, find_customers, find_grid, find_names
from .headings import has_coordinates, meaning_of
from .layouts import DEPOTS, grid_of_labels, with_depots
from .matrix import holds_matrix, matrices_in
from .preamble import states_limits
from .stops import table_fields
from .workbook import Sheet, read_sheets, sheet_named


def parse(workbook: Workbook, part: str | None, reading: Reading) -> Fields:
    sheets = read_sheets(workbook)
    chosen = sheet_named(sheets, part) if part else None
    kinds: dict[str, list[Sheet]] = defaultdict(list)
    for sheet in sheets:
        if sheet is not chosen and not reading.ignores(sheet.name):
            kinds["other" if sheet.is_hidden else _kind(sheet)].append(sheet)
    chosen = chosen or _main_sheet(kinds, sheets)
    unread = [sheet for kind in ("customers", "some columns", "other") for sheet in kinds[kind]]
    if len(sheets) > 1:
        tell(f"reading the sheet {quoted(chosen.name)}" + (f", and not {_names(unread)}" if unread else ""))
    if chosen.hides_rows:
        warn(f"the sheet {quoted(chosen.name)} has hidden rows, and they are read too")
    lines = chosen.sound_lines()
    limits = [line for sheet in kinds["limits"] for line in sheet.sound_lines()]
    limits = [line._replace(text=line.text.replace("\t", " ")) for line in limits]
    if len(kinds["vehicles"]) > 1:
        raise InputError(f"lists vehicles on the sheets {_names(kinds['vehicles'])}; keep them on one")
    vehicles = next((find_grid(sheet.sound_lines(), lists_vehicles) for sheet in kinds["vehicles"]), None)
    if holds_matrix(lines):
        if kinds["depots"]:
            raise InputError(f"has depots on {_names(kinds['depots'])}, but no sheet of customers that we can read")
        matrices = matrices_in(lines, None, reading)
        return table_fields(grid_of_labels(matrices)._replace(above=limits), reading, None, matrices, vehicles)
    grid = _customers(chosen)
    for sheet in kinds["depots"]:
        grid = with_depots(_customers(sheet), grid)
    matrix = _own_matrix(kinds["matrix"], grid, reading)
    own = matrices_in(matrix, len(grid.rows), reading) if matrix else ()
    stated = {} if any(len(line.words) == 1 for line in grid.above) else {"name": reading.name}
    return table_fields(grid._replace(above=[*grid.above, *limits]), reading, stated, own, vehicles)


def _names(sheets: list[Sheet]) -> str:
    return listed(quoted(sheet.name) for sheet in sheets)


def _kind(sheet: Sheet) -> str:
    if not sheet.lines:
        return "other"
    with suppress(InputError):  # whatever else a sheet holds is no fault of the one that we read
        if holds_matrix(sheet.lines):
            return "matrix"
    grid = find_customers(sheet.lines) if len(sheet.lines) > 1 else None
    if grid and (has_coordinates(grid.headings) or not lists_vehicles(grid.headings)):
        if plain_name(sheet.name) in DEPOTS:
            return "depots"
        if has_coordinates(grid.headings):
            return "customers"
        if {"ready", "due", "window", "demand", "service"} & set(map(meaning_of, grid.headings)):
            return "some columns"
    if find_grid(sheet.lines, lists_vehicles):
        return "vehicles"
    return "limits" if len(sheet.lines) <= LONGEST_PREAMBLE and any(map(states_limits, sheet.lines)) else "other"


def _main_sheet(kinds: dict[str, list[Sheet]], sheets: list[Sheet]) -> Sheet:
    """The sheet to read, which is removed from `kinds`. If several fit we ask, as their rows may belong together."""
    found = kinds["customers"] + kinds["some columns"] or kinds["matrix"] or (sheets if len(sheets) == 1 else [])
    if len(found) > 1:
        raise InputError(
            f"has tables on the sheets {_names(found)}; if they belong together, put them on one, "
            f"and if not, name the one to read, as in {quoted('FILE:' + found[0].name)}"
        )
    if not found:
        raise InputError(f"has a layout that we do not know: none of its sheets, {_names(sheets)}, lists customers")
    kinds.update({kind: [sheet for sheet in group if sheet is not found[0]] for kind, group in kinds.items()})
    return found[0]


def _customers(sheet: Sheet) -> Grid:
    lines = sheet.sound_lines()
    if grid := find_customers(lines) or find_names(lines):
        return grid
    raise InputError(f"sheet {quoted(sheet.name)} has a layout that we do not know: expected headings such as x and y")


def _own_matrix(sheets: list[Sheet], grid: Grid, reading: Reading) -> list[Line] | None:
    """One matrix beside a table without coordinates can only be its distances. Otherwise the user must say."""
    if not sheets or reading.matrix is not None or (reading.times is not None and len(sheets) == 1):
        return None
    if len(sheets) > 1 or has_coordinates(grid.headings):
        raise InputError(
            f"has a matrix on {_names(sheets)}; say what it holds, as in --matrix {quoted('FILE:' + sheets[0].name)} "
            f"or --times; {ignoring([sheet.name for sheet in sheets])}"
        )
    tell(f"the sheet {quoted(sheets[0].name)} gives the distances")
    return sheets[0].sound_lines()
