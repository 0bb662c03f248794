"""Compiles a user's function so that it either answers as Python would, or raises.

Left to itself, Numba lets integers wrap round, reads past the end of an array, and returns NaN or infinity where
Python raises. Here every such value raises. What has no such test, such as arithmetic in 32 bits, is not compiled.
"""

import math
import operator
from collections.abc import Callable
from types import CellType, FunctionType
from typing import Any

import numba
import numpy as np
from numba.core import compiler, compiler_machinery, ir, lowering, typed_passes, types

from ...models.user_rule_digest import is_library, names_in

_EXACT = 2.0**53  # smaller whole numbers are the same as integers and as floats
_numba: Any = numba
_types: Any = types


class NotCompiled(Exception):
    """The rule must run as Python. The message says why."""


class FaithfulCopies:
    """Compiled copies of a function and of the functions that it calls, with a snapshot of what they refer to."""

    def __init__(self) -> None:
        self.made: dict[FunctionType, Any] = {}
        self.reads_lists = False

    def of(self, value: Any) -> Any:
        if type(value) is list:
            return self._as_array(value)
        if type(value) is tuple:
            return tuple(map(self.of, value))
        if isinstance(value, np.ndarray):
            return value.copy()
        if isinstance(value, FunctionType) and not is_library(value.__module__):
            return self.function(value)
        return value

    def function(self, function: FunctionType) -> Any:
        if function not in self.made:
            scope, cells = dict(function.__globals__), tuple(CellType() for _ in function.__closure__ or ())
            copy = FunctionType(function.__code__, scope, function.__name__, function.__defaults__, cells)
            vars(copy)["copies"] = self
            self.made[function] = _numba.njit(boundscheck=True, pipeline_class=_Compiler, no_cfunc_wrapper=True)(copy)
            scope.update({name: self.of(scope[name]) for name in names_in(function.__code__) if name in scope})
            for cell, original in zip(cells, function.__closure__ or (), strict=True):
                cell.cell_contents = self.of(original.cell_contents)
        return self.made[function]

    def _as_array(self, entries: list[Any]) -> Any:
        """Numba cannot refer to a list, but a list of numbers that is only read works like an array."""
        try:
            array = np.array(entries)
        except ValueError:
            return entries
        if array.dtype.kind not in "bif":
            return entries
        self.reads_lists = True
        return array


def _exact(value: float) -> None:
    if not abs(value) < _EXACT:
        raise OverflowError


def _finite(value: float) -> None:
    if not math.isfinite(value):
        raise OverflowError


def _a_number(value: float) -> None:
    if math.isnan(value):
        raise ValueError


def _product(left: float, right: float) -> None:
    if not abs(left * right) < _EXACT:
        raise OverflowError


def _whole_power(base: float, exponent: float) -> None:
    if exponent < 0 or not abs(base) ** exponent < _EXACT:
        raise OverflowError


def _left_shift(value: float, places: float) -> None:
    if not 0 <= places < 63 or not abs(value) * 2.0**places < _EXACT:
        raise OverflowError


def _right_shift(value: float, places: float) -> None:
    if not 0 <= places < 63:
        raise OverflowError


_POWERS = (operator.pow, operator.ipow, pow)
# Operations on two integers that could wrap round to a small value, which a test of the result would let pass.
_OPERAND_TESTS: dict[Any, Callable[[float, float], None]] = {
    **dict.fromkeys((operator.mul, operator.imul), _product),
    **dict.fromkeys(_POWERS, _whole_power),
    **dict.fromkeys((operator.lshift, operator.ilshift), _left_shift),
    **dict.fromkeys((operator.rshift, operator.irshift), _right_shift),
}
# On booleans, these give different results in Python, NumPy and Numba.
_NOT_ON_FLAGS = (operator.add, operator.iadd, operator.sub, operator.isub, operator.neg, operator.invert)


