"""Labels that also carry a rule's state: their extension, their dominance, and a test of the promise `monotone`.

They are the labels of `routing`, with two changes: `cost` includes the extra costs, and so does `distance`.

Label A dominates label B if it does so without the rule, and their states are equal. With `monotone=True` the user
promises that a state which is no greater, entry by entry, is allowed every arc that a greater one is, at no more cost,
and stays no greater. Then state(A) ≤ state(B) is enough.
"""

import math
from typing import NamedTuple

from ...instances.fields import Floats, Integers
from ..engines.bits import mixed
from ..engines.blocks import BLOCK
from ..engines.kernel import TRUE, ZERO, inner_kernel
from ..routing.agenda import STEPS, Agenda
from ..routing.label_store import NONE, Labels
from ..routing.labelling import COST_ONLY, EXACT, RESOURCES, SAME_CUSTOMERS, Direction, Rules, are_twins, note_closed
from ..routing.labels import extend, fit_together, remembers, stays_cheaper, uses_no_more
from .steps import Steps, is_no_worse, mixed_with_state, take_step

_ROUNDING = 1e-9  # relative: a promise that is broken by less is kept


class Ruled(NamedTuple):
    """What a search under a rule needs beside its `Direction`."""

    steps: Steps
    states: Floats  # by label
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
    if remembers(side.labels, label, side.data.customer_of[head]):
        return False
    return extend(side.data, side.duals, side.labels, tail, label, head, TRUE)


@inner_kernel
def extend_state(side: Direction, ruled: Ruled, tail: int, label: int, head: int) -> float:
    """Complete the label in the head's free place. Returns the extra cost, which is infinite if refused."""
    labels, new = side.labels, side.labels.free[head]
    extra = take_step(ruled.steps, ruled.states[label], tail, head, ruled.states[new])
    labels.cost[new] += ruled.weight * extra
    labels.distance[new] = labels.distance[label] + side.data.distance[tail, head] + ruled.charged * extra
    return extra


@inner_kernel
def is_hashed(ruled: Ruled, rules: Rules) -> bool:
    return rules.dominance == SAME_CUSTOMERS or (rules.dominance != COST_ONLY and not ruled.steps.monotone)


@inner_kernel
def slot_of(labels: Labels, ruled: Ruled, rules: Rules, agenda: Agenda, node: int) -> int:
    """Labels are chained by their node, or by a hash of all that they must have in common to be compared."""
    if not is_hashed(ruled, rules):
        return node
    new, digest = labels.free[node], mixed(ZERO, node)
    for word in range(len(labels.memory) if rules.dominance == SAME_CUSTOMERS else 0):
        digest = mixed(digest, labels.memory[word, new])
    if not ruled.steps.monotone:
        digest = mixed_with_state(digest, ruled.states[new])
    return digest % len(agenda.table)


@inner_kernel
def dominator(side: Direction, ruled: Ruled, rules: Rules, agenda: Agenda, node: int) -> int:
    """A kept label that dominates the one in the node's free place, or −1.

    Beside the usual conditions, its state must be the same or, by the promise `monotone`, no greater. Then the rule
    allows it every way of finishing the other, at no more extra cost.
    """
    labels, new = side.labels, side.labels.free[node]
    cost, state, listing = labels.cost[new], ruled.states[new], rules.dominance == SAME_CUSTOMERS
    note_closed(side, agenda, node)
    label, compared = agenda.table[slot_of(labels, ruled, rules, agenda, node)], 0
    while label != NONE:
        if labels.node_of[label // BLOCK] == node:  # a clash of hashes is no work, as it depends on how the rule runs
            if not listing and labels.cheapest[label] > cost:
                label = NONE
                break
            cheaper = listing or labels.cost[label] <= cost
            if cheaper and (rules.dominance == COST_ONLY or is_no_worse(ruled.steps, ruled.states[label], state)):
                compared += 1
                if _otherwise_dominates(side, rules, agenda, label, new):
                    break
            compared += ruled.steps.monotone
        label = labels.twin[label]
    agenda.tally[STEPS] += 5 + compared
    return int(label)


@inner_kernel
def _otherwise_dominates(side: Direction, rules: Rules, agenda: Agenda, label: int, new: int) -> bool:
    labels = side.labels
    if rules.dominance == EXACT:
        for word in range(len(labels.memory)):
            if labels.memory[word, label] & ~agenda.closed[word]:
                return False
        short_enough = not rules.lengths or labels.stops[label] <= labels.stops[new]
        return short_enough and uses_no_more(labels, label, new) and stays_cheaper(side.duals, labels, label, new)
    # While listing routes, a label gives way only to one that has served the same customers at no more true cost.
    return rules.dominance == COST_ONLY or (
        (rules.dominance == RESOURCES or are_twins(labels, label, new)) and uses_no_more(labels, label, new)
    )


@inner_kernel
def try_promise(side: Direction, ruled: Ruled, back: Labels, node: int, low: int, high: int) -> int:
    """Take every next step from two labels whose states are in order, and note a fault. Returns how many were tried."""
    steps, states, after = ruled.steps, ruled.states, ruled.scratch
    if is_no_worse(steps, states[high], states[low]):
        low, high = high, low
    if not is_no_worse(steps, states[low], states[high]):
        return 0
    if is_no_worse(steps, states[high], states[low]):  # they are equal
        return 0
    room = max(side.labels.stops[low], side.labels.stops[high]) < side.data.most_stops
    for place in range(len(side.labels.free)):
        head = side.duals.heads[node, place]
        if head < 0:
            return place
        allowed = room or head == 0
        for label in (low, high):
            allowed = allowed and may_drive(side, back, node, label, head)
        dear = take_step(steps, states[high], node, head, after[1]) if allowed else math.inf
        if dear < math.inf:
            kept = _at_most(take_step(steps, states[low], node, head, after[0]), dear)
            for entry in range(steps.compared_from, after.shape[1] if head else 0):
                kept &= _at_most(after[0, entry], after[1, entry])
            if not kept:
                ruled.broken[0], ruled.broken[1], ruled.broken[2], ruled.broken[3] = node, low, high, head
                return place
    return len(side.labels.free)


@inner_kernel
def _at_most(value: float, limit: float) -> bool:
    return not value > limit + _ROUNDING * max(1.0, abs(limit))
