"""Where labels are kept: in blocks, which the nodes take from one shared store as they need them.

A label is its place in the arrays. Those of one node form a chain of blocks, in the order in which they were kept: by
bucket of time, and within that by cost. The store fills from its start, so only what a search uses takes up memory.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.blocks import BLOCK
from ..engines.kernel import inner_kernel
from .data import Data

BUCKETS = 128
NONE = -1


class Labels(NamedTuple):
    blocks_taken: Integers  # one number
    node_of: Integers  # by block
    earlier: Integers  # by block: the node's last label before it
    free: Integers  # by node: where its next label is written
    newest: Integers  # by node: the label that it kept last
    newest_by: Integers  # by node and bucket: its last label that starts in that bucket or an earlier one
    cost: Floats  # reduced
    cheapest: Floats  # the least cost of this label and the node's earlier ones
    distance: Floats
    resources: Floats  # by resource and label
    memory: Integers  # by word and label: the set of customers that may not be visited next
    counters: Integers  # by word and label: the set of subset-row cuts that have seen one of their customers
    stops: Integers
    parent: Integers
    twin: Integers  # while listing routes: the label before this one with the same hash


def new_labels(data: Data, blocks: int, cut_words: int) -> Labels:
    """Each node has its first block, and the store has so many more."""
    nodes, words = len(data.customer_of), int(data.customer_of.max()) // 64 + 1
    width = int(data.delay_budget[-1] + data.surge_budget[-1]) + 2 + data.extras.entries
    blocks = (blocks + nodes) | 1  # an even number would make the rows compete for the same lines of the cache
    room = blocks * BLOCK
    return Labels(
        blocks_taken=np.array([nodes]),
        node_of=np.arange(blocks),
        earlier=np.full(blocks, NONE),
        free=np.arange(nodes) * BLOCK,
        newest=np.full(nodes, NONE),
        newest_by=np.full((nodes, BUCKETS), NONE),
        cost=np.zeros(room),
        cheapest=np.zeros(room),
        distance=np.zeros(room),
        resources=np.zeros((width, room)),
        memory=np.zeros((words, room), np.int64),
        counters=np.zeros((cut_words, room), np.int64),
        stops=np.zeros(room, np.int64),
        parent=np.zeros(room, np.int64),
        twin=np.zeros(room, np.int64),
    )


@inner_kernel
def clear(labels: Labels) -> None:
    """Leave only label 0: the empty route at the depot, which nothing ever overwrites."""
    labels.blocks_taken[0] = len(labels.free)
    for node in range(len(labels.free)):
        labels.free[node], labels.newest[node] = node * BLOCK, NONE
    labels.free[0], labels.newest[0] = 1, 0


@inner_kernel
def is_full(labels: Labels) -> bool:
    return bool(labels.blocks_taken[0] == len(labels.node_of))


@inner_kernel
def keep(labels: Labels, node: int, parent: int) -> None:
    """Keep the label in the node's free place. The store must not be full."""
    new, last = labels.free[node], labels.newest[node]
    labels.cheapest[new] = labels.cost[new] if last == NONE else min(labels.cost[new], labels.cheapest[last])
    labels.parent[new], labels.newest[node], labels.free[node] = parent, new, new + 1
    if (new + 1) % BLOCK == 0:
        block = labels.blocks_taken[0]
        labels.node_of[block], labels.earlier[block], labels.free[node] = node, new, block * BLOCK
        labels.blocks_taken[0] += 1


@inner_kernel
def block_up_to(label: int) -> tuple[int, int]:
    """The first label of this one's block, and the set of the block's labels up to this one."""
    return label & -BLOCK, (2 << (label & (BLOCK - 1))) - 1