class _TestingLower(lowering.Lower):
    """Numba's translation to machine code, with a test of each number that is worked out."""

    def lower_assign(self: Any, kind: Any, statement: Any) -> Any:
        kind_of_number = _types.unliteral(getattr(kind, "dtype", kind) if isinstance(kind, types.Array) else kind)
        if isinstance(kind_of_number, types.Number) and kind_of_number not in (types.int64, types.float64):
            self._refuse(f"it works with {kind_of_number} numbers; use int64 or float64")
        operation, operands = self._operation(statement.value)
        kinds = [_types.unliteral(self.typeof(operand.name)) for operand in operands]
        self._refuse_what_differs(operation, kinds)
        numbers = all(isinstance(each, types.Number | types.Boolean) for each in kinds)
        given = [self._as_float(self.loadvar(each.name), self.typeof(each.name)) for each in operands if numbers]
        if kind == types.int64 and len(given) == 2 and operation in _OPERAND_TESTS:
            self._call(_OPERAND_TESTS[operation], types.none, given)
        if kind == types.int64 and given and kinds == [types.float64]:  # rounding to an integer
            self._call(_exact, types.none, given)
        if kind == types.float64 and len(given) == 2 and operation in _POWERS:  # Numba would multiply repeatedly
            value = self._call(lambda base, exponent: base**exponent, types.float64, given)
        else:
            value = lowering.Lower.lower_assign(self, kind, statement)  # type: ignore[no-untyped-call]
        if isinstance(kind, types.Integer):
            self._call(_exact, types.none, [self._as_float(value, kind)])
        elif kind == types.float64:
            python_raises = operation in _POWERS or getattr(operation, "__module__", None) == "math"
            self._call(_finite if python_raises else _a_number, types.none, [value])
        return value

    def _operation(self: Any, value: Any) -> tuple[Any, list[Any]]:
        """The operator or function that gives the value, and its operands."""
        form = value.op if isinstance(value, ir.Expr) else None
        if form in ("null", "undef"):
            self._refuse("it may use a variable before giving it a value")
        if form in ("binop", "inplace_binop"):
            return value.fn, [value.lhs, value.rhs]
        if form == "unary":
            return value.fn, [value.value]
        if form == "call":
            return getattr(self.typeof(value.func.name), "typing_key", None), list(value.args)
        return (operator.add, value.list_vars()) if form == "arrayexpr" else (None, [])

    def _refuse_what_differs(self: Any, operation: Any, kinds: list[Any]) -> None:
        if operation in _NOT_ON_FLAGS and all(isinstance(kind, types.Boolean) for kind in kinds):
            self._refuse("it does arithmetic on truth values alone; wrap them in int()")
        if operation is isinstance or (operation is round and len(kinds) == 2):
            self._refuse(f"{operation.__name__}() can answer differently when compiled")
        arrays = [kind for kind in kinds if isinstance(kind, types.Array)]
        is_operator = operation is bool or getattr(operation, "__module__", None) == "_operator"
        finds_a_number = operation is operator.contains and [array.ndim for array in arrays] == [1]
        if arrays and is_operator and not finds_a_number and self.func_ir.func_id.func.copies.reads_lists:
            self._refuse("it may apply an operator to a whole list; use NumPy arrays throughout")

    def _refuse(self: Any, why: str) -> None:
        raise NotCompiled(f"{why} (line {self.loc.line})")

    def _as_float(self: Any, value: Any, kind: Any) -> Any:
        return self.context.cast(self.builder, value, kind, types.float64)

    def _call(self: Any, function: Callable[..., Any], returns: Any, floats: list[Any]) -> Any:
        return self.context.compile_internal(self.builder, function, returns(*[types.float64] * len(floats)), floats)


class _TestingLowering(typed_passes.NativeLowering):
    _name = "routeproof_testing_lowering"
    lowering_class = _TestingLower


_register: Any = compiler_machinery.register_pass
_register(mutates_CFG=True, analysis_only=False)(_TestingLowering)


class _Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)  # type: ignore[no-untyped-call]
        place = [each for each, _ in pipeline.passes].index(typed_passes.NativeLowering)
        pipeline.passes[place] = _TestingLowering, "lowering, with tests"
        pipeline.finalize()
        return [pipeline]
