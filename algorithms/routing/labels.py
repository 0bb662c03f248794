"""Labels, which are partial routes, and the three rules for them: extension, dominance and joining.

Along an arc (i, j), a label's start time t, load q, memory M and reduced cost c become

    t' = max(t + duration[i, j], opens[j])      q' = q + demand[j]
    M' = (M ∩ neighbours[j]) + {j}              c' = c + arc_cost[i, j] + the penalties of the cuts that j completes

Under budgets, a label's resources are its latest start for each number of delays, then its greatest load for each
number of surges. An entry that has broken a limit is infinite. The label lives on while the entries for its present
budgets are finite, and dies if the route grows long enough to be given a budget that it has failed. `extras` come last.
"""

import math
from typing import NamedTuple

from ...instances.fields import Floats, Integers
from ..engines.bits import lowest_bit, total_of
from ..engines.blocks import BLOCK, at_most, disjoint
from ..engines.kernel import inner_kernel
from .data import Data
from .extras import extend_extras, extras_fit
from .label_store import BUCKETS, NONE, Labels, block_up_to


class Duals(NamedTuple):
    """One round's prices, for one direction."""

    arc_cost: Floats
    heads: Integers  # by node: where its allowed arcs lead, ended by −1
    neighbours: Integers  # by node: the customers that a label there keeps in memory (Baldacci et al. 2011)
    members: Integers  # by node: the subset-row cuts that it is a member of
    remembered: Integers  # by node: the subset-row cuts whose memory it is in
    penalty: Floats


@inner_kernel
def bucket_of(data: Data, time: float) -> int:
    return max(0, min(BUCKETS - 1, int(time * (BUCKETS / (data.horizon + 1e-9)))))


@inner_kernel
def remembers(labels: Labels, label: int, customer: int) -> bool:
    return bool(labels.memory[customer >> 6, label] >> (customer & 63) & 1)


@inner_kernel
def extend(data: Data, duals: Duals, labels: Labels, tail: int, parent: int, head: int, loads: bool) -> bool:
    """Write the extension along an arc into the head's free place. Returns whether it is feasible."""
    new, times, stops = labels.free[head], data.delay_budget[-1] + 1, labels.stops[parent] + 1
    resources, fewer = labels.resources, -math.inf
    for delays in range(times):
        arrival = resources[delays, parent] + data.duration[tail, head]
        start = max(arrival, fewer + data.delay[tail, head], data.opens[head])
        resources[delays, new] = start if start <= data.closes[head] + data.tolerance else math.inf
        fewer = arrival
    fewer = -math.inf
    for place in range(times, len(resources) - data.extras.entries):
        nominal = resources[place, parent] + data.demand[head] if loads else 0.0
        load = max(nominal, fewer + data.surge[head]) if loads else 0.0
        resources[place, new] = load if load <= data.capacity + data.tolerance else math.inf
        fewer = nominal
    length = min(stops, data.most_stops)
    if resources[data.delay_budget[length], new] == math.inf:
        return False
    if resources[times + data.surge_budget[length], new] == math.inf:
        return False
    if data.extras.entries and not extend_extras(data, resources, tail, parent, head, new):
        return False

    cost, customer = labels.cost[parent] + duals.arc_cost[tail, head], data.customer_of[head]
    for word in range(duals.members.shape[1]):
        counters = labels.counters[word, parent] & duals.remembered[head, word]
        cost += total_of(counters & duals.members[head, word], word, duals.penalty)
        labels.counters[word, new] = counters ^ duals.members[head, word]
    for word in range(len(labels.memory)):
        labels.memory[word, new] = labels.memory[word, parent] & duals.neighbours[head, word]
    labels.memory[customer >> 6, new] |= 1 << (customer & 63)
    labels.cost[new], labels.stops[new] = cost, stops
    return True


@inner_kernel
def uses_no_more(labels: Labels, label: int, other: int) -> bool:
    for place in range(len(labels.resources)):
        if labels.resources[place, label] > labels.resources[place, other]:
            return False
    return True


@inner_kernel
def using_no_more(labels: Labels, first: int, other: int) -> int:
    """The same test for each label of a block."""
    passed = -1
    for place in range(len(labels.resources)):
        passed &= at_most(labels.resources[place], first, -0.0, labels.resources[place, other])
    return passed


