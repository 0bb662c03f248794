"""The clock and the limits of one solve."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import psutil

from ...instances.arguments import limit, whole

_MOST_THREADS = 256


class Stopped(BaseException):
    """Unwinds a search that has met a limit. Not an Exception, so that no handler on the way swallows it."""


class Finished(BaseException):
    """Unwinds a method that has nothing left to do, or whose turn is over."""


class NumericalTrouble(ArithmeticError):
    """Floating point has failed a search. It ends with the plan and bound that it had, and proves nothing more."""


@dataclass
class Limits:
    """Time in seconds, memory in bytes, and work in the deterministic units that `Search.checkpoint` adds up."""

    time_limit: float = math.inf
    work_limit: float = math.inf
    memory_limit: float = math.inf
    threads: int = 1
    work: float = 0.0
    compiling: bool = False
    tiny: bool = False  # whether the instance is too small to be worth compiling for
    # The start of the clock, and the time at which it was paused. One tuple, as two threads read it.
    _clock: tuple[float, float | None] = field(default_factory=lambda: (time.perf_counter(), None))

    def __post_init__(self) -> None:
        self.spare_threads = threading.Semaphore(self.threads - 1)

    @property
    def seconds(self) -> float:
        started, paused = self._clock
        return (time.perf_counter() if paused is None else paused) - started

    @property
    def paused(self) -> bool:
        return self._clock[1] is not None

    def pause(self) -> None:
        """Stop the clock while a kernel is compiled, loaded or interpreted."""
        self._clock = (self._clock[0], time.perf_counter())

    def resume(self) -> None:
        self._clock = (time.perf_counter() - self.seconds, None)

    @contextmanager
    def clock_stopped(self) -> Iterator[None]:
        """For an import in mid-search. A paused search is not interrupted, as that could leave half a module."""
        self.pause()
        try:
            yield
        finally:
            self.resume()

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.time_limit - self.seconds)

    @property
    def memory_left(self) -> float:
        return self.memory_limit - float(psutil.Process().memory_info().rss)


def limits_of(
    time_limit: float | None, work_limit: float | None, memory_limit: float | None, threads: int = 1
) -> Limits:
    """The limits as `solve` takes them. This starts the clock."""
    gigabytes, threads = limit("memory_limit", memory_limit), whole("threads", threads, 1, _MOST_THREADS)
    return Limits(limit("time_limit", time_limit), limit("work_limit", work_limit), gigabytes * 1e9, threads)
