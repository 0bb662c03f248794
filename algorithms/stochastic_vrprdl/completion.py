"""Completion bounds: for each node, a lower bound on the reduced cost of a path from it to the depot.

They come from backward labelling in a deterministic relaxation. It keeps the plan's own windows, replaces the recourse
by the bounds of `lower_bounds.py`, and lets a path return to a customer once it has left that customer's neighbourhood
N (the ng-routes of Baldacci, Mingozzi and Roberti). A label at j extends back over the arc (i, j) to

    cost   = cost + arc_cost[i, j] + node_cost[i]
    latest = min(closes[i], latest − duration[i, j])
    load   = load + demand[i]
    memory = (memory ∩ N(i)) + i's customer, who must not be in it already
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ...models.stops import Stops
from ..engines.kernel import Halt, Records, halted, inner_kernel, kernel
from ..vrprdl.data import RouteRules

# A backward label: its cost, the latest start at its node, its load, and the customers that it remembers serving.
LABEL = np.dtype([("cost", "f8"), ("latest", "f8"), ("load", "f8"), ("memory", "i8"), ("unextended", "i8")])
_MEMORY_BITS = 63


class Memory(NamedTuple):
    """Bit sets by node. Customers beyond the width of a word have no bit, which only relaxes the bound further."""

    own: Integers
    neighbours: Integers


class Completions(NamedTuple):
    labels: Records  # by node, cheapest first
    sizes: Integers


def memory_of(stops: Stops, size: int) -> Memory:
    customer = stops.customer_of
    own = np.array([1 << number if 0 <= number < _MEMORY_BITS else 0 for number in customer.tolist()], np.int64)
    firsts = np.flatnonzero(np.diff(customer)) + 1
    apart = np.minimum.reduceat(stops.distance + stops.distance.T, firsts, axis=1)
    nearest = firsts[np.argsort(apart, axis=1, kind="stable")[:, :size]]
    return Memory(own, own | np.bitwise_or.reduce(own[nearest], axis=1))


def completions(
    rules: RouteRules, earliest: Floats, arc_cost: Floats, node_cost: Floats, memory: Memory, room: int, halt: Halt
) -> Completions:
    """`arc_cost` is infinite on arcs that may not be used. At most `room` labels are kept for a node."""
    found = Completions(np.zeros((len(earliest), room), LABEL), np.zeros(len(earliest), np.int64))
    found.labels[0, 0], found.sizes[0] = (0.0, rules.closes[0], 0.0, 0, 1), 1
    # Round k adds the paths with k stops. A route has no more stops than there are customers, so cycles of negative
    # cost that take no time still end.
    for _ in range(int(rules.customer.max()) + 1):
        nodes, slots = np.nonzero(found.labels["unextended"][:, : found.sizes.max()])
        if len(nodes) == 0:
            break
        unextended = found.labels[nodes, slots]
        found.labels["unextended"][nodes, slots] = 0
        order = np.argsort(unextended["cost"], kind="stable")
        _extend(rules, earliest, arc_cost, node_cost, memory, nodes[order], unextended[order], found, halt)
    for labels, count in zip(found.labels, found.sizes, strict=True):
        labels[:count] = labels[np.argsort(labels["cost"][:count], kind="stable")]
    return found


@kernel
def _extend(
    rules: RouteRules,
    earliest: Floats,
    arc_cost: Floats,
    node_cost: Floats,
    memory: Memory,
    nodes: Integers,
    unextended: Records,
    found: Completions,
    halt: Halt,
) -> None:
    for before in range(1, len(earliest)):
        labels, count = found.labels[before], found.sizes[before]
        for index in range(len(nodes)):
            node, label = nodes[index], unextended[index]
            if arc_cost[before, node] == np.inf or label.memory & memory.own[before] or halted(halt):
                continue
            latest = min(rules.closes[before], label.latest - rules.duration[before, node])
            load = label.load + rules.demand[before]
            if latest >= earliest[before] and load <= rules.capacity:
                cost = label.cost + arc_cost[before, node] + node_cost[before]
                remembered = label.memory & memory.neighbours[before] | memory.own[before]
                count = _insert(labels, count, cost, latest, load, remembered)
        found.sizes[before] = count


@inner_kernel
def _insert(labels: Records, count: int, cost: float, latest: float, load: float, memory: int) -> int:
    """Add a label unless it is dominated, and drop those that it dominates. Returns the new number of labels.

    A label dominates another if it costs no more, may start no earlier, is no heavier and remembers no more.
    """
    for slot in range(count):
        old = labels[slot]
        if old.cost <= cost and old.latest >= latest and old.load <= load and old.memory & ~memory == 0:
            return count
    slot = 0
    while slot < count:
        old = labels[slot]
        if cost <= old.cost and latest >= old.latest and load <= old.load and memory & ~old.memory == 0:
            count -= 1
            labels[slot] = labels[count]
            labels[count].unextended = 0
        else:
            slot += 1
    if count == len(labels):
        # Out of room: the new label and the one nearest in cost merge into one that dominates both.
        slot = 0
        for other in range(count):
            if abs(labels[other].cost - cost) < abs(labels[slot].cost - cost):
                slot = other
        old = labels[slot]
        cost, latest, load = min(cost, old.cost), max(latest, old.latest), min(load, old.load)
        memory &= old.memory
    new = labels[slot]
    new.cost, new.latest, new.load, new.memory, new.unextended = cost, latest, load, memory, 1
    return max(count, slot + 1)


@inner_kernel
def can_complete(found: Completions, node: int, start: float, spare_load: float, served: int, below: float) -> bool:
    """Whether some label at the node costs less than `below`, and fits a prefix that starts service there then."""
    for slot in range(found.sizes[node]):
        label = found.labels[node, slot]
        if label.cost >= below:
            return False
        if label.latest >= start and label.memory & served == 0 and label.load <= spare_load:
            return True
    return False
