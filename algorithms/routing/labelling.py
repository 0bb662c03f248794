"""The labelling search in one direction: grow partial routes from the depot, in order of time."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.kernel import TRUE, ZERO, Halt, halted, inner_kernel, lean_kernel
from .data import Data
from .labels import BUCKETS, Duals, Labels, best_partner, bucket_of, dominates, extend, remembers, uses_no_more
from .queues import Heap, new_heap, pop, push

# What one label needs to dominate another. The first two are heuristic.
COST_ONLY, RESOURCES, EXACT, SAME_CUSTOMERS = range(4)
# How a search ended.
COMPLETE, OUT_OF_ROOM, OVER_LIMIT, TOO_LONG = range(4)
# What the agenda tallies: steps taken, labels kept, and entries ever used.
STEPS, KEPT, ENTRIES = range(3)


class Rules(NamedTuple):
    dominance: int
    loads: bool  # if not, capacity is relaxed
    lengths: bool  # whether the number of stops is a resource
    until: float  # labels that start later are left to the other direction
    bounded_after: float  # labels that start later must have a completion below `gap`
    gap: float
    step_limit: int
    label_limit: int


class Agenda(NamedTuple):
    """Extensions that wait for their bucket, as linked lists, and other working space."""

    first: Integers  # by bucket, and then for the list of free entries
    following: Integers
    cost: Floats
    arc: Integers  # head + nodes × (tail + nodes × parent)
    heap: Heap  # the current bucket, cheapest first
    closed: Integers
    table: Integers  # while listing routes: by node and hash, the last label
    tally: Integers


def new_agenda(labels: Labels, room: int) -> Agenda:
    nodes, places, words = labels.memory.shape
    first, following, arc = np.empty(BUCKETS + 1, np.int64), np.empty(room, np.int64), np.empty(room, np.int64)
    scratch = np.empty(words, np.int64), np.empty((nodes, places), np.int64), np.zeros(3, np.int64)
    return Agenda(first, following, np.empty(room), arc, new_heap(room), *scratch)


class Direction(NamedTuple):
    data: Data
    duals: Duals
    labels: Labels
    unreachable: Integers  # by node and bucket: the customers that it is too late to visit


@lean_kernel
def grow(side: Direction, opposite: Labels, rules: Rules, agenda: Agenda, used_arcs: Flags, halt: Halt) -> int:
    """Fill the side's labels, and mark each arc that a label was extended along. Returns how the search ended."""
    labels, nodes = side.labels, len(side.labels.kept)
    start_at_depot(labels, agenda, rules)
    bucket, node = 0, ZERO
    while node >= 0:
        label = labels.kept[node] - 1
        if labels.kept[node] + 1 >= labels.cost.shape[1] or agenda.tally[ENTRIES] + nodes > len(agenda.arc):
            return OUT_OF_ROOM
        if agenda.tally[STEPS] > rules.step_limit or agenda.tally[KEPT] > rules.label_limit or halted(halt):
            return OVER_LIMIT
        if labels.stops[node, label] > 4 * nodes:  # going round a cycle that takes hardly any time
            return TOO_LONG
        if not rules.lengths or labels.stops[node, label] < side.data.most_stops:
            _schedule_extensions(side, opposite, rules, agenda, used_arcs, node, label, bucket)
        node, bucket = _keep_next(side, rules, agenda, bucket)
    return COMPLETE


@inner_kernel
def start_at_depot(labels: Labels, agenda: Agenda, rules: Rules) -> None:
    for node in range(len(labels.kept)):
        labels.kept[node] = 0
        for place in range(agenda.table.shape[1] if rules.dominance == SAME_CUSTOMERS else 0):
            agenda.table[node, place] = -1
    for bucket in range(BUCKETS + 1):
        agenda.first[bucket] = -1
    for place in range(labels.resources.shape[2]):
        labels.resources[0, 0, place] = 0.0
    for word in range(labels.memory.shape[2]):
        labels.memory[0, 0, word] = 0
    for word in range(labels.counters.shape[2]):
        labels.counters[0, 0, word] = 0
    labels.kept[0], labels.stops[0, 0], labels.parent[0, 0] = 1, 0, -1
    labels.cost[0, 0] = labels.cheapest[0, 0] = labels.distance[0, 0] = 0.0
    agenda.heap.size[0] = agenda.tally[STEPS] = agenda.tally[KEPT] = agenda.tally[ENTRIES] = 0


@inner_kernel
def _schedule_extensions(
    side: Direction, opposite: Labels, rules: Rules, agenda: Agenda, used_arcs: Flags, tail: int, label: int, now: int
) -> None:
    data, duals, labels, nodes = side.data, side.duals, side.labels, len(side.labels.kept)
    for place in range(nodes):
        head = duals.heads[tail, place]
        if head < 0:
            break
        agenda.tally[STEPS] += 2
        start = max(labels.resources[tail, label, 0] + data.duration[tail, head], data.opens[head])
        if head == 0 or start > min(rules.until, data.closes[head] + data.tolerance):
            continue
        cost, kept = labels.cost[tail, label] + duals.arc_cost[tail, head], labels.kept[head]
        if rules.dominance == COST_ONLY and kept and labels.cheapest[head, kept - 1] <= cost:
            continue
        if remembers(labels, tail, label, data.customer_of[head]):
            continue
        if start > rules.bounded_after:
            agenda.tally[STEPS] += 6
            if best_partner(data, duals, labels, tail, label, opposite, head, rules.gap, TRUE)[0] < 0:
                continue
        if not extend(data, duals, labels, tail, label, head, rules.loads):
            continue
        used_arcs[tail, head] = True
        arc, bucket = head + nodes * (tail + nodes * label), bucket_of(data, start)
        if rules.dominance == SAME_CUSTOMERS or not _dominated(side, rules, agenda, head):
            schedule(agenda, max(bucket, now), now, labels.cost[head, kept], arc)


