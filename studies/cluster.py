"""Lets Ctrl-C reach the tasks that run on a Dask cluster. Cancelling a future only keeps a task from starting."""

import ctypes
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, ParamSpec, TypeVar
from uuid import uuid4

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

# On each worker: the study that each thread works for, and the studies that were interrupted lately.
_study_of_thread: dict[int, str] = {}
_interrupted: deque[str] = deque(maxlen=1000)
_lock = threading.Lock()


class Cluster(Executor):
    """A Dask client's executor for the tasks of one study. Other work on the cluster is never touched."""

    def __init__(self, executor: Any) -> None:
        self._executor, self._study = executor, uuid4().hex

    def submit(
        self, function: Callable[Arguments, Returned], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Future[Returned]:
        future: Future[Returned] = self._executor.submit(_run, self._study, partial(function, *args, **kwargs))
        return future

    def interrupt(self) -> None:
        """Raise KeyboardInterrupt in each running task, and keep the others from starting."""
        with suppress(OSError, RuntimeError):  # a cluster that has gone runs nothing
            self._executor._client.run(_interrupt, self._study, on_error="ignore")


@contextmanager
def stoppable(executor: Executor | None) -> Iterator[Executor | None]:
    """The executor itself or, for Dask's, one whose tasks end when the block does."""
    dask = sys.modules.get("distributed.cfexecutor")
    if dask is None or not isinstance(executor, dask.ClientExecutor):
        yield executor
        return
    cluster = Cluster(executor)
    try:
        yield cluster
    finally:
        cluster.interrupt()


def _run(study: str, task: Callable[[], Returned]) -> Returned:
    thread = threading.get_ident()
    try:
        try:
            with _lock:
                if study in _interrupted:
                    raise KeyboardInterrupt
                _study_of_thread[thread] = study
            return task()
        finally:
            with _lock:
                _study_of_thread.pop(thread, None)
                _raise_in(thread, None)  # takes back an interrupt that came too late for this task
    except KeyboardInterrupt:  # which would shut the worker down
        raise RuntimeError("interrupted") from None


def _interrupt(study: str) -> None:
    with _lock:
        if study not in _interrupted:
            _interrupted.append(study)
        for thread in [thread for thread, owner in _study_of_thread.items() if owner == study]:
            del _study_of_thread[thread]
            _raise_in(thread, ctypes.py_object(KeyboardInterrupt))


def _raise_in(thread: int, exception: object) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), exception)
