"""The labelling search in one direction: grow partial routes from the depot, in order of time."""

from typing import NamedTuple

from ...instances.fields import Flags, Integers
from ..engines.bits import lowest_bit, mixed
from ..engines.blocks import BLOCK, at_most
from ..engines.kernel import TRUE, ZERO, Halt, halted, inner_kernel, lean_kernel
from .agenda import ENTRIES, KEPT, STEPS, Agenda, next_waiting, schedule, start_at_depot
from .data import Data
from .label_store import NONE, Labels, block_up_to, is_full, keep
from .labels import (
    Duals,
    best_partner,
    bucket_of,
    extend,
    remembering_only,
    remembers,
    stays_cheaper,
    uses_no_more,
    using_no_more,
    using_no_more_now,
)

# What one label needs to dominate another. The first two are heuristic.
COST_ONLY, RESOURCES, EXACT, SAME_CUSTOMERS = range(4)
# How a search ended.
COMPLETE, OUT_OF_ROOM, OVER_LIMIT, TOO_LONG = range(4)


class Rules(NamedTuple):
    dominance: int
    loads: bool  # if not, capacity is relaxed
    lengths: bool  # whether the number of stops is a resource
    until: float  # labels that start later are left to the other direction
    bounded_after: float  # labels that start later must have a completion below `gap`
    gap: float
    step_limit: int
    label_limit: int


class Direction(NamedTuple):
    data: Data
    duals: Duals
    labels: Labels
    unreachable: Integers  # by node and bucket: the customers that it is too late to visit


@lean_kernel
def grow(side: Direction, opposite: Labels, rules: Rules, agenda: Agenda, used_arcs: Flags, halt: Halt) -> int:
    """Fill the side's labels, and mark each arc that a label was extended along. Returns how the search ended."""
    labels, nodes = side.labels, len(side.labels.free)
    start_at_depot(labels, agenda, len(agenda.table) if rules.dominance == SAME_CUSTOMERS else 0)
    bucket, node = 0, ZERO
    while node != NONE:
        label = labels.newest[node]
        outcome = limit_met(labels, rules, agenda, halt)
        if outcome != COMPLETE:
            return outcome
        if labels.stops[label] > 4 * nodes:  # going round a cycle that takes hardly any time
            return TOO_LONG
        if not rules.lengths or labels.stops[label] < side.data.most_stops:
            _schedule_extensions(side, opposite, rules, agenda, used_arcs, node, label, bucket)
        node, bucket = _keep_next(side, rules, agenda, bucket)
    return COMPLETE


@inner_kernel
def limit_met(labels: Labels, rules: Rules, agenda: Agenda, halt: Halt) -> int:
    """COMPLETE if there is none, and there is room to extend one label and keep one more."""
    if agenda.tally[STEPS] > rules.step_limit or halted(halt):
        return OVER_LIMIT
    if agenda.tally[KEPT] + agenda.tally[ENTRIES] // 2 > rules.label_limit:
        return OVER_LIMIT
    return OUT_OF_ROOM if is_full(labels) or agenda.tally[ENTRIES] + len(labels.free) > len(agenda.cost) else COMPLETE


@inner_kernel
def _schedule_extensions(
    side: Direction, opposite: Labels, rules: Rules, agenda: Agenda, used_arcs: Flags, tail: int, label: int, now: int
) -> None:
    data, duals, labels = side.data, side.duals, side.labels
    for place in range(len(labels.free)):
        head = duals.heads[tail, place]
        if head < 0:
            break
        agenda.tally[STEPS] += 2
        start = max(labels.resources[0, label] + data.duration[tail, head], data.opens[head])
        if head == 0 or start > min(rules.until, data.closes[head] + data.tolerance):
            continue
        cost, newest = labels.cost[label] + duals.arc_cost[tail, head], labels.newest[head]
        if rules.dominance == COST_ONLY and newest != NONE and labels.cheapest[newest] <= cost:
            continue
        if remembers(labels, label, data.customer_of[head]):
            continue
        if start > rules.bounded_after:
            agenda.tally[STEPS] += 6
            if best_partner(data, duals, labels, tail, label, opposite, head, rules.gap, TRUE)[0] == NONE:
                continue
        if not extend(data, duals, labels, tail, label, head, rules.loads):
            continue
        used_arcs[tail, head] = True
        if rules.dominance == SAME_CUSTOMERS or not _dominated(side, rules, agenda, head, NONE):
            schedule(agenda, labels, max(bucket_of(data, start), now), now, label, head)


