"""One level of the tree of prefixes: drop the dominated ones, append each customer to the others, and bound.

A child's lower bound is the exact expected cost of its prefix, plus the best of three bounds on the rest of the tour:

1. the table of `completion.py`, averaged over who is the last present customer;
2. the table of `timed_completion.py`, averaged also over when that customer is served;
3. for each remaining customer, its least expected distance, and its lateness if reached by the quickest path.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...instances.fields import Floats, Integers
from ..engines.kernel import Halt, halted, inline_kernel, kernel
from .completion import Layer
from .data import Data
from .dominance import POINTS, RIVALS, Rivals, admit
from .recursion import Prefix, excess, follow
from .sets import copy_toggled, find
from .timed_completion import Curves, Grid, timed_rest


class Nodes(NamedTuple):
    """Prefixes of one length. An order lists the prefix and then the other customers."""

    orders: NDArray[np.int32]
    sets: Integers
    bounds: Floats


class Pruning(NamedTuple):
    cutoff: float
    approaches: Floats  # see `least_approaches`
    layer: Layer  # of the children's sets
    tabulated: bool  # whether that layer exists
    grid: Grid
    curves: Curves  # of the same layer; empty until they are tabulated
    dominance: bool


@kernel
def branch(
    data: Data,
    prefix: Prefix,
    rivals: Rivals,
    pruning: Pruning,
    parents: Nodes,
    depth: int,
    children: Nodes,
    halt: Halt,
) -> tuple[int, int]:
    """Fill in the children of parents that are sorted by set. Returns their number, and a count of the work done."""
    size, count, work = parents.orders.shape[1], 0, 0
    rows = np.zeros(size + 1, np.int64)  # where the set with each further customer is in the layer
    for parent in range(len(parents.bounds)):
        order = parents.orders[parent]
        if halted(halt):
            break
        if parent == 0 or find(parents.sets[parent - 1 : parent], parents.sets, parent) < 0:
            rivals.used[RIVALS], rivals.used[POINTS] = 0, 0
            for position in range(depth, size if pruning.tabulated else depth):
                copy_toggled(parents.sets, parent, order[position], children.sets, count)
                rows[order[position]] = find(pruning.layer.sets, children.sets, count)
        if parents.bounds[parent] >= pruning.cutoff:
            continue
        follow(data, prefix, order, depth, np.inf)
        work += prefix.free[depth] + size * (depth + rivals.used[RIVALS])
        if pruning.dominance and not admit(data, prefix, depth, rivals):
            continue
        for position in range(depth, size):
            added = order[position]
            if rows[added] < 0:
                continue
            bound = max(parents.bounds[parent], _child_bound(data, prefix, pruning, depth, added, rows[added]))
            if bound < pruning.cutoff:
                for place in range(size):
                    children.orders[count, place] = order[place]
                children.orders[count, depth], children.orders[count, position] = added, order[depth]
                copy_toggled(parents.sets, parent, added, children.sets, count)
                children.bounds[count] = bound
                count += 1
    return count, work


@inline_kernel
def _child_bound(data: Data, prefix: Prefix, pruning: Pruning, depth: int, added: int, row: int) -> float:
    """The exact cost of the longer prefix, plus the best of the bounds on the rest."""
    times, chances = prefix.times, prefix.chances
    present, begin, end = data.probability[added], prefix.begin[depth, added], prefix.end[depth, added]
    late = data.lateness_cost * excess(times, chances, begin, end, data.closes[added])
    cost = prefix.distance[depth] + prefix.lateness[depth] + present * (prefix.approach[depth, added] + late)
    if depth + 1 == len(prefix.order):
        return float(cost + (1 - present) * prefix.approach[depth, 0] + present * data.distance[added, 0])
    by_table = cost + _tabulated_rest(data, prefix, pruning.layer.rest, depth, added, row) if pruning.tabulated else 0.0
    if by_table < pruning.cutoff and len(pruning.curves):
        by_table = max(by_table, cost + timed_rest(data, prefix, pruning.grid, pruning.curves, depth, added, row))
    if by_table >= pruning.cutoff:
        return float(by_table)
    # The third bound. Unlike the first table, it sees the delay that this prefix has built up.
    for position in range(depth, len(prefix.order)):
        later = prefix.order[position]
        if later != added:
            late = excess(times, chances, begin, end, data.closes[later] - data.quickest[added, later])
            overdue = (1 - present) * prefix.overdue[depth, later] + present * late
            cost += pruning.approaches[later] + data.probability[later] * data.lateness_cost * overdue
    return float(max(cost, by_table))


@inline_kernel
def _tabulated_rest(data: Data, prefix: Prefix, rest: Floats, depth: int, added: int, row: int) -> float:
    """The table's bound, averaged over who is the last present customer."""
    total, chance = data.probability[added] * rest[row, added], 1 - data.probability[added]
    for position in range(depth - 1, -1, -1):
        here = prefix.order[position]
        total += chance * data.probability[here] * rest[row, here]
        chance *= 1 - data.probability[here]
    return float(total + chance * rest[row, 0])
