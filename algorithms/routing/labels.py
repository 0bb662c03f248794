"""Labels, which are partial routes, and the three rules for them: extension, dominance and joining.

A label's resources are its latest start for each number of delays, then its greatest load for each number of surges.
An entry that has broken a limit is infinite. The label lives on while the entries for its present budgets are finite,
and dies if the route grows long enough to be given a budget that it has failed. Any `extras` come last.
"""

import math
from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.bits import lowest_bit, total_of
from ..engines.kernel import inner_kernel
from .data import Data
from .extras import extend_extras, extras_fit

BUCKETS = 128


class Labels(NamedTuple):
    """By node, and then in the order in which they were kept: by bucket of time, and within that by cost."""

    kept: Integers  # by node: how many labels it has
    kept_by: Integers  # by node and bucket: how many labels start in that bucket or an earlier one
    cost: Floats  # reduced
    cheapest: Floats  # the least cost of this label and those before it
    distance: Floats
    resources: Floats
    memory: Integers  # the set of customers that may not be visited next
    counters: Integers  # the set of subset-row cuts that have seen one of their customers
    stops: Integers
    parent: Integers  # its node + nodes × its index
    twin: Integers  # while listing routes: the label before this one with the same hash


class Duals(NamedTuple):
    """One round's prices, for one direction."""

    arc_cost: Floats
    heads: Integers  # by node: where its allowed arcs lead, ended by −1
    neighbours: Integers  # by node: the customers that a label there keeps in memory (Baldacci et al. 2011)
    members: Integers  # by node: the subset-row cuts that it is a member of
    remembered: Integers  # by node: the subset-row cuts whose memory it is in
    penalty: Floats


def new_labels(data: Data, room: int, cut_words: int) -> Labels:
    nodes, words = len(data.customer_of), int(data.customer_of.max()) // 64 + 1
    width = int(data.delay_budget[-1] + data.surge_budget[-1]) + 2 + data.extras.entries

    def floats(*shape: int) -> Floats:
        return np.empty((nodes, room, *shape))

    def integers(*shape: int) -> Integers:
        return np.empty((nodes, room, *shape), np.int64)

    counts = np.zeros(nodes, np.int64), np.zeros((nodes, BUCKETS), np.int64)
    sets = integers(words), integers(cut_words)
    return Labels(*counts, floats(), floats(), floats(), floats(width), *sets, integers(), integers(), integers())


@inner_kernel
def bucket_of(data: Data, time: float) -> int:
    return max(0, min(BUCKETS - 1, int(time * (BUCKETS / (data.horizon + 1e-9)))))


@inner_kernel
def remembers(labels: Labels, node: int, label: int, customer: int) -> bool:
    return bool(labels.memory[node, label, customer >> 6] >> (customer & 63) & 1)


@inner_kernel
def extend(data: Data, duals: Duals, labels: Labels, tail: int, parent: int, head: int, loads: bool) -> bool:
    """Write the extension along an arc into the head's first free place. Returns whether it is feasible."""
    new, times, stops = labels.kept[head], data.delay_budget[-1] + 1, labels.stops[tail, parent] + 1
    resources, fewer = labels.resources, -math.inf
    for delays in range(times):
        arrival = resources[tail, parent, delays] + data.duration[tail, head]
        start = max(arrival, fewer + data.delay[tail, head], data.opens[head])
        resources[head, new, delays] = start if start <= data.closes[head] + data.tolerance else math.inf
        fewer = arrival
    fewer = -math.inf
    for place in range(times, resources.shape[2] - data.extras.entries):
        nominal = resources[tail, parent, place] + data.demand[head] if loads else 0.0
        load = max(nominal, fewer + data.surge[head]) if loads else 0.0
        resources[head, new, place] = load if load <= data.capacity + data.tolerance else math.inf
        fewer = nominal
    length = min(stops, data.most_stops)
    if resources[head, new, data.delay_budget[length]] == math.inf:
        return False
    if resources[head, new, times + data.surge_budget[length]] == math.inf:
        return False
    if data.extras.entries and not extend_extras(data, resources, tail, parent, head, new):
        return False

    cost, customer = labels.cost[tail, parent] + duals.arc_cost[tail, head], data.customer_of[head]
    for word in range(duals.members.shape[1]):
        counters = labels.counters[tail, parent, word] & duals.remembered[head, word]
        cost += total_of(counters & duals.members[head, word], word, duals.penalty)
        labels.counters[head, new, word] = counters ^ duals.members[head, word]
    for word in range(labels.memory.shape[2]):
        labels.memory[head, new, word] = labels.memory[tail, parent, word] & duals.neighbours[head, word]
    labels.memory[head, new, customer >> 6] |= 1 << (customer & 63)
    labels.cost[head, new], labels.stops[head, new] = cost, stops
    return True


