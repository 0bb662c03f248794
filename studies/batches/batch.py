"""Solves many files. Each result is saved as it comes, and one file's failure does not stop the others."""

import gc
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any

from ...algorithms.engines.supervisor import stragglers
from ...algorithms.result import Result
from ...algorithms.solve import solve
from ...instances.arguments import require_callbacks, require_executor
from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.formats.parts import expanded
from ...instances.formats.read import read
from ...models.user_rule import require_rule, rule_for, rule_traceback
from ..keywords import require_keywords
from ..tasks import InOrder, Tasks, tasks_on
from .certificates import certificate_is_intact, certificate_names, solve_with_certificate, with_saved_certificate
from .digests import digest, instance_digest, job_digest
from .outcome import Outcome
from .results_file import ResultsFile

_SECONDS_TO_FREE_MEMORY = 60.0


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
    In the name of a `certificate`, `{stem}` stands for the name of each file without its suffix.

    Examples:
        >>> instance = rp.generate("vrptw", customers=6, seed=1)
        >>> rp.write_instance(instance, "mine.json")
        >>> solved, absent = rp.solve_batch(["mine.json", "absent.json"], output="results.csv")
        >>> solved.result.status, absent.result, bool(absent.error)
        ('optimal', None, True)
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
    names = expanded(files)
    certificates = certificate_names(settings.pop("certificate", None), names)
    saved = None if output is None else ResultsFile(Path(output), names)
    batch = _Batch(saved, dict(reading or {}), settings, on_outcome)
    try:
        with tasks_on(executor) as tasks:
            for position, name in enumerate(names):
                batch.start(tasks, position, name, certificates.get(name))
                tasks.catch_up()
    except KeyboardInterrupt:
        batch.in_order.flush()
        raise
    return batch.outcomes


class _Batch:
    def __init__(
        self,
        saved: ResultsFile | None,
        reading: dict[str, Any],
        settings: dict[str, Any],
        on_outcome: Callable[[Outcome], None] | None,
    ) -> None:
        self.saved, self.reading, self.settings, self.on_outcome = saved, reading, settings, on_outcome
        self.in_order = InOrder(self._hand_over)
        self.outcomes: list[Outcome] = []
        self.written: set[str] = set()
        self.memory_full = False

    def start(self, tasks: Tasks, position: int, file: str, certificate: str | None) -> None:
        instance = None
        try:
            instance = read(file, **self.reading)
            settings: dict[str, Any] = self.settings | {"rule": rule_for(instance, self.settings.get("rule"))}
            settings |= {} if certificate is None else {"certificate": certificate}
        except Exception as error:
            self._finish(position, _failure(file, instance, error), job=digest(file))
            return
        job = job_digest(file, instance, settings) if self.saved else ""
        if self.saved and (result := self.saved.result_of(job, instance)) and certificate_is_intact(result):
            self._finish(position, Outcome(file, instance, result, resumed=True), job)
            return
        content = instance_digest(instance, settings["rule"]) if self.saved else None

        def then(get_result: Callable[[], Result]) -> None:
            outcome = _outcome(file, instance, get_result)
            self._finish(position, outcome, job, content)
            if outcome.result and outcome.result.stopped == "interrupt" and not tasks.interrupted:
                raise KeyboardInterrupt

        if tasks.executor is None:
            self._reclaim_memory()
        if certificate is None:
            tasks.start(partial(solve, instance, **settings), then)
        else:
            task = partial(solve_with_certificate, instance, **settings)
            tasks.start(task, lambda get_solved: then(partial(with_saved_certificate, get_solved, certificate)))

    def _reclaim_memory(self) -> None:
        """A stopped search holds its memory until it leaves HiGHS, and that would count against the next file."""
        if self.memory_full:
            deadline = time.monotonic() + _SECONDS_TO_FREE_MEMORY
            while stragglers() and time.monotonic() < deadline:
                time.sleep(0.05)
            gc.collect()
        self.memory_full = False

    def _finish(self, position: int, outcome: Outcome, job: str, content: str | None = None) -> None:
        stopped = outcome.result.stopped if outcome.result else None
        # An interrupted result is shown but not saved, so that the next run gives that file its full time.
        if self.saved and not outcome.resumed and stopped != "interrupt" and job not in self.written:
            self.saved.append(job, outcome, content)
            self.written.add(job)
        self.memory_full |= stopped == "memory limit" and not outcome.resumed
        self.in_order.put(position, outcome)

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
