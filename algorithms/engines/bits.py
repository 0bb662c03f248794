"""Sets as rows of 64-bit words, for any number of members."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core.types import boolean
from numpy.typing import NDArray

from ...instances.fields import Flags, Floats, Integers
from .kernel import inner_kernel, primitive


def pack(members: Flags) -> Integers:
    """The last axis as words: member k is bit k % 64 of word k // 64."""
    size = members.shape[-1]
    padded = np.zeros((*members.shape[:-1], -(-size // 64) * 64), np.bool_)
    padded[..., :size] = members
    packed: NDArray[np.uint8] = np.packbits(padded, axis=-1, bitorder="little")
    return packed.view("<i8")


def _count_trailing_zeros(context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(boolean, True))

    return word(word), generate


lowest_bit: Callable[[int], int] = primitive(_count_trailing_zeros, lambda run, word: (word & -word).bit_length() - 1)


@inner_kernel
def total_of(word: int, position: int, values: Floats) -> float:
    """The sum of the values of the members of the word at this position."""
    total = 0.0
    while word:
        total += values[64 * position + lowest_bit(word)]
        word &= word - 1
    return total


@inner_kernel
def mixed(digest: int, word: int) -> int:
    """A hash of the word and of those that went into the digest."""
    digest = (digest ^ word ^ (word >> 32)) * 0x2545F4914F6CDD1D
    return digest ^ (digest >> 32)
