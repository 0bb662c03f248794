"""Runs a search in a thread of its own, so that limits and Ctrl-C are honoured whatever the search is doing.

The calling thread watches the clock. To stop a search it sets the flag that checkpoints and compiled loops poll. Code
that polls nothing, such as Pyomo building a model, then gets `Stopped` raised inside it.
"""

import ctypes
import logging
import math
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from .limits import Finished, NumericalTrouble, Stopped
from .search import Search

_TICK = 0.05
_PATIENCE = 0.25


class Worker(threading.Thread):
    def __init__(self, task: Callable[[], None], search: Search[Any]) -> None:
        super().__init__(name="routeproof search", daemon=True)
        self.task, self.search = task, search
        self.failure: BaseException | None = None
        self.finished = threading.Event()
        self.parked, self._resumed = False, threading.Event()

    def park_soon(self) -> None:
        """Have the search wait at its next checkpoint, until it is watched again or dismissed."""
        self.search.alarm = -math.inf, self._park

    def _park(self) -> None:
        self.parked = True
        self._resumed.wait()
        self.search.checkpoint()

    def resume(self) -> None:
        if self.parked:
            self.parked, self.search.alarm = False, None  # a late tick may have asked it to park once more
            self._resumed.set()

    def dismiss(self) -> None:
        if not self.finished.is_set():
            self.search.halt[0] = 1
            self._resumed.set()
            _end(self)

    def run(self) -> None:
        try:
            try:
                self.task()
            except Finished:
                pass
            except MemoryError:
                self.search.stop("memory limit")
            except NumericalTrouble as trouble:
                self.search.reason = str(trouble)
            except Exception as error:
                self.failure = error
            finally:
                self.finished.set()
        except Stopped:
            self.finished.set()


def current_search() -> Search[Any] | None:
    thread = threading.current_thread()
    return thread.search if isinstance(thread, Worker) else None


def stragglers() -> bool:
    """Whether a stopped search is still inside a library call. The interpreter must then not be torn down."""
    return any(isinstance(thread, Worker) and not thread.finished.is_set() for thread in threading.enumerate())


def supervise(task: Callable[[], None], search: Search[Any], on_tick: Callable[[], None]) -> None:
    """Run the task until it ends or is stopped. `on_tick` is called in this thread, and may stop the search."""
    watch(Worker(task, search), on_tick)


def watch(worker: Worker, on_tick: Callable[[], None]) -> None:
    """Start or resume a worker, and return once it has ended, been stopped, or parked."""
    search, limits, parked = worker.search, worker.search.limits, False
    try:
        (worker.resume if worker.parked else worker.start)()
        while not search.stopped and not worker.finished.wait(_TICK) and not (parked := worker.parked):
            if limits.seconds_left == 0:
                search.stop("time limit")
            elif limits.memory_left < 0:
                search.stop("memory limit")
            on_tick()
    except KeyboardInterrupt:
        search.stopped = "interrupt"
    finally:
        if not parked:
            worker.dismiss()
    if search.halt[0] and limits.work > limits.work_limit:
        search.stop("work limit")
    elif search.halt[0] and limits.seconds_left == 0:
        search.stop("time limit")
    if worker.failure:
        raise worker.failure


def _end(worker: Worker) -> None:
    deadline = time.perf_counter() + _PATIENCE
    # The compiler must not be broken into, so a search that is compiling ends at its next checkpoint instead.
    if worker.finished.wait(_PATIENCE / 5) or worker.search.limits.paused:
        return
    _prepare_to_break_in()
    _break_into(worker)
    worker.finished.wait(max(0.0, deadline - time.perf_counter()))


def _break_into(worker: Worker) -> None:
    if worker.ident is not None and not worker.finished.is_set():
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(worker.ident), ctypes.py_object(Stopped))


def _prepare_to_break_in() -> None:
    """If `Stopped` lands in a finaliser, Python prints it and carries on. Have it raised again instead."""
    logging.getLogger("pyomo.core").addFilter(_not_from_a_stopped_search)
    usual = sys.unraisablehook

    def try_again(unraisable: Any) -> None:
        thread = threading.current_thread()
        if unraisable.exc_type is Stopped and isinstance(thread, Worker):
            threading.Timer(_TICK, _break_into, [thread]).start()
        else:
            usual(unraisable)

    if getattr(usual, "__module__", None) != __name__:
        sys.unraisablehook = try_again


def _not_from_a_stopped_search(record: logging.LogRecord) -> bool:
    """Pyomo logs an error when a component's construction is cut short."""
    search = current_search()
    return search is None or not search.halt[0]
