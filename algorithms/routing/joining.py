"""Whole routes from forward and backward labels (Righini and Salani 2006)."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import FALSE, Halt, halted, inner_kernel, lean_kernel
from .branch_and_price.routes import Paths
from .labelling import Direction
from .labels import Labels, best_partner
from .queues import Heap, new_heap, pop, push


class Joins(NamedTuple):
    """The cheapest routes found. The heap holds their rows, dearest first, so that the dearest can make way."""

    heap: Heap
    cost: Floats
    ends: Integers  # the forward label's node and index, then the backward label's


def new_joins(room: int) -> Joins:
    return Joins(new_heap(room), np.empty(room), np.empty((room, 4), np.int64))


@lean_kernel
def join(front: Direction, back: Labels, halfway: float, below: float, joins: Joins, halt: Halt) -> None:
    """Find each forward label's cheapest completion, and keep the best of those that cost less than `below`.

    Every route is met: at the arc where it first passes the halfway time, or else at its return to the depot.
    """
    for tail in range(len(front.labels.kept)):
        _join_at(front, tail, back, halfway, below, joins, halt)


@inner_kernel
def _join_at(front: Direction, tail: int, back: Labels, halfway: float, below: float, joins: Joins, halt: Halt) -> None:
    data, duals, labels, heap = front.data, front.duals, front.labels, joins.heap
    for label in range(labels.kept[tail]):
        full = heap.size[0] == len(joins.cost)
        cost, best_head, best = -heap.keys[0] if full else below, -1, -1
        for place in range(len(labels.kept)):
            head = duals.heads[tail, place]
            if head < 0 or halted(halt):
                break
            if (
                head == 0
                or max(labels.resources[tail, label, 0] + data.duration[tail, head], data.opens[head]) > halfway
            ):
                partner, cost = best_partner(data, duals, labels, tail, label, back, head, cost, FALSE)
                if partner >= 0:
                    best_head, best = head, partner
        if best >= 0:
            row = pop(heap) if full else heap.size[0]
            joins.cost[row], joins.ends[row, 0], joins.ends[row, 1] = cost, tail, label
            joins.ends[row, 2], joins.ends[row, 3] = best_head, best
            push(heap, -cost, row)


@lean_kernel
def trace_paths(front: Labels, back: Labels, ends: Integers, paths: Paths) -> None:
    nodes = len(front.kept)
    for row in range(len(ends)):
        node, label = ends[row, 0], ends[row, 1]
        middle = front.stops[node, label]
        for place in range(middle, -1, -1):
            paths[row, place] = node
            label, node = divmod(front.parent[node, label], nodes)
        node, label = ends[row, 2], ends[row, 3]
        for place in range(back.stops[node, label] + 1):
            paths[row, middle + 1 + place] = node
            label, node = divmod(back.parent[node, label], nodes)


def paths_of(front: Labels, back: Labels, ends: Integers) -> Paths:
    stops = front.stops[ends[:, 0], ends[:, 1]] + back.stops[ends[:, 2], ends[:, 3]]
    paths = np.full((len(ends), int(stops.max(initial=0)) + 2), -1, np.int32)
    trace_paths(front, back, np.ascontiguousarray(ends), paths)
    return paths
