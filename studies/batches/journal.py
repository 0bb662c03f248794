"""A file of rows in JSON lines or CSV, each on disk before the next is written. Several runs may share one."""

import csv
import io
import json
import os
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock

from ...instances.errors import InputError
from ...instances.formats.escaping import json_ready, spreadsheet_text
from ...instances.formats.write import write_text

SUFFIXES = (".jsonl", ".csv")
Row = dict[str, Any]


class Layout(NamedTuple):
    what: str  # such as "a results file"
    key: str  # the field that names a row's piece of work, and begins a JSON line
    columns: Sequence[str]  # those that every CSV file of this kind begins with
    later_columns: Sequence[str]  # those that an older file lacks until a row is added
    words: Collection[str]  # the columns of plain text; the others hold JSON
    is_sound: Callable[[Row], bool]
    supersedes: bool = False  # whether tidying keeps only the last row of each key

    def start(self, is_csv: bool) -> str:
        return ",".join(self.columns) if is_csv else f'{{"{self.key}": '


class Journal:
    def __init__(self, path: Path, layout: Layout) -> None:
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(f"{path}: {layout.what} must end in {' or '.join(SUFFIXES)}")
        self.path, self.layout, self.is_csv = path, layout, path.suffix.lower() == ".csv"

    def has_its_layout(self) -> bool:
        start = self.layout.start(self.is_csv)
        with self._reporting(), self.path.open(encoding="utf-8", errors="replace") as stream:
            return start.startswith(stream.read(len(start)))

    def rows(self) -> list[Row]:
        with self._reporting():
            return [row for _, row in self._read()[1]]

    def tidy(self, keeps: Callable[[Row], bool]) -> list[Row]:
        """Drop a line that a kill cut short and the rows that are not to be kept, and return the others."""
        with self._locked():
            return self._rewrite(keeps, ())

    def append(self, row: Row) -> None:
        with self._locked():
            found = self._header() if self._ends_a_line() else []
            columns = list(dict.fromkeys([*found, *self.layout.columns, *self.layout.later_columns]))
            if found != columns:
                self._rewrite(lambda row: True, columns)
            row = json_ready({self.layout.key: row[self.layout.key]} | row)
            with self.path.open("a", encoding="utf-8", newline="") as stream:
                stream.write(self._csv_line(row, columns) if self.is_csv else json.dumps(row) + "\n")
                stream.flush()
                os.fsync(stream.fileno())

    def as_stored(self, text: str) -> str:
        return spreadsheet_text(text) if self.is_csv else text

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"{self.path}: cannot be used: {(error.strerror or str(error)).lower()}") from None

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """Without the lock, a row that is added while another run rewrites the file would be lost."""
        with self._reporting():
            target = self.path.resolve()
            with FileLock(target.parent.resolve(strict=True) / f".{target.name}.lock"):
                yield

    def _ends_a_line(self) -> bool:
        if not (self.path.exists() and (size := self.path.stat().st_size)):
            return False
        with self.path.open("rb") as stream:
            stream.seek(size - 1)
            return stream.read(1) == b"\n"

    def _header(self) -> list[str]:
        if self.is_csv and self.path.exists():
            with self.path.open(encoding="utf-8", errors="replace") as stream:
                if (line := stream.readline()).endswith("\n"):
                    return line.rstrip("\n").split(",")
        return [*self.layout.columns, *self.layout.later_columns]

    def _rewrite(self, keeps: Callable[[Row], bool], columns: Sequence[str]) -> list[Row]:
        found, lines = self._read()
        columns = list(dict.fromkeys([*found, *columns]))
        kept = [(line, row) for line, row in lines if keeps(row)]
        if self.layout.supersedes:
            kept = list({row[self.layout.key]: (line, row) for line, row in kept}.values())
        header, padding = (",".join(columns) + "\n", "," * (len(columns) - len(found))) if self.is_csv else ("", "")
        write_text(self.path, header + "".join(f"{line}{padding}\n" for line, _ in kept))
        return [row for _, row in kept]

    def _read(self) -> tuple[list[str], list[tuple[str, Row]]]:
        """The columns, and the whole lines with their fields. Any other file is refused, and so left as it is."""
        columns, rows = self._header(), []
        if not self.path.exists():
            return columns, []
        if not self.has_its_layout():
            raise InputError(f"{self.path}: exists, and is not {self.layout.what}; choose another name")
        text = self.path.read_text(encoding="utf-8", errors="replace")
        csv.field_size_limit(max(csv.field_size_limit(), len(text)))
        for number, line in enumerate(text.split("\n")[:-1], start=1):
            if line.strip() and not (self.is_csv and number == 1):
                try:
                    rows.append((line, self._fields(line, columns)))
                except (ValueError, TypeError, KeyError, RecursionError, csv.Error):
                    raise InputError(f"{self.path}, line {number}: is not a result; delete the line") from None
        return columns, rows

    def _fields(self, line: str, columns: Sequence[str]) -> Row:
        if self.is_csv:
            cells, words = zip(columns, next(csv.reader([line])), strict=True), self.layout.words
            row = {name: (cell or None) if name in words else json.loads(cell or "null") for name, cell in cells}
        else:
            row = dict(json.loads(line))
        if not self.layout.is_sound(row):
            raise ValueError
        return row

    def _csv_line(self, row: Row, columns: Sequence[str]) -> str:
        def cell(name: str) -> str:
            value = row.get(name)
            return "" if value is None else spreadsheet_text(value) if name in self.layout.words else json.dumps(value)

        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow(map(cell, columns))
        return line.getvalue()
