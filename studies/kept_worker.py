"""A worker for other people's code, which may start processes and abandon them.

A *keeper* process stands between us and the worker, as in `keeper.py`. On Linux it inherits every orphaned process, and
so can end them all, even if the worker is killed.
"""

import multiprocessing
import os
import signal
from contextlib import suppress
from typing import Any

from .keeper import adopt_orphans, descendants, end_descendants
from .workers import WorkerDied, Workers, serve, watch_parent


def _keep(pipe: Any) -> None:
    """The pipe stays open here, so that our caller learns of a death only once all processes have ended."""
    multiprocessing.current_process().daemon = False
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _leave)
    adopt_orphans()
    worker = multiprocessing.get_context("spawn").Process(target=serve, args=(pipe,))
    worker.start()
    watch_parent()
    worker.join()
    end_descendants(os.getpid())
    with suppress(OSError):
        pipe.send((None, WorkerDied.of(worker.exitcode), True))
    os._exit(1)


def _leave(number: int, frame: object) -> None:
    end_descendants(os.getpid())
    os._exit(1)


class KeptWorker(Workers):
    _main = staticmethod(_keep)

    def __init__(self) -> None:
        super().__init__(1)

    def processes(self) -> set[int]:
        """The worker, and all that it has started and that still runs."""
        keepers = (worker.process.pid for worker in self._workers.values())
        return {process.pid for keeper in keepers if keeper for process in descendants(keeper)}
