"""Find a file's format from its content, never from its name, and let that format parse it."""

from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import Any

from ..errors import InputError
from ..record import Fields
from . import learned, records
from .arrays import POINTS, TOURS, Arrays, batch_size
from .contents import Contents
from .json_text import is_json, load_json
from .parts import only_member
from .preamble import is_title
from .reading import Reading
from .text import Line, numbered_lines, quoted

# Modules with `recognises(lines)` and `parse(lines, reading)`. The first to recognise a file reads it, so the
# formats with clear marks come before the customer tables, which take almost any rows of numbers.
MARKED_FORMATS = ("vrplib", "reyes", "same_day", "toptw", "cordeau", "golden", "dumas")
TABLE_FORMATS = ("solomon", "table")
_MOST_TITLES = 5
_A_PLAN = "holds a plan, not an instance; name the instance first, and then its plans"


def parse(text: Contents, part: str | None, reading: Reading) -> Fields:
    if isinstance(text, Arrays):
        if text.first_of(TOURS[:-2]) and not text.first_of(POINTS):
            raise InputError(_A_PLAN)
        _refuse_matrix(reading)
        return learned.parse(text, only_member(part, batch_size(text), "instance"), reading)
    if not isinstance(text, str):
        raise InputError("is a workbook; save a spreadsheet as CSV")
    if is_json(text):
        return _parse_json(load_json(text), reading)
    lines = numbered_lines(text)
    for name, body in _candidates(lines):
        module = import_module(f".{name}", __package__)
        if module.recognises(body):
            if name in MARKED_FORMATS:
                _refuse_matrix(reading)
            fields: Fields = module.parse(body, reading)
            return fields
    raise _why_unknown(lines)


def _candidates(lines: Sequence[Line]) -> Iterator[tuple[str, Sequence[Line]]]:
    """Each format with the lines to try it on: titles are taken off for the formats that have no place for them."""
    for titles, line in enumerate(lines[: _MOST_TITLES + 1]):
        yield from ((name, lines[titles:]) for name in MARKED_FORMATS)
        if not is_title(line):
            break
    yield from ((name, lines) for name in TABLE_FORMATS)


def _parse_json(document: Any, reading: Reading) -> Fields:
    if records.recognises(document):
        return records.parse(document, reading)
    if not isinstance(document, dict):
        raise InputError("must be a JSON object with the fields of an instance, not a list; name the instance first")
    if "routes" in document and "network" not in document:
        raise InputError(_A_PLAN)
    _refuse_matrix(reading)
    return {name: value for name, value in document.items() if name != "$schema"}


def _refuse_matrix(reading: Reading) -> None:
    if reading.matrix is not None:
        raise InputError("--matrix goes with a customer table, and this file is not one")


def _why_unknown(lines: Sequence[Line]) -> InputError:
    top = lines[0]
    if any(line.text.lower().startswith("route") for line in lines[:10]):
        return InputError(_A_PLAN)
    if top.is_numeric and len(top.words) >= 9 and top.words[0] in ("0", "1"):
        missing = "its two header lines" + (" and the depot's row, numbered 0," if top.words[0] == "1" else "")
        return top.error(f"this looks like a row of a TOPTW or Cordeau file, but {missing} are missing; add them")
    return top.error(
        f"{quoted(top.text)} starts no instance format that we know: "
        "JSON, Solomon, VRPLIB, Dumas, TOPTW, Reyes, same-day requests, or a customer table with headings"
    )
