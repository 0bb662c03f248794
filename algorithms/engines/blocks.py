"""Tests on a block of neighbouring array entries at once, which the processor does in one or two instructions.

Each returns a word whose bit k says whether entry `first + k` passed. The whole block must lie within the array.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core.types import float64, int64

from ...instances.fields import Floats, Integers
from .kernel import primitive
from .kernel_interpreter import Run

BLOCK = 16


def _block_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    vector = ir.VectorType(context.get_value_type(signature.args[0].dtype), BLOCK)
    return builder.load(builder.bitcast(builder.gep(array.data, [arguments[1]]), vector.as_pointer()), align=8)


def _repeated(builder: Any, value: Any) -> Any:
    vector, index = ir.Constant(ir.VectorType(value.type, BLOCK), None), ir.IntType(32)
    first_entry = ir.Constant(ir.VectorType(index, BLOCK), None)
    return builder.shuffle_vector(builder.insert_element(vector, value, index(0)), vector, first_entry)


def _as_word(builder: Any, passed: Any) -> Any:
    return builder.zext(builder.bitcast(passed, ir.IntType(BLOCK)), ir.IntType(64))


def _compile_at_most(context: Any, values: Any, first: Any, added: Any, limit: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = builder.fadd(_block_at(context, builder, signature, arguments), _repeated(builder, arguments[2]))
        return _as_word(builder, builder.fcmp_ordered("<=", sums, _repeated(builder, arguments[3])))

    return (int64(values, int64, float64, float64), generate) if values.layout == "C" else None


def _compile_disjoint(context: Any, words: Any, first: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        shared = builder.and_(_block_at(context, builder, signature, arguments), _repeated(builder, arguments[2]))
        return _as_word(builder, builder.icmp_signed("==", shared, ir.Constant(shared.type, None)))

    return (int64(words, int64, int64), generate) if words.layout == "C" else None


def _interpret_at_most(run: Run, values: Floats, first: int, added: float, limit: float) -> int:
    return sum(1 << bit for bit, value in enumerate(run.read(values, first, BLOCK)) if value + added <= limit)


def _interpret_disjoint(run: Run, words: Integers, first: int, word: int) -> int:
    return sum(1 << bit for bit, other in enumerate(run.read(words, first, BLOCK)) if not other & word)


at_most: Callable[[Floats, int, float, float], int] = primitive(_compile_at_most, _interpret_at_most)
disjoint: Callable[[Integers, int, int], int] = primitive(_compile_disjoint, _interpret_disjoint)
