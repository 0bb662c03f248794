"""How a kernel takes one step of a rule: through a function pointer, with a memo of recent answers.

To a kernel, a state is a row of numbers. The same kernels thus serve every rule, compiled or not.
"""

import ctypes
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba.core import types

from ...instances.fields import LARGEST, Floats, Integers
from ..engines.bits import mixed
from ..engines.kernel import inner_kernel, primitive
from ..engines.kernel_interpreter import Run

# A row of the memo: two entries of a plan, the extra cost, the state before and the state after.
TAIL, HEAD, COST, STATE = range(4)
FILL = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64)


class Steps(NamedTuple):
    function: int  # the address of fill(memo, place), which completes the row that begins at that place
    memo: Floats  # its length is a power of two; a refusal costs infinity
    failure: Floats  # the first row that got no proper answer; all zeros until then
    start: Floats
    entries: Integers  # by node: what a plan calls it
    monotone: bool
    compared_from: int  # the numbers of a state before this one only identify it


def _call_at(context: Any, address: Any, memo: Any, place: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[1])(context, builder, arguments[1]).data
        kind = ir.FunctionType(ir.VoidType(), [data.type, arguments[2].type])
        builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), [data, arguments[2]])
        return context.get_dummy_value()

    return types.none(types.int64, memo, types.int64), generate


def _call_from_python(run: Run, address: int, memo: Floats, place: int) -> None:
    with run.calling_out(memo, place // memo.shape[1]):
        FILL(address)(memo.ctypes.data, place)


_call: Callable[[int, Floats, int], None] = primitive(_call_at, _call_from_python)


@inner_kernel
def mixed_with_state(digest: int, state: Floats) -> int:
    for place in range(len(state)):
        digest = mixed(digest, int(np.float64(state[place]).view(np.int64)))
    return digest


@inner_kernel
def failed(steps: Steps) -> bool:
    """If so, every later step is refused, and nothing that a kernel found since may be trusted."""
    return bool(steps.failure[TAIL] != 0 or steps.failure[HEAD] != 0)


@inner_kernel
def take_step(steps: Steps, state: Floats, tail: int, head: int, after: Floats) -> float:
    """The extra cost between two nodes, or infinity. The new state is written to `after`, which may be `state`."""
    memo, width, here, there = steps.memo, len(state), steps.entries[tail], steps.entries[head]
    row = mixed_with_state(mixed(mixed(1, here), there), state) & (len(memo) - 1)
    known = memo[row, TAIL] == here and memo[row, HEAD] == there
    for place in range(width):
        known &= memo[row, STATE + place] == state[place]
    if not known:
        if failed(steps):
            return math.inf
        memo[row, TAIL], memo[row, HEAD], memo[row, COST] = here, there, math.nan
        for place in range(width):
            memo[row, STATE + place] = state[place]
        _call(steps.function, memo, row * memo.shape[1])
        if not (0 <= memo[row, COST] <= LARGEST or memo[row, COST] == math.inf):
            for place in range(memo.shape[1]):
                steps.failure[place] = memo[row, place]
            memo[row, COST] = math.inf
    for place in range(width):
        after[place] = memo[row, STATE + width + place]
    return float(memo[row, COST])


@inner_kernel
def is_no_worse(steps: Steps, state: Floats, other: Floats) -> bool:
    """Whether the rule allows after `state` all that it does after `other`, at no more cost."""
    for place in range(steps.compared_from, len(state)):
        if not (state[place] <= other[place] if steps.monotone else state[place] == other[place]):
            return False
    return True
