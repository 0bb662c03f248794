"""The extensions that wait their turn in a labelling search: by bucket of time, and within a bucket cheapest first.

In that order a label seldom dominates one that was kept before it, so no kept label is ever taken back.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import inner_kernel
from .label_store import BUCKETS, NONE, Labels, clear
from .queues import Heap, new_heap, pop, push

# What the agenda tallies: steps taken, labels kept, and entries ever used.
STEPS, KEPT, ENTRIES = range(3)


class Agenda(NamedTuple):
    """Linked lists of entries, and other working space."""

    first: Integers  # by bucket, and then for the list of free entries
    following: Integers
    cost: Floats
    parent: Integers
    head: Integers
    compared: Integers  # the head's newest label when the entry was made
    heap: Heap  # the current bucket, cheapest first
    closed: Integers  # a set of customers
    table: Integers  # while listing routes: by hash, the last label
    tally: Integers


def new_agenda(labels: Labels, room: int) -> Agenda:
    following, parent, head, compared = (np.empty(room, np.int64) for _ in range(4))
    closed, table = np.empty(len(labels.memory), np.int64), np.empty(len(labels.cost), np.int64)
    first, tally = np.empty(BUCKETS + 1, np.int64), np.zeros(3, np.int64)
    return Agenda(first, following, np.empty(room), parent, head, compared, new_heap(room), closed, table, tally)


@inner_kernel
def start_at_depot(labels: Labels, agenda: Agenda, slots: int) -> None:
    """Begin a search that uses so many slots of the table."""
    clear(labels)
    for slot in range(slots):
        agenda.table[slot] = NONE
    for bucket in range(BUCKETS + 1):
        agenda.first[bucket] = NONE
    agenda.heap.size[0] = agenda.tally[STEPS] = agenda.tally[KEPT] = agenda.tally[ENTRIES] = 0


@inner_kernel
def schedule(agenda: Agenda, labels: Labels, bucket: int, now: int, parent: int, head: int) -> None:
    """Let the label in the head's free place wait for its bucket."""
    entry, cost = agenda.first[BUCKETS], labels.cost[labels.free[head]]
    if entry != NONE:
        agenda.first[BUCKETS] = agenda.following[entry]
    else:
        entry = agenda.tally[ENTRIES]
        agenda.tally[ENTRIES] += 1
    agenda.cost[entry], agenda.compared[entry] = cost, labels.newest[head]
    agenda.parent[entry], agenda.head[entry] = parent, head
    if bucket == now:
        push(agenda.heap, cost, entry)
    else:
        agenda.following[entry], agenda.first[bucket] = agenda.first[bucket], entry


@inner_kernel
def next_waiting(labels: Labels, agenda: Agenda, bucket: int) -> tuple[int, int]:
    """Take the next entry off the agenda, to be read before another is made. Returns it, or NONE, and its bucket."""
    while agenda.heap.size[0] == 0:
        for node in range(len(labels.newest)):
            labels.newest_by[node, bucket] = labels.newest[node]
        bucket += 1
        if bucket == BUCKETS:
            return NONE, bucket
        entry = agenda.first[bucket]
        while entry != NONE:
            push(agenda.heap, agenda.cost[entry], entry)
            entry = agenda.following[entry]
    entry = pop(agenda.heap)
    agenda.following[entry], agenda.first[BUCKETS] = agenda.first[BUCKETS], entry
    return entry, bucket
