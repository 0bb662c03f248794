"""The numbers of an interpreted kernel, which must behave as those of compiled code do, or else raise.

NumPy's will not do: they keep 32-bit sums in 32 bits, and add truth values by `or`. So every number is a Python one,
and since those never overflow, integers are wrapped to 64 bits.
"""

from collections.abc import Callable, Iterable
from typing import Any, NoReturn

import numpy as np


class NotInterpreted(Exception):
    """The kernel must be compiled. The message says why."""


def _unless_both_single(operate: Callable[[float, float], float]) -> Any:
    def checked(left: float, right: float) -> float:
        if type(right) is _Single:
            raise NotInterpreted("it does arithmetic in 32-bit floats")
        return operate(left, right)

    return checked


class _Single(float):
    """A 32-bit float. Beside any other kind of number it is widened, as in compiled code."""

    __add__, __sub__ = _unless_both_single(float.__add__), _unless_both_single(float.__sub__)
    __mul__, __truediv__ = _unless_both_single(float.__mul__), _unless_both_single(float.__truediv__)


def refuse_unsigned(value: object) -> NoReturn:
    raise NotInterpreted("it works with unsigned integers")


PLAIN_TYPES: dict[type, Callable[[Any], Any]] = {
    np.bool_: bool,
    np.float64: float,
    np.float32: _Single,
    **dict.fromkeys((np.int8, np.int16, np.intc, np.int32, np.int64, np.longlong), int),
    **dict.fromkeys((np.uint8, np.uint16, np.uintc, np.uint32, np.uint64, np.ulonglong), refuse_unsigned),
}


def plain(value: Any) -> Any:
    """With Python's numbers in place of NumPy's, also inside tuples."""
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(plain, value))
    return convert(value) if (convert := PLAIN_TYPES.get(type(value))) else value


def each_plain(values: Iterable[Any]) -> Iterable[Any]:
    return values if type(values) is range else map(plain, values)


def wrapped(value: Any) -> Any:
    """The result of arithmetic."""
    if type(value) is int:
        return value if -(2**63) <= value < 2**63 else (value + 2**63) % 2**64 - 2**63
    if type(value) is np.ndarray or type(value) is list:
        raise NotInterpreted("it does arithmetic on a whole array")
    return value


def inverted(value: int) -> int:
    return not value if type(value) is bool else ~value
