"""Depth-first search over elementary routes, for those whose reduced cost is below a threshold.

No route dominates another here: arriving earlier can mean serving a customer whom it was cheaper to skip. So the search
prunes by bounds alone. Every route that begins with a prefix has

    reduced cost ≥ Σ over the prefix's arcs of (the arc's lower bound − its duals) + subset-row penalties
                   + the expected charges for the prefix's missed customers
                   + the cheapest backward label that fits the prefix

The first two lines rest on `lower_bounds.py`, and the last on `completion.py`.
"""

import numpy as np

from ..engines.kernel import halted, inner_kernel, kernel
from ..vrprdl.data import RouteRules
from .completion import can_complete
from .data import SKIP_BEST, Days, Workspace
from .recourse import mean_cost, stepwise, take_step
from .search_state import Batch, Pricing, Stack


@kernel
def search_routes(
    rules: RouteRules,
    days: Days,
    prefix_days: Days,
    pricing: Pricing,
    stack: Stack,
    batch: Batch,
    space: Workspace,
    most: int,
) -> tuple[int, int]:
    """Search on until `batch` is full or `most` prefixes have been played. Returns the counts of both."""
    depth, found, played = stack.depth[0], 0, 0
    while depth >= 0 and found < len(batch.cost) and played < most and not halted(space.halt):
        if not _next_successor(rules, pricing, stack, depth):
            depth -= 1
            if depth >= 0:
                stack.visited[rules.customer[stack.route[depth]]] = False
            continue
        played += 1
        step = stack.steps[depth + 1]
        step.missed = stack.steps[depth].missed + _newly_missed(prefix_days, pricing, stack, depth, space)
        if step.missed < np.inf:
            stack.visited[rules.customer[stack.route[depth]]] = True
            depth += 1
            found += _close_route(rules, days, pricing, stack, depth, batch, found, space)
    stack.depth[0] = depth
    return found, played


@inner_kernel
def _next_successor(rules: RouteRules, pricing: Pricing, stack: Stack, depth: int) -> bool:
    """Lengthen the prefix by the next stop that is feasible and whose completion bound is low enough, if any."""
    here, step, longer = stack.route[depth - 1] if depth else 0, stack.steps[depth], stack.steps[depth + 1]
    room = pricing.threshold - step.arc_cost - step.missed
    while pricing.successor_bounds[here, step.tried] < room:
        stop = pricing.successors[here, step.tried]
        step.tried += 1
        start, load = max(step.start + rules.duration[here, stop], rules.opens[stop]), step.load + rules.demand[stop]
        if stack.visited[rules.customer[stop]] or start > rules.closes[stop] or load > rules.capacity:
            continue
        spare_load, below = rules.capacity - step.load, room - pricing.arc_cost[here, stop]
        if can_complete(pricing.backward, stop, start, spare_load, step.served, below):
            stack.route[depth], penalty = stop, _subset_penalties(pricing, stack, depth, stop)
            longer.start, longer.load, longer.served, longer.tried = start, load, step.served | pricing.own_bit[stop], 0
            longer.arc_cost = step.arc_cost + pricing.arc_cost[here, stop] + penalty
            longer.prize, longer.paid = (
                step.prize + pricing.prize[here, stop] - penalty,
                step.paid + rules.paid[here, stop],
            )
            return True
    return False


@inner_kernel
def _subset_penalties(pricing: Pricing, stack: Stack, depth: int, stop: int) -> float:
    """A subset-row cut charges every second visit to its members, unless the route has left its memory in between."""
    penalty = 0.0
    for cut in range(len(pricing.subset_penalty)):
        before, member = (
            stack.subset_state[depth, cut] & pricing.subset_memory[stop, cut],
            pricing.subset_members[stop, cut],
        )
        stack.subset_state[depth + 1, cut] = before != member
        penalty += pricing.subset_penalty[cut] * (before & member)
    return penalty


@inner_kernel
def _newly_missed(days: Days, pricing: Pricing, stack: Stack, depth: int, space: Workspace) -> float:
    """What the stop at `depth` adds to the prefix's `missed`, or infinity once that rules the prefix out."""
    stop, missed, count = stack.route[depth], stack.steps[depth].missed, days.time.shape[2]
    if pricing.weight == 0 or not (stepwise(days) or days.rule == SKIP_BEST):
        alone: float = pricing.alone[stop]
        return alone
    room = (
        pricing.threshold
        - stack.steps[depth + 1].arc_cost
        - min(pricing.successor_bounds[stop, 0], pricing.arc_cost[stop, 0])
    )
    if days.rule == SKIP_BEST:
        added: float = pricing.weight * mean_cost(days, stack.route, depth + 1, space, room / pricing.weight) - missed
        return added
    added = 0.0
    for day in range(count):
        # Where the previous customer was served may depend on this stop, so that step is taken only now.
        here, clock = 0, 0.0
        if depth:
            here, clock = stack.here[depth - 1, day], stack.clock[depth - 1, day]
            here, clock, _ = take_step(days, day, here, clock, stack.route[depth - 1], stop)
        stack.here[depth, day], stack.clock[depth, day] = here, clock
        if not take_step(days, day, here, clock, stop, 0)[2]:
            added += pricing.weight * days.penalty[stop] / count
            if missed + added > room:
                return np.inf
    return added


@inner_kernel
def _close_route(
    rules: RouteRules,
    days: Days,
    pricing: Pricing,
    stack: Stack,
    length: int,
    batch: Batch,
    found: int,
    space: Workspace,
) -> bool:
    """Note the prefix as a route of its own, if it is one that is cheap enough."""
    last, step = stack.route[length - 1], stack.steps[length]
    late = step.start + rules.duration[last, 0] > rules.closes[0]
    if late or step.arc_cost + step.missed + pricing.arc_cost[last, 0] >= pricing.threshold:
        return False
    paid, prize = step.paid + rules.paid[last, 0], step.prize + pricing.prize[last, 0]
    budget = (pricing.threshold + prize) / pricing.weight - paid if pricing.weight > 0 else np.inf
    cost = paid + mean_cost(days, stack.route, length, space, budget)
    if cost == np.inf:
        return False
    for index in range(len(stack.route)):
        batch.routes[found, index] = stack.route[index] if index < length else 0
    batch.cost[found], batch.reduced_cost[found] = cost, pricing.weight * cost - prize
    return True