@inner_kernel
def _keep_next(side: Direction, rules: Rules, agenda: Agenda, bucket: int) -> tuple[int, int]:
    """Keep the next waiting extension that nothing dominates. Returns its node, or NONE at the end, and its bucket."""
    labels = side.labels
    while True:
        entry, bucket = next_waiting(labels, agenda, bucket)
        if entry == NONE:
            return NONE, bucket
        parent, head = agenda.parent[entry], agenda.head[entry]
        tail = labels.node_of[parent // BLOCK]
        agenda.tally[STEPS] += 30
        extend(side.data, side.duals, labels, tail, parent, head, rules.loads)
        labels.distance[labels.free[head]] = labels.distance[parent] + side.data.distance[tail, head]
        if not (
            _has_better_twin(labels, agenda, head)
            if rules.dominance == SAME_CUSTOMERS
            else _dominated(side, rules, agenda, head, agenda.compared[entry])
        ):
            keep(labels, head, parent)
            agenda.tally[KEPT] += 1
            return head, bucket


@inner_kernel
def note_closed(side: Direction, agenda: Agenda, node: int) -> None:
    """The customers that the label in the node's free place cannot visit next."""
    labels, new = side.labels, side.labels.free[node]
    bucket = bucket_of(side.data, labels.resources[0, new])
    for word in range(len(agenda.closed)):
        agenda.closed[word] = labels.memory[word, new] | side.unreachable[node, bucket, word]


@inner_kernel
def _dominated(side: Direction, rules: Rules, agenda: Agenda, node: int, compared: int) -> bool:
    """Whether a label that was kept after `compared` dominates the one in the node's free place."""
    labels, new, last = side.labels, side.labels.free[node], side.labels.newest[node]
    cost = labels.cost[new]
    agenda.tally[STEPS] += 5
    if rules.dominance == COST_ONLY:
        return bool(last != NONE and labels.cheapest[last] <= cost)
    note_closed(side, agenda, node)
    while last > compared and labels.cheapest[last] <= cost:
        block, rivals = block_up_to(last)
        rivals &= at_most(labels.cost, block, -0.0, cost)
        agenda.tally[STEPS] += 2
        if rules.dominance == RESOURCES:
            if rivals & using_no_more_now(side.data, labels, block, new):
                return True
            rivals = 0
        elif rivals:
            rivals &= remembering_only(labels, block, agenda.closed)
            rivals = rivals & using_no_more(labels, block, new) if rivals else 0
        while rivals:
            rival = block + lowest_bit(rivals)
            rivals &= rivals - 1
            agenda.tally[STEPS] += 2
            short_enough = not rules.lengths or labels.stops[rival] <= labels.stops[new]
            if short_enough and stays_cheaper(side.duals, labels, rival, new):
                return True
        last = labels.earlier[block // BLOCK]
    return False


@inner_kernel
def _has_better_twin(labels: Labels, agenda: Agenda, node: int) -> bool:
    """Whether a kept label has served the same customers with no more distance or resources; if not, file this one.

    Swapping that label in makes any plan no worse, so the plan stays below the cutoff and its routes within the gap.
    """
    new, digest = labels.free[node], mixed(ZERO, node)
    for word in range(len(labels.memory)):
        digest = mixed(digest, labels.memory[word, new])
    slot = digest % len(agenda.table)
    label = agenda.table[slot]
    while label != NONE:
        if are_twins(labels, label, new) and uses_no_more(labels, label, new):
            return True
        label = labels.twin[label]
    labels.twin[new], agenda.table[slot] = agenda.table[slot], new
    return False


@inner_kernel
def are_twins(labels: Labels, label: int, other: int) -> bool:
    """Whether a label has served the same customers as the other and ended at the same node, in no more distance."""
    same = labels.node_of[label // BLOCK] == labels.node_of[other // BLOCK]
    for word in range(len(labels.memory)):
        same &= labels.memory[word, label] == labels.memory[word, other]
    return bool(same and labels.distance[label] <= labels.distance[other])
