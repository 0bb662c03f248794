"""Solves many files. Each result is saved as it comes, and one file's failure does not stop the others."""

import gc
import hashlib
import json
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import partial
from pathlib import Path
from typing import Any

from ...algorithms.engines.supervisor import stragglers
from ...algorithms.result import Result
from ...algorithms.solve import solve
from ...instances.arguments import require_callbacks, require_executor
from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.formats.read import read
from ...models.user_rule import require_rule, rule_for, rule_traceback
from ...models.user_rule_digest import digest_of
from ..keywords import require_keywords
from ..workers import Workers
from .outcome import Outcome
from .results_file import ResultsFile

_MOST_PENDING = 2048  # instances that wait in memory for a worker
_SECONDS_TO_LET_GO = 60.0
_SECONDS_TO_STOP = 2.0  # a solve answers Ctrl-C much sooner; this allows for a busy machine


def solve_batch(
    files: Iterable[str | os.PathLike[str]],
    *,
    output: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    reading: Mapping[str, Any] | None = None,
    on_outcome: Callable[[Outcome], None] | None = None,
    **settings: Any,
) -> list[Outcome]:
    """Solve each file, here or on an executor, and return the outcomes in the order of the files.

    `reading` holds the keywords of `read`, and `settings` those of `solve`. `output` is a `.jsonl` or `.csv` file;
    what it already holds for the same file, content and settings is not solved again. `on_outcome` is called in the
    order of the files. After Ctrl-C it is called for what there is, and then KeyboardInterrupt is raised.
    """
    if isinstance(files, str | os.PathLike | Instance):
        raise InputError("files: must be a list of files, not a single one")
    files = list(files)
    if not all(isinstance(file, str | os.PathLike) for file in files):
        raise InputError("files: must be names of files; save an instance with write_instance, or pass it to solve")
    require_executor(executor)
    require_callbacks(on_outcome=on_outcome)
    require_keywords("solve_batch", settings)
    require_rule(settings.get("rule"))
    names = [os.fspath(file) for file in files]
    saved = None if output is None else ResultsFile(Path(output), names)
    batch = _Batch(executor, saved, dict(reading or {}), settings, on_outcome)
    try:
        for position, name in enumerate(names):
            batch.start(position, name)
            batch.collect(timeout=None if len(batch.pending) >= _MOST_PENDING else 0)
        while batch.pending:
            batch.collect(timeout=None)
    except KeyboardInterrupt:
        batch.wind_up()
        raise
    finally:
        for future in batch.pending:
            future.cancel()
    return batch.outcomes


class _Batch:
    def __init__(
        self,
        executor: Executor | None,
        saved: ResultsFile | None,
        reading: dict[str, Any],
        settings: dict[str, Any],
        on_outcome: Callable[[Outcome], None] | None,
    ) -> None:
        self.executor, self.saved, self.on_outcome = executor, saved, on_outcome
        self.reading, self.settings = reading, settings
        self.pending: dict[Future[Result], tuple[int, str, Instance, str]] = {}
        self.early: dict[int, Outcome] = {}  # finished, but waiting for an earlier file
        self.outcomes: list[Outcome] = []
        self.written: set[str] = set()
        self.interrupted = self.memory_full = False

    def start(self, position: int, file: str) -> None:
        instance = None
        try:
            instance = read(file, **self.reading)
            settings = self.settings | {"rule": rule_for(instance, self.settings.get("rule"))}
        except Exception as error:
            self.finish(position, _failure(file, instance, error), job=_digest(file))
            return
        job = _job(file, instance, settings) if self.saved else ""
        if self.saved and (result := self.saved.result_of(job, instance)):
            self.finish(position, Outcome(file, instance, result, resumed=True), job)
        elif self.executor is None:
            self._reclaim_memory()
            self.finish(position, _outcome(file, instance, partial(solve, instance, **settings)), job)
        else:
            self.pending[self.executor.submit(solve, instance, **settings)] = position, file, instance, job

    def _reclaim_memory(self) -> None:
        """A stopped search holds its memory until it leaves HiGHS, and that would count against the next file."""
        if self.memory_full:
            deadline = time.monotonic() + _SECONDS_TO_LET_GO
            while stragglers() and time.monotonic() < deadline:
                time.sleep(0.05)
            gc.collect()
        self.memory_full = False

    def collect(self, timeout: float | None) -> None:
        for future in wait(self.pending, timeout, FIRST_COMPLETED).done:
            position, file, instance, job = self.pending.pop(future)
            self.finish(position, _outcome(file, instance, future.result), job)

    def finish(self, position: int, outcome: Outcome, job: str) -> None:
        stopped = outcome.result.stopped if outcome.result else None
        # An interrupted result is shown but not saved, so that the next run gives that file its full time.
        if self.saved and not outcome.resumed and stopped != "interrupt" and job not in self.written:
            self.saved.append(job, outcome)
            self.written.add(job)
        self.early[position] = outcome
        while not self.interrupted and len(self.outcomes) in self.early:
            self._hand_over(self.early.pop(len(self.outcomes)))
        self.memory_full |= stopped == "memory limit" and not outcome.resumed
        if stopped == "interrupt" and not self.interrupted:
            raise KeyboardInterrupt

    def wind_up(self) -> None:
        """Start nothing more, gather the best plans of the running solves, and hand over all that there is."""
        self.interrupted = True
        running = [future for future in reversed(self.pending) if not future.cancel()]
        if isinstance(self.executor, Workers):
            self.executor.interrupt()
        for future in wait(running, _SECONDS_TO_STOP).done:
            position, file, instance, job = self.pending.pop(future)
            if not future.cancelled() and future.exception() is None:
                self.finish(position, Outcome(file, instance, future.result()), job)
        for position in sorted(self.early):
            self._hand_over(self.early.pop(position))

    def _hand_over(self, outcome: Outcome) -> None:
        self.outcomes.append(outcome)
        if self.on_outcome:
            self.on_outcome(outcome)


def _outcome(file: str, instance: Instance, get_result: Callable[[], Result]) -> Outcome:
    try:
        return Outcome(file, instance, get_result())
    except Exception as error:
        return _failure(file, instance, error)


def _failure(file: str, instance: Instance | None, error: Exception) -> Outcome:
    if theirs := rule_traceback(error):
        print(theirs, file=sys.stderr)
        return Outcome(file, instance, error=f"{file}: the rule raised {type(error).__name__}: {error}", bad_input=True)
    if isinstance(error, InputError):  # a reader's message names the file already
        return Outcome(file, instance, error=f"{file}: {error}" if instance else str(error), bad_input=True)
    if os.environ.get("ROUTEPROOF_DEBUG"):
        traceback.print_exception(error)
    return Outcome(file, instance, error=f"{file}: {type(error).__name__}: {error}")


def _job(file: str, instance: Instance, settings: Mapping[str, Any]) -> str:
    """Names one piece of work, so that a changed file or setting is never answered with an old result."""
    given = {name: value for name, value in settings.items() if not callable(value)}
    if rule := given.pop("rule"):
        given["rule"] = rule.name, digest_of(rule)
    return _digest(str(Path(file).resolve()), instance.to_dict(), given)


def _digest(*parts: object) -> str:
    # The letter keeps a spreadsheet from reading the digest as a number.
    return "j" + hashlib.sha256(json.dumps(parts, sort_keys=True, default=repr).encode()).hexdigest()[:20]
