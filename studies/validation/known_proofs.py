"""Solves that need not be run again: those of earlier batches and validations, and of this one."""

import math
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ...algorithms.engines.tolerances import PROOF_TOLERANCE
from ...algorithms.result import Result
from ...instances.base import Instance
from ...instances.errors import InputError
from ...models.catalog import check
from ...models.user_rule import Rule
from ..batches.digests import digest, job_digest, settings_given
from ..batches.journal import Journal, Row
from ..batches.results_file import RESULTS, result_in
from .trials_file import TRIALS
from .verdict import Verdict, rank

_COMMAND_DEFAULTS = {"method": "auto", "memory_limit": 4.0, "options": {}, "seed": 0}
_USUAL_LIMITS = (None, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600, 7200)


class KnownProofs:
    """`settings` are those of the solve that would be run otherwise."""

    def __init__(self, settings: Mapping[str, Any], prove: bool) -> None:
        self.settings, self.prove = settings, prove
        self.settings_digest = digest(settings_given({**settings, "rule": None}))
        self._by_instance: dict[str, list[tuple[Row, str | None]]] = defaultdict(list)
        self._by_job: dict[str, Row] = {}  # rows from before batches recorded a digest of the instance

    def read(self, file: str | os.PathLike[str]) -> None:
        path = Path(file)
        if not path.is_file():
            raise InputError(f"--optima {path}: there is no such file; `routeproof solve -o` writes one")
        journal = next(
            (each for each in (Journal(path, RESULTS), Journal(path, TRIALS)) if each.has_its_layout()), None
        )
        if journal is None:
            raise InputError(f"--optima {path}: is not a file that `routeproof solve -o` or `validate -o` wrote")
        self.add_rows(journal.rows())

    def add_rows(self, rows: Iterable[Row]) -> None:
        for row in rows:
            if "trial" in row:
                if row["proof"]:
                    self.add(row["instance"], row["proof"], row["settings"])
            elif row["status"] != "error" and row.get("instance"):
                self.add(row["instance"], row, None)
            elif row["status"] != "error":
                self._by_job[row["job"]] = row

    def add(self, content: str, proof: Row, settings_digest: str | None) -> None:
        if (proof, settings_digest) not in self._by_instance[content]:
            self._by_instance[content].append((proof, settings_digest))

    def find(
        self, file: str | None, instance: Instance, rule: Rule | None, content: str, verdicts: list[Verdict]
    ) -> Result | None:
        """A proof is matched by a digest of the instance. Its plan is checked again, and no new plan may beat it."""
        stored = [*self._by_instance.get(content, ()), *((row, None) for row in self._older(file, instance, rule))]
        stored.sort(key=lambda each: (not _is_settled(each[0]), -(each[0].get("seconds") or 0)))
        for row, settings_digest in stored:
            if _is_settled(row) or not self.prove or settings_digest == self.settings_digest or self._ran_as_long(row):
                proof = _checked(row, instance, rule)
                if proof and not any(_beats(verdict, proof) for verdict in verdicts):
                    return proof
        return None

    def _ran_as_long(self, row: Row) -> bool:
        wanted = self.settings.get("time_limit")
        return row.get("stopped") == "time limit" and wanted is not None and (row.get("seconds") or 0) >= wanted

    def _older(self, file: str | None, instance: Instance, rule: Rule | None) -> Iterator[Row]:
        """Rows of older batches, whose only digest includes the settings. They are found by trying the usual ones."""
        if file is None or rule is not None or not self._by_job:
            return
        guesses = [{}, self.settings]
        for limit in (*_USUAL_LIMITS, self.settings.get("time_limit")):
            guesses += [{"time_limit": limit}, _COMMAND_DEFAULTS | {"time_limit": limit and float(limit)}]
        yield from filter(None, (self._by_job.get(job_digest(file, instance, guess)) for guess in guesses))


def _is_settled(row: Row) -> bool:
    return row.get("status") in ("optimal", "infeasible")


def _checked(row: Row, instance: Instance, rule: Rule | None) -> Result | None:
    try:
        proof = result_in(row, instance)
        if proof.routes is None:
            return None if proof.status in ("optimal", "feasible") else proof
        value = check(instance, proof, rule=rule).objective
    except (InputError, TypeError):
        return None
    same = value is not None and proof.objective is not None and math.isclose(value, proof.objective, abs_tol=1e-9)
    return proof if same else None


def _beats(verdict: Verdict, proof: Result) -> bool:
    if not verdict.feasible or verdict.report.forgiven:
        return False
    if proof.objective is None:
        return True
    vehicles, cost = rank(verdict.instance, verdict.report)
    return (vehicles, cost + PROOF_TOLERANCE * max(1.0, abs(cost))) < rank(verdict.instance, proof)
