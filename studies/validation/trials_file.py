"""The rows of a validation on disk. Each holds its plan and its proof, so that a run can resume."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...instances.errors import InputError
from ...instances.formats.escaping import json_ready
from ...instances.plan import as_plan
from ..batches.journal import Journal, Layout, Row
from ..batches.results_file import RESULTS
from .heuristics import Answer

_COLUMNS = (
    *("name", "heuristic", "seed", "status", "feasible", "vehicles", "objective", "optimum", "bound"),
    *("gap_to_optimum", "gap_to_bound", "seconds", "claimed", "claim_holds", "forgiven", "note", "file"),
    *("plan", "proof", "instance", "settings", "code", "trial"),
)
_WORDS = {"name", "heuristic", "status", "note", "file", "instance", "settings", "code", "trial"}
_ANSWER = ("plan", "claimed", "code", "seconds", "feasible", "claim_holds", "forgiven")  # and how it was judged
_TRIED_AGAIN = ("crashed", "unreadable", "bad input")


def _is_sound(row: Row) -> bool:
    texts = all(isinstance(row[name], str | None) for name in _WORDS)
    numbers = all(isinstance(row[name], int | float | None) for name in ("seconds", "claimed"))
    return texts and numbers and isinstance(row["proof"], dict | None) and isinstance(row["plan"], dict | None)


TRIALS = Layout("a file of validation rows", "trial", _COLUMNS, (), _WORDS, _is_sound, supersedes=True)


class TrialsFile:
    """One row for each file, instance, heuristic and seed: a newer finding takes the older one's place.

    An answer is saved when it comes, and again with its proof. The older rows go when the file is opened or closed.
    """

    def __init__(self, path: Path, files: Iterable[str]) -> None:
        self._journal = Journal(path, TRIALS)
        if path.is_file() and not self._journal.has_its_layout() and Journal(path, RESULTS).has_its_layout():
            raise InputError(f"{path}: holds a batch's results; pass it as --optima, and choose another name here")
        retried = set(map(self._journal.as_stored, files))
        kept = self._journal.tidy(lambda row: row["status"] != "bad input" or row["file"] not in retried)
        self.rows = {row["trial"]: row for row in kept}

    def answer_of(self, trial: str, code: str) -> Answer | None:
        """What this very code answered, unless that was a failure."""
        row = self.rows.get(trial)
        if row is None or row["code"] != code or row["status"] in _TRIED_AGAIN:
            return None
        if row["plan"] is None:
            return Answer(row["seconds"], note=row["note"])
        return Answer(row["seconds"], as_plan(row["plan"]), row["claimed"])

    def save(self, fields: dict[str, Any]) -> None:
        row = json_ready({name: fields.get(name) for name in _COLUMNS})
        before = self.rows.get(row["trial"])
        compared = (*_ANSWER, "proof") if row["proof"] else _ANSWER if row["plan"] else (*_ANSWER, "status")
        if before is None or any(before.get(name) != row[name] for name in compared):
            self._journal.append(row)
            self.rows[row["trial"]] = row

    def close(self) -> None:
        self._journal.tidy(lambda row: True)
