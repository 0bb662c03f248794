"""The independent tasks of a study, run here or on an executor, and what Ctrl-C does to them."""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from .cluster import Cluster, stoppable
from .workers import Workers

Returned = TypeVar("Returned")

_MOST_PENDING = 2048  # tasks that wait in memory for a worker
_AHEAD = 8  # that limit for each worker, if their number is known
_SECONDS_TO_STOP = 2.0  # a solve answers Ctrl-C much sooner; this allows for a busy machine


class Tasks:
    def __init__(self, executor: Executor | None) -> None:
        self.executor = executor
        self.interrupted = False
        self._pending: dict[Future[Any], Callable[[Callable[[], Any]], None]] = {}

    def start(self, task: Callable[[], Returned], then: Callable[[Callable[[], Returned]], None]) -> None:
        """`then` is called in this thread, with a function that returns or raises what the task did."""
        if self.interrupted:
            return
        if self.executor is None:
            then(task)
        else:
            self._pending[self.executor.submit(task)] = then

    def catch_up(self) -> None:
        """Deal with the tasks that have ended, and wait if too many have not."""
        self._collect(timeout=0)
        most = _AHEAD * self.executor.count if isinstance(self.executor, Workers) else _MOST_PENDING
        while len(self._pending) >= most:
            self._collect(timeout=None)

    def _collect(self, timeout: float | None) -> None:
        for future in wait(self._pending, timeout, FIRST_COMPLETED).done:
            self._pending.pop(future)(future.result)

    def _wind_up(self) -> None:
        """Start nothing more, and gather the best plans of the running solves."""
        self.interrupted = True
        running = list(self._pending)
        if not isinstance(self.executor, Cluster):  # there, cancelling a running task would lose its answer
            running = [future for future in reversed(running) if not future.cancel()]
        if isinstance(self.executor, Workers | Cluster):
            self.executor.interrupt()
        for future in wait(running, _SECONDS_TO_STOP).done:
            if not future.cancelled() and future.exception() is None:
                self._pending.pop(future)(future.result)


@contextmanager
def tasks_on(executor: Executor | None) -> Iterator[Tasks]:
    """The block ends when all its tasks have, and those that they led to."""
    with stoppable(executor) as used:
        tasks = Tasks(used)
        try:
            yield tasks
            while tasks._pending:
                tasks._collect(timeout=None)
        except KeyboardInterrupt:
            tasks._wind_up()
            raise
        finally:
            for future in tasks._pending:
                future.cancel()


class InOrder:
    """Hands over numbered findings in their order, whatever the order in which they come."""

    def __init__(self, hand_over: Callable[[Any], None]) -> None:
        self._hand_over, self._next = hand_over, 0
        self._early: dict[int, Any] = {}

    def put(self, position: int, found: Any) -> None:
        self._early[position] = found
        while self._next in self._early:
            self._next += 1
            self._hand_over(self._early.pop(self._next - 1))

    def flush(self) -> None:
        """Hand over all that there is, without waiting for what is missing."""
        for position in sorted(self._early):
            self._hand_over(self._early.pop(position))
