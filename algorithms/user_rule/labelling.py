"""The forward labelling search under a rule. A state is known only from the start of a route, so none runs backward.

A label extends over the arc (i, j) as in `routing/labels.py`, and also by the user's function:

    (state′, extra) = extend(state, i, j)        cost′ = cost + the arc's reduced cost + weight × extra

It is dropped if the rule refuses the arc, if it is dominated (see `labels.py`), or if cost′ plus its completion bound
is not below the gap. Backward labels that ignore the rule give those bounds, as a rule only forbids routes or adds
costs.
"""

import math
from typing import NamedTuple

from ...instances.fields import Floats
from ..engines.blocks import BLOCK
from ..engines.kernel import TRUE, ZERO, Halt, inline_kernel, inner_kernel, lean_kernel
from ..routing.agenda import KEPT, STEPS, Agenda, next_waiting, schedule, start_at_depot
from ..routing.joining import Joins
from ..routing.label_store import NONE, Labels, keep
from ..routing.labelling import COMPLETE, OVER_LIMIT, TOO_LONG, Direction, Rules, limit_met
from ..routing.labels import best_partner, bucket_of, extend
from ..routing.queues import pop, push
from .labels import Ruled, dominator, extend_state, is_hashed, may_drive, slot_of, try_promise
from .steps import failed, take_step

# The user's claim `monotone=True` is tested on the first steps of every search, and on a share of the later ones.
_FIRST_TRIALS, _STEPS_PER_TRIAL = 2000, 400


class Finds(NamedTuple):
    """The cheapest whole routes, each as a forward label joined to the depot."""

    joins: Joins
    true_cost: Floats


@lean_kernel
def grow(side: Direction, ruled: Ruled, back: Labels, rules: Rules, agenda: Agenda, finds: Finds, halt: Halt) -> int:
    """Fill the side's labels, and keep the cheapest routes below `rules.gap`. Returns how the search ended."""
    labels, nodes = side.labels, len(side.labels.free)
    start_at_depot(labels, agenda, len(agenda.table) if is_hashed(ruled, rules) else nodes)
    for place in range(len(ruled.steps.start)):
        ruled.states[0, place] = ruled.steps.start[place]
    finds.joins.heap.size[0] = 0
    bucket, node, trials = 0, ZERO, 0
    while node >= 0:
        outcome = limit_met(labels, rules, agenda, halt)
        if outcome != COMPLETE:
            return outcome
        if failed(ruled.steps) or ruled.broken[0] >= 0:
            return OVER_LIMIT
        trying = ruled.steps.monotone and trials < _FIRST_TRIALS + agenda.tally[STEPS] // _STEPS_PER_TRIAL
        if not _drive_on(side, ruled, back, rules, agenda, finds, node, bucket, trying):
            return TOO_LONG
        node, bucket, tried = _keep_next(side, ruled, back, rules, agenda, bucket, trying)
        trials += tried
    return COMPLETE


@inline_kernel
def _drive_on(
    side: Direction,
    ruled: Ruled,
    back: Labels,
    rules: Rules,
    agenda: Agenda,
    finds: Finds,
    tail: int,
    now: int,
    trying: bool,
) -> bool:
    """Try every arc from the tail's newest label. Returns False if cycles make a path longer than any route."""
    data, duals, labels, nodes = side.data, side.duals, side.labels, len(side.labels.free)
    label, heap = labels.newest[tail], finds.joins.heap
    below = -heap.keys[0] if 0 < heap.size[0] == len(finds.true_cost) else rules.gap
    for place in range(nodes):
        head = duals.heads[tail, place]
        if head < 0:
            break
        agenda.tally[STEPS] += 4
        if not may_drive(side, back, tail, label, head):
            continue
        if head == 0:
            _finish(side, ruled, finds, tail, label, below)
            continue
        if labels.stops[label] >= (data.most_stops if rules.lengths else data.customer_of[-1] + 1):
            if rules.lengths:
                continue
            return False
        # The rule may be slow, so the completion bound is tested first with the arc's least extra cost. Only then is
        # the rule asked, and the bound is tested again if the true extra cost could break it.
        extra, new, completed = ruled.least_extra[tail, head], labels.free[head], math.inf
        for asked in range(2):
            if asked:
                extra = extend_state(side, ruled, tail, label, head)
            if extra < math.inf and rules.bounded_after < 0 and completed + ruled.weight * extra >= below:
                agenda.tally[STEPS] += 10
                spare = below - ruled.weight * extra
                partner, completed = best_partner(data, duals, labels, tail, label, back, head, spare, TRUE)
                extra = extra if partner >= 0 else math.inf
            if extra == math.inf:
                break
        else:
            agenda.tally[STEPS] += 10
            ruled.extra_met[tail, head] = min(ruled.extra_met[tail, head], extra)
            if trying or dominator(side, ruled, rules, agenda, head) < 0:
                bucket = max(bucket_of(data, labels.resources[0, new]), now)
                schedule(agenda, labels, bucket, now, label, head)
    return True


@inner_kernel
def _finish(side: Direction, ruled: Ruled, finds: Finds, tail: int, label: int, below: float) -> None:
    """Drive back to the depot, and keep the route if it is among the cheapest."""
    joins, cost = finds.joins, side.labels.cost[label] + side.duals.arc_cost[tail, 0]
    if cost + ruled.weight * ruled.least_extra[tail, 0] >= below:
        return
    extra = take_step(ruled.steps, ruled.states[label], tail, ZERO, ruled.scratch[0])
    if extra == math.inf or (cost := cost + ruled.weight * extra) >= below:
        return
    ruled.extra_met[tail, 0] = min(ruled.extra_met[tail, 0], extra)
    if len(joins.cost):
        row = pop(joins.heap) if joins.heap.size[0] == len(joins.cost) else joins.heap.size[0]
        joins.cost[row], joins.ends[row, 0], joins.ends[row, 1] = cost, label, 0
        finds.true_cost[row] = side.labels.distance[label] + side.data.distance[tail, 0] + ruled.charged * extra
        push(joins.heap, -cost, row)


@inline_kernel
def _keep_next(
    side: Direction, ruled: Ruled, back: Labels, rules: Rules, agenda: Agenda, bucket: int, trying: bool
) -> tuple[int, int, int]:
    """Keep the next waiting extension that nothing dominates. Returns its node or −1, its bucket, and the trials."""
    labels, trials = side.labels, 0
    while ruled.broken[0] < 0:
        entry, bucket = next_waiting(labels, agenda, bucket)
        if entry == NONE:
            break
        label, head = agenda.parent[entry], agenda.head[entry]
        tail, new, last = labels.node_of[label // BLOCK], labels.free[head], labels.newest[head]
        agenda.tally[STEPS] += 40
        extend(side.data, side.duals, labels, tail, label, head, TRUE)
        if extend_state(side, ruled, tail, label, head) == math.inf:  # the rule raised, or now refuses
            continue
        better = dominator(side, ruled, rules, agenda, head)
        if trying and last != NONE and trials < _FIRST_TRIALS:
            trials += 4 + try_promise(side, ruled, back, head, last if better == NONE else better, new)
        if better == NONE:
            slot = slot_of(labels, ruled, rules, agenda, head)
            labels.twin[new], agenda.table[slot] = agenda.table[slot], new
            keep(labels, head, label)
            agenda.tally[KEPT] += 1
            return head, bucket, trials
    return NONE, bucket, trials
