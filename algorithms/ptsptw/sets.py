"""Sorted tables of sets of customers. Each is a bit set in a row of 64-bit words, as in `engines/bits.py`."""

import numpy as np

from ...instances.fields import Flags, Integers
from ..engines.kernel import inline_kernel, kernel


def single_set(members: range, size: int) -> Integers:
    """A table of one set, out of `size` possible members."""
    sets = np.zeros((1, (size + 63) // 64), np.int64)
    for member in members:
        sets[0, member >> 6] |= np.int64(1) << (member & 63)
    return sets


def firsts(sets: Integers) -> Flags:
    """Which rows of a sorted table differ from the row before."""
    differs = np.ones(len(sets), np.bool_)
    differs[1:] = (sets[1:] != sets[:-1]).any(axis=1)
    return differs


@inline_kernel
def holds(sets: Integers, row: int, member: int) -> bool:
    return bool((sets[row, member >> 6] >> (member & 63)) & 1)


@inline_kernel
def copy_toggled(sets: Integers, row: int, member: int, copies: Integers, place: int) -> None:
    """Copy a set, with one member added or taken out."""
    for word in range(sets.shape[1]):
        copies[place, word] = sets[row, word]
    copies[place, member >> 6] ^= 1 << (member & 63)


@kernel
def find(table: Integers, sets: Integers, row: int) -> int:
    """The place of a set in a table sorted by `np.lexsort(table.T)`, or −1."""
    low, high = 0, len(table)
    while low < high:
        middle, word = (low + high) // 2, table.shape[1] - 1
        while word >= 0 and table[middle, word] == sets[row, word]:
            word -= 1
        if word < 0:
            return middle
        if table[middle, word] < sets[row, word]:
            low = middle + 1
        else:
            high = middle
    return -1
