"""The expected cost of a tour, by a recursion on arrival times that appends one customer at a time.

After a prefix of the tour, let T_j be the random time at which the service of a later customer j would start, if j were
the next one present, and D_j the expected distance driven to it. Appending k, who is present with probability p, gives

    T_j ← max(T_k + duration_kj, opens_j) with probability p, and T_j otherwise
    D_j ← p·d_kj + (1 − p)·D_j

and adds p·(D_k + lateness cost × E(T_k − closes_k)⁺) to the cost. A distribution is a sorted list of times with their
chances. The state at every depth is kept, so tours that begin alike share the work.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import inline_kernel, kernel
from .data import Data, Order

_MOST_POINTS = 2**25


class Prefix(NamedTuple):
    """The state after each number of customers of `order`. Matrices are indexed by [depth, customer]."""

    order: Order
    known: Integers  # one entry: the depth up to which the state is that of `order`
    distance: Floats  # expected, up to the last present customer of the prefix
    lateness: Floats  # its expected cost within the prefix
    approach: Floats  # the expected distance from the last present customer
    overdue: Floats  # a lower bound on a customer's expected lateness if present, wherever it comes later
    begin: Integers  # a distribution is times[begin:end], ascending, with chances[begin:end]
    end: Integers
    free: Integers  # by depth: the first unused entry of `times` and `chances`
    times: Integers
    chances: Floats


def new_prefix(data: Data, most_times: int) -> Prefix:
    """The empty prefix, with room for distributions of `most_times` points."""
    size = len(data.probability)
    room = min(_MOST_POINTS, size * (size + 1) * (most_times + 1))
    prefix = Prefix(
        order=np.arange(1, size, dtype=np.int32),
        known=np.zeros(1, np.int64),
        distance=np.zeros(size),
        lateness=np.zeros(size),
        approach=np.zeros((size, size)),
        overdue=np.zeros((size, size)),
        begin=np.zeros((size, size), np.int64),
        end=np.zeros((size, size), np.int64),
        free=np.full(size, size, np.int64),
        times=np.empty(room, np.int64),
        chances=np.empty(room),
    )
    prefix.approach[0] = data.distance[0]
    prefix.overdue[0] = np.maximum(data.quickest[0] - data.closes, 0)
    prefix.begin[0], prefix.end[0] = np.arange(size), np.arange(size) + 1
    prefix.times[:size], prefix.chances[:size] = np.maximum(data.duration[0], data.opens), 1.0
    return prefix


@inline_kernel
def excess(times: Integers, chances: Floats, begin: int, end: int, limit: int) -> float:
    """E(T − limit)⁺, for the distribution of T that is stored from `begin` to `end`."""
    total = 0.0
    point = end - 1
    while point >= begin and times[point] > limit:
        total += chances[point] * (times[point] - limit)
        point -= 1
    return total


@kernel
def follow(data: Data, prefix: Prefix, order: Order, depth: int, most_lateness: float) -> bool:
    """Bring the state to the first `depth` customers of an order, unless lateness must cost `most_lateness` or more."""
    shared = 0
    while shared < min(prefix.known[0], depth) and prefix.order[shared] == order[shared]:
        shared += 1
    for position in range(shared, len(order)):
        prefix.order[position] = order[position]
    prefix.known[0] = shared
    for position in range(shared, depth):
        if _append_costs(data, prefix, position) >= most_lateness:
            return False
        _append_times(data, prefix, position)
        prefix.known[0] = position + 1
    return True


@inline_kernel
def _append_costs(data: Data, prefix: Prefix, depth: int) -> float:
    """Append the customer at this depth to the costs. Returns a bound on the lateness cost of the whole tour."""
    times, chances, overdue, approach = prefix.times, prefix.chances, prefix.overdue, prefix.approach
    added = prefix.order[depth]
    present, begin, end = data.probability[added], prefix.begin[depth, added], prefix.end[depth, added]
    late = excess(times, chances, begin, end, data.closes[added])
    prefix.distance[depth + 1] = prefix.distance[depth] + present * approach[depth, added]
    prefix.lateness[depth + 1] = prefix.lateness[depth] + present * data.lateness_cost * late
    approach[depth + 1, 0] = (1 - present) * approach[depth, 0] + present * data.distance[added, 0]
    to_come = 0.0
    for position in range(depth + 1, len(prefix.order)):
        later = prefix.order[position]
        approach[depth + 1, later] = (1 - present) * approach[depth, later] + present * data.distance[added, later]
        # Nobody is reached sooner than by the quickest path from the last present customer of the prefix.
        late = excess(times, chances, begin, end, data.closes[later] - data.quickest[added, later])
        overdue[depth + 1, later] = (1 - present) * overdue[depth, later] + present * late
        to_come += data.probability[later] * overdue[depth + 1, later]
    return float(prefix.lateness[depth + 1] + data.lateness_cost * to_come)


@inline_kernel
def _append_times(data: Data, prefix: Prefix, depth: int) -> None:
    """Append the customer at this depth to the distributions of all later ones."""
    times, chances = prefix.times, prefix.chances
    added, free = prefix.order[depth], prefix.free[depth]
    present, begin, end = data.probability[added], prefix.begin[depth, added], prefix.end[depth, added]
    for position in range(depth + 1, len(prefix.order)):
        later = prefix.order[position]
        first, last = prefix.begin[depth, later], prefix.end[depth, later]
        duration, opens = data.duration[added, later], data.opens[later]
        always_waits = times[last - 1] == opens and times[end - 1] + duration <= opens
        if present > 0 and not always_waits:
            if free + (last - first) + (end - begin) > len(times):
                raise MemoryError
            skipped = first if present < 1 else last
            first, last = free, _mix(times, chances, skipped, last, begin, end, duration, opens, present, free)
            free = last
        prefix.begin[depth + 1, later], prefix.end[depth + 1, later] = first, last
    prefix.free[depth + 1] = free


@kernel
def _mix(
    times: Integers,
    chances: Floats,
    skipped: int,
    skipped_end: int,
    served: int,
    served_end: int,
    duration: int,
    opens: int,
    present: float,
    free: int,
) -> int:
    """Merge the days on which a customer is skipped with those on which it is served. Returns the end of the result."""
    previous = -1
    while skipped < skipped_end or served < served_end:
        if served == served_end or (skipped < skipped_end and times[skipped] <= times[served] + duration):
            time, chance = times[skipped], (1 - present) * chances[skipped]
            skipped += 1
        else:
            time, chance = max(times[served] + duration, opens), present * chances[served]
            served += 1
        if time == previous:
            chances[free - 1] += chance
        else:
            times[free], chances[free], previous = time, chance, time
            free += 1
    return free


def expected_cost(data: Data, prefix: Prefix, order: Order) -> float:
    """The expected cost of a whole tour."""
    follow(data, prefix, order, len(order), np.inf)
    return float(prefix.distance[-1] + prefix.approach[-1, 0] + prefix.lateness[-1])
