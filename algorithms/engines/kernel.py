"""`@kernel`: a function compiled by Numba on first use, and cached on disk for every later run."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic
from numpy.typing import NDArray

from .kernel_cache import KernelCache, fingerprint
from .kernel_dispatch import Kernel
from .supervisor import current_search

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
Halt = NDArray[np.int8]
Records = NDArray[Any]  # an array with named fields
Record = Any  # one entry of it

# Given a literal 0 or False, Numba would compile the callee once more just for that value.
ZERO, FALSE, TRUE = cast(int, np.int64(0)), cast(bool, np.False_), cast(bool, np.True_)

_numba: Any = numba


def kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Compile a function. It releases the interpreter lock, so a long loop must poll `halted`."""
    return _compiled(function)


def inline_kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A kernel whose text is pasted into its callers. Deep calls are otherwise optimised again at every level."""
    return _compiled(function, inline="always")


def lean_kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A kernel that neither allocates nor returns an array, and so need not count references."""
    return _compiled(function, _nrt=False)


def inner_kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A lean kernel for the steps of a hot loop, which other kernels call.

    It gets no compiled entry for Python, which makes it several times faster to compile.
    """
    with suppress(OSError):
        fingerprint(function)
    settings = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = _numba.njit(error_model="numpy", **settings)(function)
    if isinstance(compiled, CPUDispatcher):  # unless NUMBA_DISABLE_JIT is set
        compiled.__class__ = _PlainFromPython
    return cast(Callable[Arguments, Returned], compiled)


class _PlainFromPython(CPUDispatcher):
    """Called from Python, an inner kernel runs as the plain function. Numba would jump to the missing entry."""

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)


def _compiled(function: Callable[Arguments, Returned], **extra: bool | str) -> Callable[Arguments, Returned]:
    settings = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True} | extra
    compiled = _numba.njit(**settings)(function)
    with suppress(OSError):  # without its source, a kernel cannot be told from an older one
        compiled._cache = KernelCache(function)
        if isinstance(compiled, CPUDispatcher):
            compiled.__class__ = Kernel
    return cast(Callable[Arguments, Returned], compiled)


def primitive(definition: Callable[..., Any], in_python: Callable[..., Any]) -> Any:
    """A Numba intrinsic, and what does its job when a kernel is interpreted. That is given the `Run` first."""
    made = cast(Any, intrinsic)(definition)
    made.in_python = in_python
    return made


def _read_afresh(context: Any, flag: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 1)

    return _numba.types.int8(flag), generate


# Whether another thread has set `Search.halt`. An atomic read, which the optimiser may not move out of a loop.
halted: Callable[[Halt], bool] = primitive(_read_afresh, lambda run, flag: int(flag[0]))


class _StopTheClock(event.Listener):
    """Compiling and loading kernels count neither as solving time nor against the limit."""

    nesting = threading.local()

    def on_start(self, happening: Any) -> None:
        self.nesting.depth = getattr(self.nesting, "depth", 0) + 1
        if search := current_search():
            search.limits.compiling |= happening.kind == "numba:compile"
            if self.nesting.depth == 1:
                search.limits.pause()

    def on_end(self, happening: Any) -> None:
        self.nesting.depth = max(0, getattr(self.nesting, "depth", 0) - 1)
        if self.nesting.depth == 0 and (search := current_search()):
            search.limits.compiling = False
            search.limits.resume()


for _kind in ("numba:compiler_lock", "numba:compile"):
    cast(Any, event).register(_kind, _StopTheClock())
