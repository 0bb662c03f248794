"""The open nodes of the enumeration: best first while there is room, and depth first below the best node after that.

A node is one decision (a vehicle leaves at some time for some site) and a pointer to the decisions before it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...instances.fields import Floats, Integers
from ..engines.kernel import Records, inner_kernel
from .data import Data

NODE = np.dtype(
    [
        ("bound", np.float64),  # on the requests accepted by any plan below the node
        ("parent", np.int32),
        ("leave", np.int32),
        ("following", np.int32),
        ("vehicle", np.int16),
        ("opened", np.int16),
    ]
)
ROOT = 0
# Entries of `Tree.sizes`. The nodes from QUEUED up to STORED are the stack of a depth-first dive.
STORED, QUEUED, HEAP, ROOM = range(4)
# Entries of `Tree.bounds`: an upper bound on all open nodes, and one on the nodes that had too many states to evaluate.
OPEN, UNVALUED = range(2)


class Tree(NamedTuple):
    nodes: Records
    heap: NDArray[np.int32]
    sizes: Integers
    bounds: Floats


def new_tree(data: Data, room: int, bound: float) -> Tree:
    """A tree that holds only its root, and queues about `room` nodes."""
    children = (len(data.sites) + 1) * (data.horizon // data.multiple + 1)
    depth = data.fleet * (1 + min(len(data.sites), data.horizon // data.multiple))
    nodes = np.empty(room + children * (min(depth, data.fleet + len(data.sites)) + 2), NODE)
    nodes[ROOT] = (bound, -1, 0, 0, 0, 0)
    heap = np.zeros(room + children, np.int32)
    return Tree(nodes, heap, np.array([1, 1, 1, room]), np.array([bound, -np.inf]))


@inner_kernel
def next_node(tree: Tree, target: float) -> int:
    """Take an open node whose bound is above `target`, or return −1 if there is none."""
    nodes, heap, sizes = tree.nodes, tree.heap, tree.sizes
    while sizes[STORED] > sizes[QUEUED]:
        top = nodes[sizes[STORED] - 1]
        if not top["opened"] and top["bound"] > target:
            top["opened"] = 1  # it stays on the stack as long as its children point to it
            return int(sizes[STORED] - 1)
        sizes[STORED] -= 1
    if sizes[HEAP] == 0 or nodes[heap[0]]["bound"] <= target:
        return -1

    best = heap[0]
    tree.bounds[OPEN] = nodes[best]["bound"]
    sizes[HEAP] -= 1
    last, hole = heap[sizes[HEAP]], 0
    while 2 * hole + 1 < sizes[HEAP]:
        child = 2 * hole + 1
        if child + 1 < sizes[HEAP] and _before(nodes, heap[child + 1], heap[child]):
            child += 1
        if not _before(nodes, heap[child], last):
            break
        heap[hole], hole = heap[child], child
    heap[hole] = last
    return int(best)


@inner_kernel
def queue_children(tree: Tree) -> None:
    """Move the nodes just stored to the heap if there is room. Otherwise they stay on the stack."""
    nodes, heap, sizes = tree.nodes, tree.heap, tree.sizes
    if sizes[QUEUED] >= sizes[ROOM]:
        return
    for node in range(sizes[QUEUED], sizes[STORED]):
        hole = sizes[HEAP]
        while hole and _before(nodes, np.int32(node), heap[(hole - 1) // 2]):
            heap[hole], hole = heap[(hole - 1) // 2], (hole - 1) // 2
        heap[hole] = node
        sizes[HEAP] += 1
    sizes[QUEUED] = sizes[STORED]


@inner_kernel
def _before(nodes: Records, one: np.int32, other: np.int32) -> bool:
    """The higher bound comes first. Among equals the newer node does, which leads down to a whole plan."""
    first, second = nodes[one]["bound"], nodes[other]["bound"]
    return bool(first > second or (first == second and one > other))
