"""Dominance: when one order of a set of customers is no worse than another, however the tour goes on.

Let j be the first present customer after the prefix. What the day costs from there depends on the prefix only through
the distance to j and the time T at which j is served. On any day, the lateness of each later customer is a constant
plus (T − limit)⁺, for some limit. So the rest costs more after prefix A than after prefix B by at most

    loss(j) = the difference in distance to j and in lateness cost at j
              + lateness cost × expected later customers × max over limits of (E(T_A − limit)⁺ − E(T_B − limit)⁺).

The continuation decides only how likely each j is to be first, and the worst one for A lists them by falling loss. A
dominates B if it is cheaper so far by at least that expected loss.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import inline_kernel, kernel
from .data import NEVER, Data
from .recursion import Prefix, excess

RIVALS, POINTS = range(2)  # what `Rivals.used` counts
_MOST_RIVALS = 512  # further prefixes of one set are still searched, but not compared against
_MOST_POINTS = 2**22
_TIE = 1e-12  # relative; without it, rounding would keep both of two equal prefixes


class Rivals(NamedTuple):
    """The undominated prefixes of one set. Matrices are indexed by [rival, customer], as in `Prefix`."""

    used: Integers
    cost: Floats
    entry: Floats  # distance and lateness cost of serving the customer next
    mean: Floats  # of the wait between the opening of its window and the start of service
    begin: Integers
    end: Integers
    times: Integers
    chances: Floats
    delay_cost: Floats  # by customer: the most that a delay of one unit there costs at later customers
    loss: Floats  # work space


def new_rivals(size: int) -> Rivals:
    shape = _MOST_RIVALS + 1, size
    return Rivals(
        used=np.zeros(2, np.int64),
        cost=np.zeros(shape[0]),
        entry=np.zeros(shape),
        mean=np.zeros(shape),
        begin=np.zeros(shape, np.int64),
        end=np.zeros(shape, np.int64),
        times=np.empty(_MOST_POINTS, np.int64),
        chances=np.empty(_MOST_POINTS),
        delay_cost=np.zeros(size),
        loss=np.zeros(size),
    )


@kernel
def admit(data: Data, prefix: Prefix, depth: int, rivals: Rivals) -> bool:
    """Whether no rival dominates the prefix. It then becomes a rival itself, if there is room."""
    new = rivals.used[RIVALS]
    _summarise(data, prefix, depth, rivals, new)
    for rival in range(new):
        lead = rivals.cost[new] * (1 + _TIE) - rivals.cost[rival]
        if _quick_loss(data, prefix, depth, rivals, rival, new) > lead:
            continue
        if _greatest_loss(data, prefix, depth, rivals, rival, new) <= lead:
            return False
    free = rivals.used[POINTS]
    for position in range(depth, len(prefix.order)):
        later = prefix.order[position]
        begin, end = prefix.begin[depth, later], prefix.end[depth, later]
        if new == _MOST_RIVALS or free + end - begin > len(rivals.times):
            return True
        rivals.begin[new, later], rivals.end[new, later] = free, free + end - begin
        for point in range(begin, end):
            rivals.times[free], rivals.chances[free] = prefix.times[point], prefix.chances[point]
            free += 1
    rivals.used[RIVALS], rivals.used[POINTS] = new + 1, free
    return True


@inline_kernel
def _summarise(data: Data, prefix: Prefix, depth: int, rivals: Rivals, new: int) -> None:
    times, chances = prefix.times, prefix.chances
    nobody, deadlines = 1.0, 0.0
    for position in range(depth, len(prefix.order)):
        later = prefix.order[position]
        begin, end = prefix.begin[depth, later], prefix.end[depth, later]
        late = excess(times, chances, begin, end, data.closes[later])
        rivals.entry[new, later] = prefix.approach[depth, later] + data.lateness_cost * late
        rivals.mean[new, later] = excess(times, chances, begin, end, data.opens[later])
        nobody *= 1 - data.probability[later]
        deadlines += data.probability[later] * (data.closes[later] < NEVER)
    for position in range(depth, len(prefix.order)):
        later = prefix.order[position]
        rivals.delay_cost[later] = data.lateness_cost * (
            deadlines - data.probability[later] * (data.closes[later] < NEVER)
        )
    # The drive home on days when nobody else is present is the same for every continuation.
    rivals.cost[new] = prefix.distance[depth] + prefix.lateness[depth] + nobody * prefix.approach[depth, 0]


@inline_kernel
def _quick_loss(data: Data, prefix: Prefix, depth: int, rivals: Rivals, rival: int, new: int) -> float:
    """A cheap lower bound on `_greatest_loss`: it takes one continuation and one limit instead of the worst."""
    total, chance = 0.0, 1.0
    for position in range(depth, len(prefix.order)):
        later = prefix.order[position]
        delay = max(0.0, rivals.mean[rival, later] - rivals.mean[new, later])
        loss = rivals.entry[rival, later] - rivals.entry[new, later] + rivals.delay_cost[later] * delay
        total += chance * data.probability[later] * loss
        chance *= 1 - data.probability[later]
    return total


@inline_kernel
def _greatest_loss(data: Data, prefix: Prefix, depth: int, rivals: Rivals, rival: int, new: int) -> float:
    """The expected loss of the rival against the new prefix, under the continuation that is worst for the rival."""
    order, loss = prefix.order, rivals.loss
    for position in range(depth, len(order)):
        later = order[position]
        delay = _greatest_delay(rivals, rival, prefix, depth, later)
        loss[position] = rivals.entry[rival, later] - rivals.entry[new, later] + rivals.delay_cost[later] * delay
    total, chance = 0.0, 1.0
    for _ in range(depth, len(order)):
        worst = depth
        for position in range(depth + 1, len(order)):
            if loss[position] > loss[worst]:
                worst = position
        total += chance * data.probability[order[worst]] * loss[worst]
        chance *= 1 - data.probability[order[worst]]
        loss[worst] = -np.inf
        if chance == 0:
            break
    return total


@inline_kernel
def _greatest_delay(rivals: Rivals, rival: int, prefix: Prefix, depth: int, customer: int) -> float:
    """The most by which the rival's expected excess over a limit passes the prefix's.

    That difference is linear in the limit between the points of the two distributions, and constant beyond them.
    """
    theirs, their_first = rivals.end[rival, customer] - 1, rivals.begin[rival, customer]
    ours, our_first = prefix.end[depth, customer] - 1, prefix.begin[depth, customer]
    greatest, difference, slope, limit = 0.0, 0.0, 0.0, 0
    while theirs >= their_first or ours >= our_first:
        if ours < our_first or (theirs >= their_first and rivals.times[theirs] >= prefix.times[ours]):
            time, chance = rivals.times[theirs], rivals.chances[theirs]
            theirs -= 1
        else:
            time, chance = prefix.times[ours], -prefix.chances[ours]
            ours -= 1
        difference += slope * (limit - time)
        greatest = max(greatest, difference)
        slope, limit = slope + chance, time
    return greatest