@inner_kernel
def uses_no_more(labels: Labels, node: int, label: int, other: int) -> bool:
    for place in range(labels.resources.shape[2]):
        if labels.resources[node, label, place] > labels.resources[node, other, place]:
            return False
    return True


@inner_kernel
def dominates(duals: Duals, labels: Labels, node: int, label: int, other: int, closed_to_other: Integers) -> bool:
    """Whether every way to finish `other` also finishes `label`, at no more cost. The caller compares their lengths.

    It needs no more of any resource, remembers only customers that the other cannot visit either, and stays as cheap
    even if it alone has to pay each cut that it has half completed.
    """
    for word in range(labels.memory.shape[2]):
        if labels.memory[node, label, word] & ~closed_to_other[word]:
            return False
    if not uses_no_more(labels, node, label, other):
        return False
    advantage = labels.cost[node, other] - labels.cost[node, label]
    for word in range(duals.members.shape[1]):
        exposed = labels.counters[node, label, word] & ~labels.counters[node, other, word]
        while exposed:
            advantage -= duals.penalty[64 * word + lowest_bit(exposed)]
            if advantage < 0:
                return False
            exposed &= exposed - 1
    return True


@inner_kernel
def fit_together(data: Data, front: Labels, tail: int, first: int, back: Labels, head: int, second: int) -> bool:
    """Whether a label, an arc and a mirrored label make a feasible route, however its budgets fall among the three."""
    for word in range(front.memory.shape[2]):
        if front.memory[tail, first, word] & back.memory[head, second, word]:
            return False
    length = front.stops[tail, first] + back.stops[head, second]
    if length > data.most_stops and data.growing_budgets:
        return False
    length = min(length, data.most_stops)
    spare = data.horizon + data.tolerance - data.duration[tail, head]
    budget = data.delay_budget[length]
    for delays in range(budget + 1):
        start = front.resources[tail, first, delays]
        if start + back.resources[head, second, budget - delays] > spare:
            return False
        if (
            delays < budget
            and start + data.delay[tail, head] + back.resources[head, second, budget - delays - 1] > spare
        ):
            return False
    loads, budget = data.delay_budget[-1] + 1, data.surge_budget[length]
    for surges in range(0 if data.extras.pickups_at else budget + 1):
        load = front.resources[tail, first, loads + surges] + back.resources[head, second, loads + budget - surges]
        if load > data.capacity + data.tolerance:
            return False
    return data.extras.entries == 0 or extras_fit(data, front.resources, tail, first, back.resources, head, second)


@inner_kernel
def best_partner(
    data: Data,
    duals: Duals,
    front: Labels,
    tail: int,
    first: int,
    back: Labels,
    head: int,
    below: float,
    any_one: bool,
) -> tuple[int, float]:
    """The mirrored label at the head that completes this one most cheaply, and the route's reduced cost.

    Only routes that cost less than `below` count; the label is −1 if there is none.
    """
    spare = data.horizon + 2 * data.tolerance - data.duration[tail, head] - front.resources[tail, first, 0]
    base, best = front.cost[tail, first] + duals.arc_cost[tail, head], -1
    for second in range(back.kept_by[head, bucket_of(data, spare)] - 1, -1, -1):
        if base + back.cheapest[head, second] >= below:
            break
        cost = base + back.cost[head, second]
        if cost < below and fit_together(data, front, tail, first, back, head, second):
            for word in range(duals.members.shape[1]):
                cost += total_of(
                    front.counters[tail, first, word] & back.counters[head, second, word], word, duals.penalty
                )
            if cost < below:
                best, below = second, cost
                if any_one:
                    break
    return best, below
