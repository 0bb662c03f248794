"""A binary heap in plain arrays, for the compiled loops."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import inner_kernel


class Heap(NamedTuple):
    size: Integers  # one number
    keys: Floats
    items: Integers


def new_heap(room: int) -> Heap:
    return Heap(np.zeros(1, np.int64), np.empty(room), np.empty(room, np.int64))


@inner_kernel
def push(heap: Heap, key: float, item: int) -> None:
    place = heap.size[0]
    heap.size[0] += 1
    while place > 0 and heap.keys[(place - 1) >> 1] > key:
        above = (place - 1) >> 1
        heap.keys[place], heap.items[place] = heap.keys[above], heap.items[above]
        place = above
    heap.keys[place], heap.items[place] = key, item


@inner_kernel
def pop(heap: Heap) -> int:
    """Remove and return the item with the least key."""
    heap.size[0] -= 1
    least, size, place = heap.items[0], heap.size[0], 0
    key, item = heap.keys[size], heap.items[size]
    while 2 * place + 1 < size:
        below = 2 * place + 1
        below += below + 1 < size and heap.keys[below + 1] < heap.keys[below]
        if heap.keys[below] >= key:
            break
        heap.keys[place], heap.items[place] = heap.keys[below], heap.items[below]
        place = below
    heap.keys[place], heap.items[place] = key, item
    return int(least)
