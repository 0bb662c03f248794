"""The results file of a batch."""

from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from ...algorithms.result import Result
from ...instances.base import Instance
from .journal import Journal, Layout, Row
from .outcome import Outcome

_COLUMNS = (
    *("file", "name", "problem", "rounding", "method", "status", "objective", "bound", "gap", "vehicles"),
    *("vehicles_bound", "seconds", "stopped", "reason", "error", "routes", "waits", "statistics", "job"),
)
_LATER = (*(field.name for field in fields(Result) if field.name not in (*_COLUMNS, "history")), "instance")
_WORDS = {"file", "rounding", "status", "error", "job", "instance"} | {
    field.name for field in fields(Result) if field.type in (str, str | None)
}


def _is_sound(row: Row) -> bool:
    needed = ("job", "file") if row["status"] == "error" else ("job", "file", "name", "problem", "method")
    return all(isinstance(row[name], str | None) for name in needed)


RESULTS = Layout("a results file", "job", _COLUMNS, _LATER, _WORDS, _is_sound)


class ResultsFile:
    """Opening it drops the errors of `files`, which are about to be tried again."""

    def __init__(self, path: Path, files: Iterable[str]) -> None:
        self.path, self._journal = path, Journal(path, RESULTS)
        retried = set(map(self._journal.as_stored, files))
        kept = self._journal.tidy(lambda row: row["status"] != "error" or row["file"] not in retried)
        self.rows = {row["job"]: row for row in kept if row["status"] != "error"}

    def result_of(self, job: str, instance: Instance) -> Result | None:
        return result_in(self.rows[job], instance) if job in self.rows else None

    def append(self, job: str, outcome: Outcome, instance_digest: str | None = None) -> None:
        self._journal.append({"job": job} | outcome.to_dict() | {"instance": instance_digest})


def result_in(row: Mapping[str, Any], instance: Instance) -> Result:
    values: dict[str, Any] = {field.name: row[field.name] for field in fields(Result) if field.name in row}
    return replace(Result(**values), name=instance.name)
