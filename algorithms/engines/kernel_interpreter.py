"""Runs a kernel as Python while that is quicker than compiling it, which takes seconds.

A call that goes on for too long, or that raises, is undone, and the caller compiles the kernel and calls it again. So
whether a kernel was interpreted shows in nothing but the time.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import numpy as np

from .kernel_numbers import NotInterpreted, plain
from .kernel_translation import translated
from .limits import Limits

_STEPS_PER_WRITE = 3
_VIEWS = frozenset((np.ndarray, np.void))


class Run:
    """One call. It counts the steps, and `run[array, index] = value` notes what the write replaces."""

    __slots__ = ("generators", "limits", "replaced", "steps_left")

    def __init__(self, steps: int, limits: Limits) -> None:
        self.steps_left, self.limits = steps, limits
        self.replaced: list[Any] = []  # an array, an index and the old value, over and over
        self.generators: list[tuple[Any, Any]] = []  # of random numbers, each with its state

    def call(self, kernel: Any, arguments: tuple[Any, ...]) -> Any:
        """Raises `NotInterpreted`, with every argument as it was, if the kernel must be compiled after all."""
        try:
            with self.limits.clock_stopped(), np.errstate(all="raise", under="ignore"):
                return translated(kernel)(self, *map(self._argument, arguments))
        except Exception as error:  # such as a division by zero, which compiled code takes in its stride
            self._undo()
            raise NotInterpreted(f"{kernel.__name__}: {error!r}") from error

    def _argument(self, value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple.__new__(type(value), map(self._argument, value))
        if isinstance(value, np.random.Generator):
            self.generators.append((value.bit_generator, value.bit_generator.state))
        elif not isinstance(value, np.ndarray | np.generic | int | float | None):
            raise NotInterpreted(f"changes to a {type(value).__name__} could not be undone")
        return plain(value)

    def _undo(self) -> None:
        while self.replaced:
            old, index, array = self.replaced.pop(), self.replaced.pop(), self.replaced.pop()
            array[index] = old
        for generator, state in self.generators:
            generator.state = state

    def __setitem__(self, place: tuple[Any, Any], value: Any) -> None:
        array, index = place
        old = array[index]
        if type(old) in _VIEWS:
            old = old.copy()
            self.steps_left -= old.size // 8
        array[index] = value
        if type(array) is not list:  # which can only be the kernel's own
            self.replaced += array, index, old
        self.steps_left -= _STEPS_PER_WRITE

    def read(self, array: Any, first: int, count: int) -> Any:
        """Neighbouring entries, as a list of Python's numbers."""
        self.steps_left -= count // 2
        return array[first : first + count].tolist()

    def give_up(self) -> NoReturn:
        raise NotInterpreted("it has used up its steps")

    @contextmanager
    def calling_out(self, array: Any, index: Any) -> Iterator[None]:
        """For foreign code that may change `array[index]`. It runs on the clock, as nothing counts its steps."""
        self[array, index] = array[index]
        self.limits.resume()
        try:
            yield
        finally:
            self.limits.pause()
