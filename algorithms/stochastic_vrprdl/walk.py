"""Depth-first search over real routes for those whose reduced cost is below a threshold.

No route dominates another here: arriving earlier can mean serving a customer whom it was cheaper to skip. So the search
prunes by bounds alone: the prefix's arc floors and missed customers, plus a completion bound for the rest.
"""

from typing import Any, NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.kernel import halted, inner_kernel, kernel
from ..vrprdl.insertion import RouteRules
from .completion import Completions, can_complete
from .days import RESCHEDULE_NEXT, Days, Scratch
from .recourse import mean_cost

# A prefix. `floor` is its reduced cost with arc floors, `exact` the same with the distance paid, and `missed` what its
# missed customers add to `floor`. `served` is a bit set, and `tried` counts the successors that have had their turn.
STEP = np.dtype(
    [(name, "f8") for name in ("start", "load", "floor", "exact", "paid", "missed")]
    + [("served", "i8"), ("tried", "i8")]
)


class Goal(NamedTuple):
    """The prices of one search, and the bounds that go with them."""

    weight: float
    prize: Floats  # by arc
    floor: Floats  # by arc: weight × arc floor − prize
    alone: Floats  # by node: weight × its floor
    successors: Integers  # by node, most promising first, and ended by 0
    promise: Floats  # for each successor: the arc's floor and the successor's cheapest completion
    own_bit: Integers
    subset_penalty: Floats
    subset_members: Flags  # by node and cut
    subset_memory: Flags


class Trail(NamedTuple):
    """Where the search stands, so that it can hand over its finds and go on. Step d follows route[:d]."""

    route: Integers
    steps: Any
    half_full: Flags  # by step and subset-row cut
    visited: Flags
    position: Integers  # one number: the depth, or −1 once the search is complete


class Finds(NamedTuple):
    routes: Integers  # padded with zeros
    cost: Floats
    reduced_cost: Floats


def new_trail(customers: int, cuts: int) -> Trail:
    steps, half_full = np.zeros(customers + 2, STEP), np.zeros((customers + 2, cuts), np.bool_)
    return Trail(
        np.zeros(customers + 1, np.int64), steps, half_full, np.zeros(customers, np.bool_), np.zeros(1, np.int64)
    )


@kernel
def walk(
    rules: RouteRules,
    days: Days,
    prefix_days: Days,
    goal: Goal,
    ways_home: Completions,
    trail: Trail,
    finds: Finds,
    scratch: Scratch,
    threshold: float,
    patience: int,
) -> tuple[int, int]:
    """Search on until `finds` is full or `patience` prefixes have been played. Returns the counts of both."""
    route, depth, found, played = trail.route, trail.position[0], 0, 0
    while depth >= 0 and found < len(finds.cost) and played < patience and not halted(scratch.halt):
        here, step, longer = route[depth - 1] if depth else 0, trail.steps[depth], trail.steps[depth + 1]
        stop, room = goal.successors[here, step.tried], threshold - step.floor - step.missed
        if stop == 0 or goal.promise[here, step.tried] >= room:
            if depth:
                trail.visited[rules.customer[here]] = False
            depth -= 1
            continue
        step.tried += 1
        start, load = max(step.start + rules.duration[here, stop], rules.opens[stop]), step.load + rules.demand[stop]
        if trail.visited[rules.customer[stop]] or start > rules.closes[stop] or load > rules.capacity:
            continue
        if not can_complete(
            ways_home, stop, start, rules.capacity - step.load, step.served, room - goal.floor[here, stop]
        ):
            continue
        played += 1
        route[depth] = stop
        fine = _subset_penalties(goal, trail.half_full, depth, stop)
        longer.floor = step.floor + goal.floor[here, stop] + fine
        longer.missed = step.missed + goal.alone[stop]
        if goal.weight > 0 and days.rule <= RESCHEDULE_NEXT:
            rest = min(goal.promise[stop, 0], goal.floor[stop, 0])
            budget = (threshold - longer.floor - rest) / goal.weight
            longer.missed = goal.weight * mean_cost(prefix_days, route, depth + 1, scratch, budget)
            if longer.missed == np.inf:
                continue
        longer.paid = step.paid + rules.paid[here, stop]
        longer.exact = step.exact + goal.weight * rules.paid[here, stop] - goal.prize[here, stop] + fine
        longer.start, longer.load, longer.served, longer.tried = start, load, step.served | goal.own_bit[stop], 0
        trail.visited[rules.customer[stop]] = True
        depth += 1
        on_time = start + rules.duration[stop, 0] <= rules.closes[0]
        if on_time and longer.floor + longer.missed + goal.floor[stop, 0] < threshold:
            exact = longer.exact + goal.weight * rules.paid[stop, 0] - goal.prize[stop, 0]
            budget = (threshold - exact) / goal.weight if goal.weight > 0 else np.inf
            recourse = mean_cost(days, route, depth, scratch, budget)
            if recourse < np.inf:
                for index in range(len(route)):
                    finds.routes[found, index] = route[index] if index < depth else 0
                finds.cost[found] = longer.paid + rules.paid[stop, 0] + recourse
                finds.reduced_cost[found] = exact + goal.weight * recourse
                found += 1
    trail.position[0] = depth
    return found, played


@inner_kernel
def _subset_penalties(goal: Goal, half_full: Flags, depth: int, stop: int) -> float:
    fine = 0.0
    for cut in range(len(goal.subset_penalty)):
        before, member = half_full[depth, cut] & goal.subset_memory[stop, cut], goal.subset_members[stop, cut]
        half_full[depth + 1, cut] = before != member
        fine += goal.subset_penalty[cut] * (before & member)
    return fine
