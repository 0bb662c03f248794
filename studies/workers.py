"""Worker processes that fail one at a time.

The standard process pool fails every task when one worker dies. Here each thread owns one process, so a death costs
only the task in hand, and the next task gets a new process.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, ParamSpec, TypeVar

from ..algorithms.engines.supervisor import stragglers
from ..instances.arguments import whole
from .keeper import descendants, end_descendants, end_processes

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_SECONDS_TO_LEAVE = 1.0


class WorkerDied(RuntimeError):
    """The process that ran a task ended without an answer."""

    @classmethod
    def of(cls, exit_code: int | None) -> "WorkerDied":
        return cls(f"its worker process died (exit code {exit_code})")


class _Worker:
    def __init__(self, main: Callable[[Any], None]) -> None:
        context = multiprocessing.get_context("spawn")  # forking after a HiGHS solve hangs
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=main, args=(far_end,), daemon=True)
        # A worker of ours or of Dask may need a worker of its own. Python forbids a daemon to have children, as they
        # could be orphaned; ours cannot, since they end with their parent.
        multiprocessing.current_process().daemon = False
        self.process.start()
        far_end.close()
        self.ready = self.idle = False

    def run(self, task: Callable[[], Returned]) -> Returned:
        self.idle = False
        try:
            self.ready = self.ready or self.pipe.recv()
            self.pipe.send(task)
            answer, failure, must_be_replaced = self.pipe.recv()
        except (EOFError, OSError):
            self.end()
            raise WorkerDied.of(self.process.exitcode) from None
        self.idle = not must_be_replaced
        if must_be_replaced:
            self.end()
        if failure is not None:
            raise failure
        returned: Returned = answer
        return returned

    def end(self) -> None:
        self.ready = False
        self.kill()
        self.process.join()

    def kill(self) -> None:
        pid = self.process.pid
        if pid and self.idle and self.process.is_alive():
            # Killed, it would leave the semaphores of its libraries behind, and Python would warn.
            self.idle, started = False, descendants(pid)
            self.pipe.close()
            self.process.join(_SECONDS_TO_LEAVE)
            end_processes(started)
        if pid and self.process.is_alive():
            end_descendants(pid)
        self.process.kill()


def serve(pipe: Any) -> None:
    multiprocessing.current_process().daemon = False  # a user's heuristic may have a pool of its own
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    watch_parent()
    with suppress(EOFError, OSError):
        pipe.send(True)
        while True:
            task, answer, failure = pipe.recv(), None, None
            try:
                signal.signal(signal.SIGINT, _interrupt_once)
                answer = task()
                signal.signal(signal.SIGINT, signal.SIG_IGN)
            except BaseException as error:
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                failure = error
            # A search that will not stop, or that has filled the memory, would hamper the next task.
            pipe.send((answer, failure, stragglers() or getattr(answer, "stopped", None) == "memory limit"))


def _interrupt_once(number: int, frame: object) -> None:
    """Ctrl-C arrives twice in a terminal: directly, and from the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def watch_parent() -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        end_descendants(os.getpid())
        os._exit(1)


class Workers(Executor):
    """A pool of `count` processes, in which a dead worker fails only its own task."""

    _main = staticmethod(serve)

    def __init__(self, count: int) -> None:
        self.count = whole("count", count, 1)
        self._threads = ThreadPoolExecutor(self.count, "routeproof worker")
        self._workers: dict[int, _Worker] = {}
        self._lock = threading.Lock()
        self._killed = False

    def submit(
        self, function: Callable[Arguments, Returned], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Future[Returned]:
        return self._threads.submit(self._run, partial(function, *args, **kwargs))

    def _run(self, task: Callable[[], Returned]) -> Returned:
        with self._lock:
            if self._killed:
                raise WorkerDied("the workers were shut down")
            worker = self._workers.get(threading.get_ident())
            if worker is None or not worker.process.is_alive():
                worker = self._workers[threading.get_ident()] = _Worker(self._main)
        return worker.run(task)

    def interrupt(self) -> None:
        """Pass Ctrl-C on, so that each running solve returns its best plan and bound."""
        for worker in list(self._workers.values()):
            if worker.ready and worker.process.pid and os.name == "posix":
                with suppress(ProcessLookupError):
                    os.kill(worker.process.pid, signal.SIGINT)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._threads.shutdown(wait, cancel_futures=cancel_futures)
        if wait:
            self.kill()

    def kill(self) -> None:
        """End all processes now, whatever they are doing."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            self._killed = True
        for worker in self._workers.values():
            worker.kill()
        self._threads.shutdown()
        for worker in self._workers.values():
            worker.end()
