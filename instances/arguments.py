"""Checks of the arguments of public functions. Each raises InputError, or returns a number as a plain one."""

import math
from numbers import Integral, Real
from typing import Any

from .errors import InputError


def whole(name: str, value: Any, least: int = 0, most: float = math.inf) -> int:
    if not _is_number(value) or not isinstance(value, Integral) or not least <= int(value) <= most:
        span = f", {least} or more" if most == math.inf else f" from {least} to {most:,}"
        raise _refused(name, f"a whole number{span}", value)
    return int(value)


def number(name: str, value: Any, least: float = 0, most: float = math.inf) -> float:
    if not _is_number(value) or not least <= value <= most:
        span = f", {least:g} or more" if most == math.inf else f" from {least:g} to {most:g}"
        raise _refused(name, f"a number{span}", value)
    return float(value)


def positive(name: str, value: Any) -> float:
    if not _is_number(value) or not value > 0:
        raise _refused(name, "a number above 0", value)
    return float(value)


def level(name: str, value: Any, example: float) -> float:
    """A confidence or an error level."""
    if not _is_number(value) or not 0 < value < 1:
        raise _refused(name, f"strictly between 0 and 1, such as {example}", value)
    return float(value)


def limit(name: str, value: Any) -> float:
    """None is no limit."""
    return math.inf if value is None else number(name, value)


def require_callbacks(**callbacks: object) -> None:
    for name, callback in callbacks.items():
        if callback is not None and not callable(callback):
            raise _refused(name, "a function, such as print", callback)


def require_executor(executor: object) -> None:
    if executor is not None and not hasattr(executor, "submit"):
        raise _refused("executor", "a concurrent.futures.Executor, such as Workers(4)", executor)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _refused(name: str, wanted: str, value: Any) -> InputError:
    return InputError(f"{name}: must be {wanted}, not {value!r:.40}")
