"""Work that a search can hand to another thread. Kernels and HiGHS release the interpreter lock, so it runs alongside.

A job works on a copy of the search, with a count of work of its own. The search takes in the outcome and the count only
when it asks for them. So it makes no difference which thread ran the job, or how fast, and a run can be repeated.
"""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, Generic, TypeVar

import numpy as np

from .limits import Limits, Stopped
from .search import Search
from .supervisor import Worker

AnySearch = TypeVar("AnySearch", bound=Search[Any])
_POLL = 0.02  # seconds


class SideJob(Generic[AnySearch]):
    """Starts at once if a thread is free, and otherwise runs when it is asked to finish."""

    def __init__(self, search: AnySearch, task: Callable[[AnySearch], object]) -> None:
        limits = search.limits
        own = Limits(work_limit=limits.work_limit - limits.work, memory_limit=limits.memory_limit)
        self.search, self.task = search, task
        self.side = replace(search, limits=own, bound=-math.inf, trace=None, alarm=None, statistics=Counter())
        self.worker: Worker | None = None
        self.failure: Exception | None = None
        if limits.spare_threads.acquire(blocking=False):
            self.side.halt = np.zeros(1, np.int8)
            self.worker = Worker(self._run_alongside, self.side)
            self.worker.start()

    def _run_alongside(self) -> None:
        try:
            self.task(self.side)
        except Exception as error:
            self.failure = error
        finally:
            self.search.limits.spare_threads.release()

    def finish(self) -> None:
        """Wait for the job, take its best solution and count its work. This passes a checkpoint."""
        search, side = self.search, self.side
        if self.worker is None:
            with suppress(Stopped):
                self.task(side)
        while self.worker and not self.worker.finished.wait(_POLL):
            side.halt[0] |= search.halt[0]
        if self.failure:
            raise self.failure
        if side.best and side.best is not search.best and side.upper <= search.upper:
            search.offer(side.best[0])
        search.checkpoint(side.limits.work)

    def cancel(self) -> None:
        if self.worker:
            self.side.halt[0] = 1
            self.worker.finished.wait(10 * _POLL)


def side_by_side(search: AnySearch, *tasks: Callable[[AnySearch], object]) -> None:
    """Run the tasks, the first of them in this thread."""
    jobs = [SideJob(search, task) for task in tasks[1:]]
    try:
        tasks[0](search)
        for job in jobs:
            job.finish()
    finally:
        for job in jobs:
            job.cancel()
