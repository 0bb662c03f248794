"""Completion bounds: for each node, the least reduced cost of a way from it to the depot, in a relaxation.

The relaxation is deterministic. It keeps the plan's own windows, pays floors for the recourse, and lets a way return to
a customer once it has left that customer's neighbourhood (the ng-routes of Baldacci, Mingozzi and Roberti).
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ...models.stops import Stops
from ..engines.kernel import Halt, Records, halted, inner_kernel, kernel
from ..vrprdl.data import RouteRules

# A way home from a node: its cost, the latest start there, its load, and the customers that it remembers serving.
LABEL = np.dtype([("cost", "f8"), ("latest", "f8"), ("load", "f8"), ("memory", "i8"), ("fresh", "i8")])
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
    # Round k adds the ways with k stops. A route has no more stops than there are customers, so cycles of negative
    # cost that take no time still end.
    for _ in range(int(rules.customer.max()) + 1):
        nodes, slots = np.nonzero(found.labels["fresh"][:, : found.sizes.max()])
        if len(nodes) == 0:
            break
        fresh = found.labels[nodes, slots]
        found.labels["fresh"][nodes, slots] = 0
        order = np.argsort(fresh["cost"], kind="stable")
        _extend(rules, earliest, arc_cost, node_cost, memory, nodes[order], fresh[order], found, halt)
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
    fresh: Records,
    found: Completions,
    halt: Halt,
) -> None:
    for before in range(1, len(earliest)):
        labels, count = found.labels[before], found.sizes[before]
        for index in range(len(nodes)):
            node, label = nodes[index], fresh[index]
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
    """A label that is no dearer, earlier or heavier than another, and remembers no more, fits wherever that does."""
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
            labels[count].fresh = 0
        else:
            slot += 1
    if count == len(labels):
        # Out of room: the new label and the one nearest in cost become one that is as good as both.
        slot = 0
        for other in range(count):
            if abs(labels[other].cost - cost) < abs(labels[slot].cost - cost):
                slot = other
        old = labels[slot]
        cost, latest, load = min(cost, old.cost), max(latest, old.latest), min(load, old.load)
        memory &= old.memory
    new = labels[slot]
    new.cost, new.latest, new.load, new.memory, new.fresh = cost, latest, load, memory, 1
    return max(count, slot + 1)


@inner_kernel
def can_complete(found: Completions, node: int, start: float, spare_load: float, served: int, below: float) -> bool:
    """Whether a way home might follow a prefix that starts service at the node then, and cost less than `below`."""
    for slot in range(found.sizes[node]):
        label = found.labels[node, slot]
        if label.cost >= below:
            return False
        if label.latest >= start and label.memory & served == 0 and label.load <= spare_load:
            return True
    return False
