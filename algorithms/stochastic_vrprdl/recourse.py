"""The recourse cost of a route under each rule, compiled.

    expected recourse = mean over the days of  (penalties + overtime cost + charged distance)

No term is negative, so a sum over the days can stop as soon as it passes a budget. Three rules decide one stop at a
time, in `take_step`; the three that search are in `best_rules.py`.
"""

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import inner_kernel, kernel
from .best_rules import clearly_below, replan, reschedule_best, skip_best
from .data import (
    NONE,
    RESCHEDULE_BEST,
    RESCHEDULE_NEXT,
    SKIP_BEST,
    SKIP_NEXT,
    Days,
    Workspace,
    homeward_cost,
    leave_time,
)


@inner_kernel
def mean_cost(days: Days, route: Integers, length: int, space: Workspace, budget: float) -> float:
    """The mean over all days for the route's first `length` stops, or infinity as soon as it exceeds `budget`."""
    count: int = days.time.shape[2]
    total = 0.0
    for day in range(count):
        total += _day_cost(days, day, route, length, space)
        if total > budget * count:
            return np.inf
    return total / count


@kernel
def add_daily_costs(days: Days, route: Integers, space: Workspace, totals: Floats) -> None:
    for day in range(len(totals)):
        totals[day] += _day_cost(days, day, route, len(route), space)


@inner_kernel
def _day_cost(days: Days, day: int, route: Integers, length: int, space: Workspace) -> float:
    if stepwise(days):
        return _step_by_step(days, day, route, length)
    if days.rule == SKIP_BEST:
        return skip_best(days, day, route, length, space)[0]
    cost = reschedule_best(days, day, route, length, space)
    return cost if days.rule == RESCHEDULE_BEST else replan(days, day, route, length, space, cost)


@inner_kernel
def stepwise(days: Days) -> bool:
    """Whether the rule decides one stop at a time."""
    return days.rule <= SKIP_NEXT or days.rule == RESCHEDULE_NEXT


@inner_kernel
def take_step(days: Days, day: int, here: int, clock: float, stop: int, following: int) -> tuple[int, float, bool]:
    """Where and when the vehicle is free after a stepwise rule has dealt with the stop, and whether it served."""
    leaves = leave_time(days, day, here, clock, stop)
    if leaves == np.inf and days.rule == RESCHEDULE_NEXT:
        stop, leaves = _nearest_alternative(days, day, here, clock, stop, following)
    if leaves < np.inf:
        return stop, leaves, True
    if days.rule == NONE:
        return stop, clock + days.time[here, stop, day], False
    return here, clock, False


@inner_kernel
def _step_by_step(days: Days, day: int, route: Integers, length: int) -> float:
    here, clock, cost = 0, 0.0, 0.0
    for position in range(length):
        following = route[position + 1] if position + 1 < length else 0
        there, clock, served = take_step(days, day, here, clock, route[position], following)
        cost += days.charged[here, there] + (0.0 if served else days.penalty[route[position]])
        here = there
    return cost + homeward_cost(days, day, here, clock)


@inner_kernel
def _nearest_alternative(days: Days, day: int, here: int, clock: float, stop: int, following: int) -> tuple[int, float]:
    chosen, leaves, least = stop, np.inf, np.inf
    for other in range(days.siblings[stop, 0], days.siblings[stop, 1]):
        done = leave_time(days, day, here, clock, other)
        if done < np.inf:
            detour = days.time[here, other, day] + days.time[other, following, day]
            if clearly_below(detour, least):
                chosen, leaves, least = other, done, detour
    return chosen, leaves
