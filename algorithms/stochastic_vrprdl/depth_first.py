"""Depth-first search over real routes for those whose reduced cost is below a threshold.

No route dominates another here: arriving earlier can mean serving a customer whom it was cheaper to skip. So the search
prunes by bounds alone: the prefix's arc floors and missed customers, plus a completion bound for the rest.
"""

import numpy as np

from ..engines.kernel import halted, inner_kernel, kernel
from ..vrprdl.data import RouteRules
from .completion import can_complete
from .data import SKIP_BEST, Days, Workspace
from .recourse import mean_cost, stepwise, take_step
from .trail import Finds, Goal, Trail


@kernel
def search_routes(
    rules: RouteRules,
    days: Days,
    prefix_days: Days,
    goal: Goal,
    trail: Trail,
    finds: Finds,
    space: Workspace,
    most: int,
) -> tuple[int, int]:
    """Search on until `finds` is full or `most` prefixes have been played. Returns the counts of both."""
    depth, found, played = trail.depth[0], 0, 0
    while depth >= 0 and found < len(finds.cost) and played < most and not halted(space.halt):
        if not _next_successor(rules, goal, trail, depth):
            depth -= 1
            if depth >= 0:
                trail.visited[rules.customer[trail.route[depth]]] = False
            continue
        played += 1
        step = trail.steps[depth + 1]
        step.missed = trail.steps[depth].missed + _newly_missed(prefix_days, goal, trail, depth, space)
        if step.missed < np.inf:
            trail.visited[rules.customer[trail.route[depth]]] = True
            depth += 1
            found += _close_route(rules, days, goal, trail, depth, finds, found, space)
    trail.depth[0] = depth
    return found, played


@inner_kernel
def _next_successor(rules: RouteRules, goal: Goal, trail: Trail, depth: int) -> bool:
    """Lengthen the prefix by the next stop that is feasible and has a way home that is cheap enough, if any."""
    here, step, longer = trail.route[depth - 1] if depth else 0, trail.steps[depth], trail.steps[depth + 1]
    room = goal.threshold - step.floor - step.missed
    while goal.promise[here, step.tried] < room:
        stop = goal.successors[here, step.tried]
        step.tried += 1
        start, load = max(step.start + rules.duration[here, stop], rules.opens[stop]), step.load + rules.demand[stop]
        if trail.visited[rules.customer[stop]] or start > rules.closes[stop] or load > rules.capacity:
            continue
        spare_load, below = rules.capacity - step.load, room - goal.floor[here, stop]
        if can_complete(goal.ways_home, stop, start, spare_load, step.served, below):
            trail.route[depth], penalty = stop, _subset_penalties(goal, trail, depth, stop)
            longer.start, longer.load, longer.served, longer.tried = start, load, step.served | goal.own_bit[stop], 0
            longer.floor = step.floor + goal.floor[here, stop] + penalty
            longer.prize, longer.paid = (
                step.prize + goal.prize[here, stop] - penalty,
                step.paid + rules.paid[here, stop],
            )
            return True
    return False


@inner_kernel
def _subset_penalties(goal: Goal, trail: Trail, depth: int, stop: int) -> float:
    penalty = 0.0
    for cut in range(len(goal.subset_penalty)):
        before, member = trail.half_full[depth, cut] & goal.subset_memory[stop, cut], goal.subset_members[stop, cut]
        trail.half_full[depth + 1, cut] = before != member
        penalty += goal.subset_penalty[cut] * (before & member)
    return penalty


@inner_kernel
def _newly_missed(days: Days, goal: Goal, trail: Trail, depth: int, space: Workspace) -> float:
    """What the stop at `depth` adds to the prefix's `missed`, or infinity once that rules the prefix out."""
    stop, missed, count = trail.route[depth], trail.steps[depth].missed, days.time.shape[2]
    if goal.weight == 0 or not (stepwise(days) or days.rule == SKIP_BEST):
        alone: float = goal.alone[stop]
        return alone
    room = goal.threshold - trail.steps[depth + 1].floor - min(goal.promise[stop, 0], goal.floor[stop, 0])
    if days.rule == SKIP_BEST:
        added: float = goal.weight * mean_cost(days, trail.route, depth + 1, space, room / goal.weight) - missed
        return added
    added = 0.0
    for day in range(count):
        # Where the previous customer was served may depend on this stop, so that step is taken only now.
        here, clock = 0, 0.0
        if depth:
            here, clock = trail.here[depth - 1, day], trail.clock[depth - 1, day]
            here, clock, _ = take_step(days, day, here, clock, trail.route[depth - 1], stop)
        trail.here[depth, day], trail.clock[depth, day] = here, clock
        if not take_step(days, day, here, clock, stop, 0)[2]:
            added += goal.weight * days.penalty[stop] / count
            if missed + added > room:
                return np.inf
    return added


@inner_kernel
def _close_route(
    rules: RouteRules, days: Days, goal: Goal, trail: Trail, length: int, finds: Finds, found: int, space: Workspace
) -> bool:
    """Note the prefix as a route of its own, if it is one that is cheap enough."""
    last, step = trail.route[length - 1], trail.steps[length]
    late = step.start + rules.duration[last, 0] > rules.closes[0]
    if late or step.floor + step.missed + goal.floor[last, 0] >= goal.threshold:
        return False
    paid, prize = step.paid + rules.paid[last, 0], step.prize + goal.prize[last, 0]
    budget = (goal.threshold + prize) / goal.weight - paid if goal.weight > 0 else np.inf
    cost = paid + mean_cost(days, trail.route, length, space, budget)
    if cost == np.inf:
        return False
    for index in range(len(trail.route)):
        finds.routes[found, index] = trail.route[index] if index < length else 0
    finds.cost[found], finds.reduced_cost[found] = cost, goal.weight * cost - prize
    return True