@inner_kernel
def schedule(agenda: Agenda, bucket: int, now: int, cost: float, arc: int) -> None:
    entry = agenda.first[BUCKETS]
    if entry >= 0:
        agenda.first[BUCKETS] = agenda.following[entry]
    else:
        entry = agenda.tally[ENTRIES]
        agenda.tally[ENTRIES] += 1
    agenda.cost[entry], agenda.arc[entry] = cost, arc
    if bucket == now:
        push(agenda.heap, cost, entry)
    else:
        agenda.following[entry], agenda.first[bucket] = agenda.first[bucket], entry


@inner_kernel
def next_waiting(labels: Labels, agenda: Agenda, bucket: int) -> tuple[int, int]:
    """Take the cheapest extension of the earliest bucket off the agenda. Returns its arc, or −1, and that bucket."""
    while agenda.heap.size[0] == 0:
        for node in range(len(labels.kept)):
            labels.kept_by[node, bucket] = labels.kept[node]
        bucket += 1
        if bucket == BUCKETS:
            return -1, bucket
        entry = agenda.first[bucket]
        while entry >= 0:
            push(agenda.heap, agenda.cost[entry], entry)
            entry = agenda.following[entry]
    entry = pop(agenda.heap)
    agenda.following[entry], agenda.first[BUCKETS] = agenda.first[BUCKETS], entry
    return agenda.arc[entry], bucket


@inner_kernel
def _keep_next(side: Direction, rules: Rules, agenda: Agenda, bucket: int) -> tuple[int, int]:
    """Keep the next waiting extension that nothing dominates. Returns its node, or −1 at the end, and its bucket."""
    labels, nodes = side.labels, len(side.labels.kept)
    while True:
        arc, bucket = next_waiting(labels, agenda, bucket)
        if arc < 0:
            return -1, bucket
        parent, head = divmod(arc, nodes)
        label, tail = divmod(parent, nodes)
        new = labels.kept[head]
        agenda.tally[STEPS] += 30
        extend(side.data, side.duals, labels, tail, label, head, rules.loads)
        labels.distance[head, new] = labels.distance[tail, label] + side.data.distance[tail, head]
        if not (
            _has_better_twin(labels, agenda, head)
            if rules.dominance == SAME_CUSTOMERS
            else _dominated(side, rules, agenda, head)
        ):
            labels.cheapest[head, new] = min(labels.cost[head, new], labels.cheapest[head, new - 1] if new else np.inf)
            labels.parent[head, new] = parent
            labels.kept[head] += 1
            agenda.tally[KEPT] += 1
            return head, bucket


@inner_kernel
def _dominated(side: Direction, rules: Rules, agenda: Agenda, node: int) -> bool:
    """Whether a kept label dominates the one in the node's first free place."""
    labels = side.labels
    new = labels.kept[node]
    cost, stops = labels.cost[node, new], labels.stops[node, new]
    bucket = bucket_of(side.data, labels.resources[node, new, 0])
    for word in range(len(agenda.closed)):
        agenda.closed[word] = labels.memory[node, new, word] | side.unreachable[node, bucket, word]
    label, found = new - 1, False
    while label >= 0 and labels.cheapest[node, label] <= cost and not found:
        if labels.cost[node, label] <= cost:
            if rules.dominance != EXACT:
                found = rules.dominance == COST_ONLY or uses_no_more(labels, node, label, new)
            elif not rules.lengths or labels.stops[node, label] <= stops:
                found = dominates(side.duals, labels, node, label, new, agenda.closed)
        label -= 1
    agenda.tally[STEPS] += 5 + new - label
    return found


@inner_kernel
def _has_better_twin(labels: Labels, agenda: Agenda, node: int) -> bool:
    """Whether a kept label has served the same customers with no more distance or resources; if not, file this one.

    Swapping that label in makes any plan no worse, so the plan stays below the cutoff and its routes within the gap.
    """
    new, digest = labels.kept[node], 0
    for word in range(labels.memory.shape[2]):
        digest = (digest ^ labels.memory[node, new, word]) * 0x2545F4914F6CDD1D
        digest ^= digest >> 32
    slot = (digest * 0x2545F4914F6CDD1D >> 32) % agenda.table.shape[1]
    label = agenda.table[node, slot]
    while label >= 0:
        same = labels.distance[node, label] <= labels.distance[node, new]
        for word in range(labels.memory.shape[2]):
            same &= labels.memory[node, label, word] == labels.memory[node, new, word]
        if same and uses_no_more(labels, node, label, new):
            return True
        label = labels.twin[node, label]
    labels.twin[node, new], agenda.table[node, slot] = agenda.table[node, slot], new
    return False
