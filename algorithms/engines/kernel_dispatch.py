"""What happens when Python calls a kernel that is not yet in memory: it is loaded, compiled or interpreted."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from numba.core.registry import CPUDispatcher

from .kernel_interpreter import Run
from .kernel_numbers import NotInterpreted
from .limits import Limits
from .supervisor import current_search

# For each kernel, in one process. They take about as long as compiling a large one.
STEPS = 40_000_000
STEPS_IN_ONE_CALL = 15_000_000  # limits the memory that it takes to undo one
_OVERHEAD = 200  # of a call, in steps
_MOST_WORK = 700  # of one call: interpreted, it takes as long as compiling a small kernel

_log = logging.getLogger(__name__)


@contextmanager
def expecting(work: float, limits: Limits) -> Iterator[None]:
    """Around a call whose work is known beforehand. If that is much, no time is lost in trying to interpret it."""
    tiny, limits.tiny = limits.tiny, limits.tiny and work <= _MOST_WORK
    try:
        yield
    finally:
        limits.tiny = tiny


class Kernel(CPUDispatcher):
    """Once its machine code is in memory, Numba calls that directly and nothing here costs any time."""

    steps_taken = 0  # threads may lose each other's counts, which only puts off the compilation

    def _compile_for_args(self: Any, *arguments: Any) -> Any:
        """Numba asks here for something to call with these arguments."""
        search = current_search()
        if search and search.limits.tiny and self._may_interpret(arguments):
            return partial(self._interpret, search.limits)
        return super()._compile_for_args(*arguments)  # type: ignore[misc]

    def _may_interpret(self: Any, arguments: tuple[Any, ...]) -> bool:
        if self.steps_taken >= STEPS or os.environ.get("ROUTEPROOF_ALWAYS_COMPILE", "0") not in ("", "0"):
            return False
        # Looking in the cache is slow beside a call, so only the first one does.
        return self.steps_taken > 0 or not self._cache.holds(
            map(self.typeof_pyval, arguments), self.targetctx.codegen()
        )

    def _interpret(self, limits: Limits, *arguments: Any) -> Any:
        run = Run(allowed := min(STEPS - self.steps_taken, STEPS_IN_ONE_CALL), limits)
        try:
            return run.call(self, arguments)
        except NotInterpreted as why:
            _log.debug("compiling %s", str(why))
            self.steps_taken = STEPS
        finally:
            self.steps_taken += allowed - run.steps_left + _OVERHEAD
        return self(*arguments)
