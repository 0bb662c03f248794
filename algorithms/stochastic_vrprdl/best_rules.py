"""The recourse rules that search: `skip-best`, `reschedule-best` and `optimal`.

On one day, a trip costs its charged distance, its overtime, and the penalties of the customers that it misses.

- `skip_best` minimises that over the subsequences of the planned route, depth first with dominance.
- `reschedule_best` then inserts each skipped customer, at any of its stops, where that adds the least time.
- `replan` minimises it over all orders and stops of the route's customers, by branch-and-bound.

A search that is halted returns too high a cost.
"""

import numpy as np

from ...instances.fields import TOLERANCE, Integers
from ..engines.kernel import halted, inner_kernel
from .data import Days, Workspace, homeward_cost, leave_time


@inner_kernel
def clearly_below(value: float, other: float) -> bool:
    """Closer values are tied: sums of the same terms may differ in their last digits."""
    return value + TOLERANCE + 1e-14 * abs(value) < other


@inner_kernel
def skip_best(days: Days, day: int, route: Integers, length: int, space: Workspace) -> tuple[float, int]:
    """The least cost of a subsequence, and how many stops it has. They are left in `space.trip`.

    The search tries serving before skipping, so of two equally long subsequences it meets the earlier one first.
    """
    clock, cost, stop_at, cursor = space.numbers[0], space.numbers[1], space.indices[0], space.indices[1]
    # One partial trip is remembered for each position. It dominates those found later that leave that stop no
    # sooner, have cost no less, and have served no more stops.
    seen_clock, seen_cost, seen_depth = space.numbers[2], space.numbers[3], space.indices[2]
    for position in range(length):
        seen_cost[position] = np.inf
    least, served, depth = np.inf, 0, 0
    clock[0], cost[0], stop_at[0], cursor[0] = 0.0, 0.0, 0, 0
    while depth >= 0 and not halted(space.halt):
        here, position = stop_at[depth], cursor[depth]
        if clearly_below(least, cost[depth]):
            depth -= 1
        elif position == length:
            total = cost[depth] + homeward_cost(days, day, here, clock[depth])
            if clearly_below(total, least) or (depth > served and not clearly_below(least, total)):
                least, served = total, depth
                for index in range(depth):
                    space.trip[index] = stop_at[index + 1]
            depth = -1 if least == 0 and served == length else depth - 1
        else:
            stop = route[position]
            leaves, paid = leave_time(days, day, here, clock[depth], stop), cost[depth] + days.charged[here, stop]
            cursor[depth] += 1
            cost[depth] += days.penalty[stop]  # the later branches from this depth skip this stop
            beaten = seen_cost[position] <= paid and seen_clock[position] <= leaves and seen_depth[position] >= depth
            if leaves < np.inf and not beaten:
                if paid <= seen_cost[position]:
                    seen_clock[position], seen_cost[position], seen_depth[position] = leaves, paid, depth
                depth += 1
                clock[depth], cost[depth], stop_at[depth], cursor[depth] = leaves, paid, stop, position + 1
    return least, served


@inner_kernel
def reschedule_best(days: Days, day: int, route: Integers, length: int, space: Workspace) -> float:
    cost, served = skip_best(days, day, route, length, space)
    if served == length:
        return cost
    trip, cost = space.trip, 0.0
    for stop in route[:length]:
        skipped = True
        for index in range(served):
            skipped &= trip[index] != stop
        if skipped:
            if _reinsert(days, day, trip, served, stop):
                served += 1
            else:
                cost += days.penalty[stop]
    here, clock = 0, 0.0
    for stop in trip[:served]:
        cost += days.charged[here, stop]
        here, clock = stop, leave_time(days, day, here, clock, stop)
    return cost + homeward_cost(days, day, here, clock)


@inner_kernel
def _reinsert(days: Days, day: int, trip: Integers, served: int, skipped: int) -> bool:
    """Put the skipped stop's customer where it adds the least time, if all visits can stay possible."""
    least, chosen, place = np.inf, 0, 0
    here, clock = 0, 0.0
    for position in range(served + 1):
        following = trip[position] if position < served else 0
        for stop in range(days.siblings[skipped, 0], days.siblings[skipped, 1]):
            last, leaves = stop, leave_time(days, day, here, clock, stop)
            index = position
            while index < served and leaves < np.inf:
                last, leaves = trip[index], leave_time(days, day, last, leaves, trip[index])
                index += 1
            if leaves < np.inf:
                detour = days.time[here, stop, day] + days.time[stop, following, day]
                added = detour - days.time[here, following, day]
                if clearly_below(added, least):
                    least, chosen, place = added, stop, position
        here, clock = following, leave_time(days, day, here, clock, following)
    if chosen:
        for index in range(served, place, -1):
            trip[index] = trip[index - 1]
        trip[place] = chosen
    return chosen > 0


@inner_kernel
def replan(days: Days, day: int, route: Integers, length: int, space: Workspace, least: float) -> float:
    """The cost of the best trip to any of the route's customers, or `least` if none is cheaper. Depth-first search."""
    clock, driven, entry = space.numbers[0], space.numbers[1], space.numbers[4]
    stop_at, position_at, done = space.indices[0], space.indices[1], space.indices[2]
    if least == 0:
        return least
    for position in range(length):
        done[position], entry[position] = 0, _cheapest_entry(days, route, length, position)
    clock[0], driven[0], stop_at[0] = 0.0, 0.0, 0
    depth, position, stop = 0, 0, 0  # the next visit to try; stop 0: the trip has just grown; −1: a new position
    while not halted(space.halt):
        if stop == 0:
            going_home, lower_bound = (
                driven[depth] + homeward_cost(days, day, stop_at[depth], clock[depth]),
                driven[depth],
            )
            for index in range(length):
                if not done[index]:
                    penalty = days.penalty[route[index]]
                    going_home += penalty
                    # A remaining customer costs its penalty or, if a window is still open, an arc that enters it.
                    lower_bound += (
                        min(penalty, entry[index]) if _open(days, day, route[index], clock[depth]) else penalty
                    )
            least = min(least, going_home)
            position = 0 if lower_bound < least else length
        if position == length:
            if depth == 0:
                break
            position, stop = position_at[depth], stop_at[depth] + 1
            done[position] = 0
            depth -= 1
        if stop <= 0:
            stop = days.siblings[route[position], 0]
        if done[position] or stop == days.siblings[route[position], 1]:
            position, stop = position + 1, -1
            continue
        leaves = leave_time(days, day, stop_at[depth], clock[depth], stop)
        if leaves < np.inf:
            depth += 1
            clock[depth], driven[depth] = leaves, driven[depth - 1] + days.charged[stop_at[depth - 1], stop]
            stop_at[depth], position_at[depth], done[position], stop = stop, position, 1, 0
        else:
            stop += 1
    return least


@inner_kernel
def _cheapest_entry(days: Days, route: Integers, length: int, position: int) -> float:
    cheapest = np.inf
    for stop in range(days.siblings[route[position], 0], days.siblings[route[position], 1]):
        cheapest = min(cheapest, days.charged[0, stop])
        for other in range(length):
            if other != position:
                for origin in range(days.siblings[route[other], 0], days.siblings[route[other], 1]):
                    cheapest = min(cheapest, days.charged[origin, stop])
    return cheapest


@inner_kernel
def _open(days: Days, day: int, planned: int, clock: float) -> bool:
    still_open = False
    for stop in range(days.siblings[planned, 0], days.siblings[planned, 1]):
        still_open |= max(clock, days.opens[stop, day]) <= days.closes[stop, day]
    return still_open
