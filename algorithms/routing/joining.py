"""Whole routes from forward and backward labels (Righini and Salani 2006)."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.blocks import BLOCK
from ..engines.kernel import FALSE, Halt, halted, inner_kernel, lean_kernel
from .branch_and_price.routes import Paths
from .label_store import NONE, Labels
from .labelling import Direction
from .labels import best_partner
from .queues import Heap, new_heap, pop, push


class Joins(NamedTuple):
    """The cheapest routes found. The heap holds their rows, dearest first, so that the dearest can make way."""

    heap: Heap
    cost: Floats
    ends: Integers  # the forward label and the backward one


def new_joins(room: int) -> Joins:
    return Joins(new_heap(room), np.empty(room), np.empty((room, 2), np.int64))


@lean_kernel
def join(front: Direction, back: Labels, halfway: float, below: float, joins: Joins, halt: Halt) -> None:
    """Find each forward label's cheapest completion, and keep the best of those that cost less than `below`.

    Every route is met: at the arc where it first passes the halfway time, or else at its return to the depot.
    """
    labels = front.labels
    for block in range(labels.blocks_taken[0]):
        tail = labels.node_of[block]
        for label in range(block * BLOCK, min((block + 1) * BLOCK, labels.newest[tail] + 1)):
            if not halted(halt):
                _join_one(front, tail, label, back, halfway, below, joins)


@inner_kernel
def _join_one(
    front: Direction, tail: int, label: int, back: Labels, halfway: float, below: float, joins: Joins
) -> None:
    data, duals, labels, heap = front.data, front.duals, front.labels, joins.heap
    full = heap.size[0] == len(joins.cost)
    cost, best = -heap.keys[0] if full else below, NONE
    for place in range(len(labels.free)):
        head = duals.heads[tail, place]
        if head < 0:
            break
        if head == 0 or max(labels.resources[0, label] + data.duration[tail, head], data.opens[head]) > halfway:
            partner, cost = best_partner(data, duals, labels, tail, label, back, head, cost, FALSE)
            if partner != NONE:
                best = partner
    if best != NONE:
        row = pop(heap) if full else heap.size[0]
        joins.cost[row], joins.ends[row, 0], joins.ends[row, 1] = cost, label, best
        push(heap, -cost, row)


@lean_kernel
def trace_paths(front: Labels, back: Labels, ends: Integers, paths: Paths) -> None:
    for row in range(len(ends)):
        label, middle = ends[row, 0], front.stops[ends[row, 0]]
        for place in range(middle, -1, -1):
            paths[row, place], label = front.node_of[label // BLOCK], front.parent[label]
        label = ends[row, 1]
        for place in range(back.stops[label] + 1):
            paths[row, middle + 1 + place], label = back.node_of[label // BLOCK], back.parent[label]


def paths_of(front: Labels, back: Labels, ends: Integers) -> Paths:
    stops = front.stops[ends[:, 0]] + back.stops[ends[:, 1]]
    paths = np.full((len(ends), int(stops.max(initial=0)) + 2), -1, np.int32)
    trace_paths(front, back, np.ascontiguousarray(ends), paths)
    return paths
