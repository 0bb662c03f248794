"""The sheets of an .xlsx file as lines with tabs between the cells, so that they are read like any other table."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

from ... import limits
from ...errors import InputError, suggestion
from ..contents import Workbook
from ..text import Line, is_number, may_group_thousands, quoted

_TAG = rb"<(?:\w+:)?"
_MERGED = re.compile(_TAG + rb"""mergeCell [^<>]*?ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")
_HIDDEN_ROW = re.compile(_TAG + rb"""row [^<>]*?hidden=["'](?:1|true)""")
# A formula that is followed by no value, in a cell that is not marked as holding text, which may be empty.
_NOT_WORKED_OUT = re.compile(
    _TAG + rb"""c (?![^<>]*t=["']str)[^<>]*?r=["'](\w+)[^<>]*+>\s*+""" + _TAG + rb"f\b[^<>]*+>"
    rb"(?:[^<]*+</(?:\w+:)?f>)?+\s*+(?!" + _TAG + rb"(?:v>[^<]|is>))"
)


class Sheet(NamedTuple):
    """`fault` is why the sheet cannot be trusted, which matters only if it is used."""

    name: str
    lines: list[Line]
    is_hidden: bool
    hides_rows: bool
    fault: str | None

    def sound_lines(self) -> list[Line]:
        if self.fault:
            raise InputError(f"sheet {quoted(self.name)}, {self.fault}")
        return self.lines


def read_sheets(workbook: Workbook) -> list[Sheet]:
    """Those that hold something."""
    import openpyxl  # only here, as it is slow to import

    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which hold no values
            book = openpyxl.load_workbook(io.BytesIO(workbook.data), read_only=True, data_only=True, keep_links=False)
            tally = _Tally()
            sheets = [_sheet(sheet, book.epoch, tally) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception:  # the library lets through whatever a damaged part makes its parsers raise
        raise InputError("is a damaged workbook; open it in a spreadsheet, and save it again") from None
    if not (sheets := [sheet for sheet in sheets if sheet.lines or sheet.fault]):
        raise InputError("is empty")
    return sheets


def sheet_named(sheets: list[Sheet], name: str) -> Sheet:
    for sheet in sheets:
        if sheet.name.strip().casefold() == name.strip().casefold():
            return sheet
    raise InputError(f"has no sheet {quoted(name)} that holds anything: {suggestion(name, [s.name for s in sheets])}")


class _Tally:
    """The workbook's size once unpacked. A few bytes of it can place a cell far away, or repeat a long text."""

    def __init__(self) -> None:
        self.rows = self.cells = self.letters = 0

    def add(self, rows: int = 0, cells: int = 0, letters: int = 0) -> None:
        self.rows, self.cells, self.letters = self.rows + rows, self.cells + cells, self.letters + letters
        limits.require_at_most(self.rows, limits.LINES, "rows in the workbook")
        limits.require_at_most(self.cells, limits.CELLS, "cells in the workbook")
        limits.require_at_most(self.letters, limits.FILE_BYTES, "letters in the workbook")


def _sheet(sheet: Any, epoch: datetime, tally: _Tally) -> Sheet:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut the table short
    with sheet._get_source() as source:  # read row by row, the library tells nothing of merges and formulas
        markup = source.read()
    tally.add(letters=len(markup) // 8)
    rows: dict[int, dict[int, str]] = {}
    marks = set()  # the decimal marks of numbers that were typed as text, where they leave no doubt
    for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        tally.add(rows=1, cells=len(values))
        cells = {}
        for column, value in enumerate(values, start=1):
            if value is not None and (text := _text(value, epoch)):
                tally.add(letters=len(text))
                cells[column] = text
                if isinstance(value, str) and is_number(text) and not may_group_thousands(text):
                    marks |= set(text) & {".", ","}
        if cells:
            rows[number] = cells
    for merged in _MERGED.findall(markup):
        _spread(rows, merged.decode(), tally)
    fault = None
    if formula := _NOT_WORKED_OUT.search(markup):
        fault = (
            f"cell {formula[1].decode()}: its formula has no saved value; open the file in a spreadsheet and save it"
        )
    lines = list(_lines(rows, sheet.title or "?", marks.pop() if len(marks) == 1 else "?"))
    return Sheet(sheet.title, lines, sheet.sheet_state != "visible", _HIDDEN_ROW.search(markup) is not None, fault)


def _spread(rows: dict[int, dict[int, str]], merged: str, tally: _Tally) -> None:
    """A cell that is merged downward gives its value to each row that it spans."""
    from openpyxl.utils import range_boundaries

    left, top, _, bottom = (bound or 0 for bound in range_boundaries(merged))
    tally.add(cells=max(0, bottom - top))
    if text := rows.get(top, {}).get(left):
        for number in filter(rows.__contains__, range(top + 1, bottom + 1)):
            tally.add(letters=len(text))
            rows[number].setdefault(left, text)


def _lines(rows: dict[int, dict[int, str]], sheet: str, mark: str) -> Iterator[Line]:
    margin = min(map(min, rows.values()), default=1)
    for number, cells in rows.items():
        texts = [cells.get(column, "") for column in range(min(cells), max(cells) + 1)]
        quoted_texts = ('"' + text.replace('"', '""') + '"' if '"' in text else text for text in texts)
        yield Line(number, "\t".join(quoted_texts), mark, min(cells) - margin, sheet)


def _text(value: object, epoch: datetime) -> str:
    if isinstance(value, datetime):
        # A time past 24:00 comes as a date in the first days that the spreadsheet can count.
        origin = datetime(1899, 12, 31) if epoch.year == 1899 else epoch
        if not timedelta() <= value - origin < timedelta(days=40):
            return (value + timedelta(seconds=0.5)).isoformat(timespec="seconds")
        value = value - origin
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    text = " ".join(str(value).split())
    return text + "0" * (isinstance(value, float) and may_group_thousands(text))  # a true number has no thousands mark
