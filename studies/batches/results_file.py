"""The results file of a batch, in JSON lines or CSV: one line for each result, on disk before the next is written."""

import csv
import io
import json
import os
from collections.abc import Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from ...algorithms.result import Result
from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.formats.escaping import json_ready, spreadsheet_text
from ...instances.formats.write import write_text
from .outcome import Outcome

SUFFIXES = (".jsonl", ".csv")
_COLUMNS = (
    *("file", "name", "problem", "rounding", "method", "status", "objective", "bound", "gap", "vehicles"),
    *("vehicles_bound", "seconds", "stopped", "reason", "error", "routes", "waits", "statistics", "job"),
)
_WORDS = {"file", "name", "problem", "rounding", "method", "status", "stopped", "reason", "error", "job"}
_HEADER = ",".join(_COLUMNS) + "\n"
_JSON_START = '{"job": '


class ResultsFile:
    """Opening it drops a line that a kill cut short, and the errors of `files`, which are about to be tried again."""

    def __init__(self, path: Path, files: Iterable[str]) -> None:
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(f"{path}: a results file must end in {' or '.join(SUFFIXES)}")
        self.path, self.is_csv = path, path.suffix.lower() == ".csv"
        retried = {spreadsheet_text(file) if self.is_csv else file for file in files}
        kept = [(line, row) for line, row in self._read() if row["status"] != "error" or row["file"] not in retried]
        self.rows = {row["job"]: row for _, row in kept if row["status"] != "error"}
        write_text(path, (_HEADER if self.is_csv else "") + "".join(f"{line}\n" for line, _ in kept))

    def result_of(self, job: str, instance: Instance) -> Result | None:
        if (row := self.rows.get(job)) is None:
            return None
        values: dict[str, Any] = {field.name: row[field.name] for field in fields(Result) if field.name in row}
        return replace(Result(**values), name=instance.name)

    def append(self, job: str, outcome: Outcome) -> None:
        row = json_ready({"job": job} | outcome.to_dict())
        line = _csv_line(row) if self.is_csv else json.dumps(row) + "\n"
        with self.path.open("a", encoding="utf-8", newline="") as stream:
            stream.write(line)
            stream.flush()
            os.fsync(stream.fileno())

    def _read(self) -> list[tuple[str, dict[str, Any]]]:
        """The whole lines, each with its fields. Anything but a results file is refused, and so left as it is."""
        if not self.path.exists():
            return []
        text = self.path.read_text(encoding="utf-8", errors="replace")
        start = _HEADER if self.is_csv else _JSON_START
        if not (text.startswith(start) or start.startswith(text)):
            raise InputError(f"{self.path}: exists, and is not a results file; choose another name")
        rows = []
        for number, line in enumerate(text.split("\n")[:-1], start=1):
            if line.strip() and not (self.is_csv and number == 1):
                try:
                    rows.append((line, self._fields(line)))
                except (ValueError, TypeError, KeyError, RecursionError, csv.Error):
                    raise InputError(f"{self.path}, line {number}: is not a result; delete the line") from None
        return rows

    def _fields(self, line: str) -> dict[str, Any]:
        if self.is_csv:
            cells = zip(_COLUMNS, next(csv.reader([line])), strict=True)
            row = {name: (cell or None) if name in _WORDS else json.loads(cell or "null") for name, cell in cells}
        else:
            row = dict(json.loads(line))
        needed = ("job", "file") if row["status"] == "error" else ("job", "file", "name", "problem", "method")
        if not all(isinstance(row[name], str | None) for name in needed):
            raise ValueError
        return row


def _csv_line(row: dict[str, Any]) -> str:
    def cell(name: str) -> str:
        value = row.get(name)
        return "" if value is None else spreadsheet_text(value) if name in _WORDS else json.dumps(value)

    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(cell, _COLUMNS))
    return line.getvalue()
