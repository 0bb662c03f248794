"""Labels that also carry a rule's state: their extension, their dominance, and a test of the promise `monotone`.

They are the labels of `routing`, with two changes: `cost` includes the extra costs, and so does `distance`.
"""

import math
from typing import NamedTuple

from ...instances.fields import Floats, Integers
from ..engines.kernel import TRUE, ZERO, inner_kernel
from ..routing.labelling import COST_ONLY, EXACT, RESOURCES, SAME_CUSTOMERS, STEPS, Agenda, Direction, Rules
from ..routing.labels import Labels, bucket_of, dominates, extend, fit_together, remembers, uses_no_more
from .steps import Steps, is_no_worse, mixed, mixed_with_state, take_step

_ROUNDING = 1e-9  # relative: a promise that is broken by less is kept


class Ruled(NamedTuple):
    """What a search under a rule needs beside its `Direction`."""

    steps: Steps
    states: Floats  # by node and label
    scratch: Floats  # two states
    charged: float  # 1, or 0 if the extra costs are waived
    weight: float  # of the extra costs in the reduced cost
    least_extra: Floats  # by arc: a lower bound on its extra cost, which the backward labels include
    extra_met: Floats  # by arc: the least extra cost that this search has paid on it
    broken: Integers  # where the promise failed: the node, its two labels, and the next node; until then −1


@inner_kernel
def may_drive(side: Direction, back: Labels, tail: int, label: int, head: int) -> bool:
    """Whether the instance allows this arc next. Unless it leads to the depot, this writes the extended label."""
    if head == 0:
        return fit_together(side.data, side.labels, tail, label, back, ZERO, ZERO)
    if remembers(side.labels, tail, label, side.data.customer_of[head]):
        return False
    return extend(side.data, side.duals, side.labels, tail, label, head, TRUE)


@inner_kernel
def extend_state(side: Direction, ruled: Ruled, tail: int, label: int, head: int) -> float:
    """Complete the label in the head's first free place. Returns the extra cost, which is infinite if refused."""
    labels, new = side.labels, side.labels.kept[head]
    extra = take_step(ruled.steps, ruled.states[tail, label], tail, head, ruled.states[head, new])
    labels.cost[head, new] += ruled.weight * extra
    labels.distance[head, new] = labels.distance[tail, label] + side.data.distance[tail, head] + ruled.charged * extra
    return extra


@inner_kernel
def slots_in_use(ruled: Ruled, rules: Rules, agenda: Agenda) -> int:
    hashed = rules.dominance == SAME_CUSTOMERS or (rules.dominance != COST_ONLY and not ruled.steps.monotone)
    return agenda.table.shape[1] // 4 if hashed else 1


@inner_kernel
def slot_of(labels: Labels, ruled: Ruled, rules: Rules, agenda: Agenda, node: int) -> int:
    """Labels are chained by a hash of what they must have in common to be compared at all."""
    new, digest, slots = labels.kept[node], ZERO, slots_in_use(ruled, rules, agenda)
    if slots == 1:
        return 0
    for word in range(labels.memory.shape[2] if rules.dominance == SAME_CUSTOMERS else 0):
        digest = mixed(digest, labels.memory[node, new, word])
    if not ruled.steps.monotone:
        digest = mixed_with_state(digest, ruled.states[node, new])
    return digest % slots


@inner_kernel
def dominator(side: Direction, ruled: Ruled, rules: Rules, agenda: Agenda, node: int) -> int:
    """A kept label that dominates the one in the node's first free place, or −1.

    Beside the usual conditions, its state must be the same or, by the promise `monotone`, no greater. Then the rule
    allows it every way of finishing the other, at no more extra cost.
    """
    labels, new = side.labels, side.labels.kept[node]
    cost, state, listing = labels.cost[node, new], ruled.states[node, new], rules.dominance == SAME_CUSTOMERS
    bucket = bucket_of(side.data, labels.resources[node, new, 0])
    for word in range(len(agenda.closed)):
        agenda.closed[word] = labels.memory[node, new, word] | side.unreachable[node, bucket, word]
    label, compared = agenda.table[node, slot_of(labels, ruled, rules, agenda, node)], 0
    while label >= 0 and (listing or labels.cheapest[node, label] <= cost):
        cheaper = listing or labels.cost[node, label] <= cost
        if cheaper and (rules.dominance == COST_ONLY or is_no_worse(ruled.steps, ruled.states[node, label], state)):
            compared += 1
            if _otherwise_dominates(side, rules, agenda, node, label, new):
                break
        compared += ruled.steps.monotone  # a clash of hashes is no work, which must not depend on how the rule runs
        label = labels.twin[node, label]
    else:
        label = -1
    agenda.tally[STEPS] += 5 + compared
    return int(label)


@inner_kernel
def _otherwise_dominates(side: Direction, rules: Rules, agenda: Agenda, node: int, label: int, new: int) -> bool:
    labels = side.labels
    if rules.dominance == EXACT:
        short_enough = not rules.lengths or labels.stops[node, label] <= labels.stops[node, new]
        return short_enough and dominates(side.duals, labels, node, label, new, agenda.closed)
    # While listing routes, a label gives way only to one that has served the same customers at no more true cost.
    twins = labels.distance[node, label] <= labels.distance[node, new]
    for word in range(labels.memory.shape[2]):
        twins &= labels.memory[node, label, word] == labels.memory[node, new, word]
    return rules.dominance == COST_ONLY or (
        (twins or rules.dominance == RESOURCES) and uses_no_more(labels, node, label, new)
    )


@inner_kernel
def try_promise(side: Direction, ruled: Ruled, back: Labels, node: int, low: int, high: int) -> int:
    """Take every next step from two labels whose states are in order, and note a fault. Returns how many were tried."""
    steps, states, after = ruled.steps, ruled.states, ruled.scratch
    if is_no_worse(steps, states[node, high], states[node, low]):
        low, high = high, low
    if not is_no_worse(steps, states[node, low], states[node, high]):
        return 0
    if is_no_worse(steps, states[node, high], states[node, low]):  # they are equal
        return 0
    room = max(side.labels.stops[node, low], side.labels.stops[node, high]) < side.data.most_stops
    for place in range(len(states)):
        head = side.duals.heads[node, place]
        if head < 0:
            return place
        allowed = room or head == 0
        for label in (low, high):
            allowed = allowed and may_drive(side, back, node, label, head)
        dear = take_step(steps, states[node, high], node, head, after[1]) if allowed else math.inf
        if dear < math.inf:
            kept = _at_most(take_step(steps, states[node, low], node, head, after[0]), dear)
            for entry in range(steps.compared_from, after.shape[1] if head else 0):
                kept &= _at_most(after[0, entry], after[1, entry])
            if not kept:
                ruled.broken[0], ruled.broken[1], ruled.broken[2], ruled.broken[3] = node, low, high, head
                return place
    return len(states)


@inner_kernel
def _at_most(value: float, limit: float) -> bool:
    return not value > limit + _ROUNDING * max(1.0, abs(limit))
