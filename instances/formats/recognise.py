"""Find a file's format from its content, never from its name, and let that format parse it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from ..catalog import build_instance
from ..errors import InputError
from ..limits import require_within_limits
from ..record import Fields
from . import learned, solomon
from .arrays import POINTS, TOURS, Arrays, batch_size
from .contents import Contents, Workbook
from .json_text import is_json, load_json
from .notices import listed
from .parts import only_member
from .reading import Reading
from .tables import layouts, sheets
from .tables.cells import cells_of, separator_of
from .tables.headings import has_coordinates
from .tables.preamble import is_title
from .text import Line, numbered_lines, quoted

# Modules with `recognises(lines)` and `parse(lines, reading)`. The first to recognise a file reads it. They have clear
# marks, and so come before the tables, which take almost any rows of numbers.
MARKED_FORMATS = ("vrplib", "reyes", "same_day", "toptw", "cordeau", "golden", "dumas")
_MOST_TITLES = 5
_A_PLAN = "holds a plan, not an instance; name the instance first, and then its plans"


def parse(contents: Contents, part: str | None, reading: Reading) -> Fields:
    if isinstance(contents, Workbook):
        return sheets.parse(contents, part, reading)
    if isinstance(contents, Arrays):
        if contents.first_of(TOURS[:-2]) and not contents.first_of(POINTS):
            raise InputError(_A_PLAN)
        refuse_table_options(reading)
        return learned.parse(contents, only_member(part, batch_size(contents), "instance"), reading)
    return _parse_json(load_json(contents), reading) if is_json(contents) else _parse_text(contents, reading)


def _parse_text(text: str, reading: Reading) -> Fields:
    lines = numbered_lines(text)
    for name, body in _candidates(lines):
        module = import_module(f".{name}", __package__)
        if module.recognises(body):
            refuse_table_options(reading)
            fields: Fields = module.parse(body, reading)
            return fields
    if solomon.recognises(lines):
        return solomon.parse(lines, reading)
    if found := layouts.parse_lines(lines, reading):
        return found
    raise _why_unknown(lines)


def _candidates(lines: Sequence[Line]) -> Iterator[tuple[str, Sequence[Line]]]:
    """Each format with the lines to try it on: titles are taken off, as these formats have no place for them."""
    for titles, line in enumerate(lines[: _MOST_TITLES + 1]):
        yield from ((name, lines[titles:]) for name in MARKED_FORMATS)
        if not is_title(line):
            break


def _parse_json(document: Any, reading: Reading) -> Fields:
    keys = list(document) if isinstance(document, dict) else []
    if "routes" in keys and "network" not in keys:
        raise InputError(_A_PLAN)
    if "network" in keys or "problem" in keys:
        refuse_table_options(reading)
        fields = {name: value for name, value in document.items() if name != "$schema"}
        return fields if "problem" in keys or reading.problem is None else _with_problem(fields, reading.problem)
    if found := layouts.parse_json(document, reading):
        return found
    if not isinstance(document, dict):
        raise InputError("has a layout that we do not know: it lists neither customers nor the rows of a matrix")
    raise InputError(
        f"has a JSON layout that we do not know, with {listed(map(quoted, keys)) or 'nothing'} at the top: ours has "
        "'problem', 'network' and 'customers', and a table has 'customers' with x and y, or latitude and longitude"
    )


def _with_problem(fields: Fields, problem: str) -> Fields:
    """A plain VRPTW gets the paper's settings, like any other. Further fields show that it is the problem already."""
    require_within_limits(fields)
    with suppress(InputError):
        build_instance(fields | {"problem": "vrptw"})
        problem = "vrptw"
    return fields | {"problem": problem}


def refuse_table_options(reading: Reading) -> None:
    for flag, value in ("--matrix", reading.matrix), ("--times", reading.times), ("--speed", reading.speed):
        if value is not None:
            raise InputError(f"{flag} goes with a customer table, and this file is not one")


def _why_unknown(lines: Sequence[Line]) -> InputError:
    top = lines[0]
    if any(line.text.lower().startswith("route") for line in lines[:10]):
        return InputError(_A_PLAN)
    if has_coordinates(cells_of(lines[-1], separator_of(lines))):
        return lines[-1].error("no rows follow these headings")
    if top.is_numeric and len(top.words) >= 9 and top.words[0] in ("0", "1"):
        missing = "its two header lines" + (" and the depot's row, numbered 0," if top.words[0] == "1" else "")
        return top.error(f"this looks like a row of a TOPTW or Cordeau file, but {missing} are missing; add them")
    return InputError(
        f"has a layout that we do not know, starting with {quoted(top.text)}; we read JSON, Solomon, VRPLIB, Cordeau, "
        "Golden, Dumas, TOPTW, Reyes, same-day requests, a matrix, or a customer table with headings"
    )