@inner_kernel
def using_no_more_now(data: Data, labels: Labels, first: int, other: int) -> int:
    """For heuristics: only the time and the load under the other label's present budgets, and the extras."""
    resources, length = labels.resources, min(labels.stops[other], data.most_stops)
    time, load = data.delay_budget[length], data.delay_budget[-1] + 1 + data.surge_budget[length]
    passed = at_most(resources[time], first, -0.0, resources[time, other])
    passed &= at_most(resources[load], first, -0.0, resources[load, other])
    for place in range(len(resources) - data.extras.entries, len(resources)):
        passed &= at_most(resources[place], first, -0.0, resources[place, other])
    return passed


@inner_kernel
def remembering_only(labels: Labels, first: int, customers: Integers) -> int:
    """The labels of a block whose memory lies within this set."""
    passed = -1
    for word in range(len(labels.memory)):
        passed &= disjoint(labels.memory[word], first, ~customers[word])
    return passed


@inner_kernel
def stays_cheaper(duals: Duals, labels: Labels, label: int, other: int) -> bool:
    """Whether a cheaper label stays as cheap, even if it alone has to pay each cut that it has half completed.

    If it also needs no more of any resource, and remembers only customers that the other cannot visit either, then
    every completion of the other completes it too, at no more cost: it dominates the other.
    """
    advantage = labels.cost[other] - labels.cost[label]
    for word in range(duals.members.shape[1]):
        exposed = labels.counters[word, label] & ~labels.counters[word, other]
        while exposed:
            advantage -= duals.penalty[64 * word + lowest_bit(exposed)]
            if advantage < 0:
                return False
            exposed &= exposed - 1
    return True


@inner_kernel
def fit_together(data: Data, front: Labels, tail: int, first: int, back: Labels, head: int, second: int) -> bool:
    """Whether a label, an arc and a mirrored label make a feasible route, however its budgets fall among the three."""
    for word in range(len(front.memory)):
        if front.memory[word, first] & back.memory[word, second]:
            return False
    length = front.stops[first] + back.stops[second]
    if length > data.most_stops and data.growing_budgets:
        return False
    length = min(length, data.most_stops)
    spare = data.horizon + data.tolerance - data.duration[tail, head]
    budget = data.delay_budget[length]
    for delays in range(budget + 1):
        start = front.resources[delays, first]
        if start + back.resources[budget - delays, second] > spare:
            return False
        if delays < budget and start + data.delay[tail, head] + back.resources[budget - delays - 1, second] > spare:
            return False
    loads, budget = data.delay_budget[-1] + 1, data.surge_budget[length]
    for surges in range(0 if data.extras.pickups_at else budget + 1):
        load = front.resources[loads + surges, first] + back.resources[loads + budget - surges, second]
        if load > data.capacity + data.tolerance:
            return False
    return data.extras.entries == 0 or extras_fit(data, front.resources, tail, first, back.resources, head, second)


@inner_kernel
def _might_fit(data: Data, front: Labels, first: int, back: Labels, block: int) -> int:
    """The mirrored labels of a block that pass the tests of memory and nominal load in `fit_together`."""
    passed, loads = -1, data.delay_budget[-1] + 1
    for word in range(len(front.memory)):
        passed &= disjoint(back.memory[word], block, front.memory[word, first])
    if not data.extras.pickups_at:
        passed &= at_most(back.resources[loads], block, front.resources[loads, first], data.capacity + data.tolerance)
    return passed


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

    Only routes that cost less than `below` count; the label is NONE if there is none.
    """
    spare = data.horizon + 2 * data.tolerance - data.duration[tail, head] - front.resources[0, first]
    base, best = front.cost[first] + duals.arc_cost[tail, head], NONE
    last = back.newest_by[head, bucket_of(data, spare)]
    while last != NONE and base + back.cheapest[last] < below:
        block, partners = block_up_to(last)
        partners &= at_most(back.cost, block, base, below) & _might_fit(data, front, first, back, block)
        while partners:
            second = block + lowest_bit(partners)
            partners &= partners - 1
            cost = base + back.cost[second]
            for word in range(duals.members.shape[1]):
                cost += total_of(front.counters[word, first] & back.counters[word, second], word, duals.penalty)
            if cost < below and fit_together(data, front, tail, first, back, head, second):
                if any_one:
                    return second, cost
                best, below = second, cost
        last = back.earlier[block // BLOCK]
    return best, below
