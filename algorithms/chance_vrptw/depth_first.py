"""Depth-first search over real routes for those whose reduced cost is below a threshold.

No prefix of a route dominates another: under correlation the arcs behind it change the spread of all arcs ahead, and
with periods an early arrival may meet the rush hour. So the search prunes by completion bounds alone: it goes on to a
customer only if the reduced cost so far, plus the arc, plus the completion bound from there, is below the threshold.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Integers
from ..engines.bits import total_of
from ..engines.kernel import ZERO, Halt, Records, halted, inner_kernel, lean_kernel
from .completion import Guide, cheapest_join
from .data import Data, Prefix, new_prefix
from .duals import Duals
from .route_pool import RoutePool, keep
from .route_test import extend

BRANCH = np.dtype([("node", "i8"), ("bound", "f8")])
# `earned` is the prizes less the penalties so far, and `open` the number of branches still to try.
LEVEL = np.dtype([("earned", "f8"), ("open", "i8")])


class Stack(NamedTuple):
    """By depth, but for `visited`."""

    prefix: Prefix
    levels: Records
    branches: Records  # the most promising last
    odd: Integers  # by word: the subset-row cuts with one visit counted
    visited: Flags


def new_stack(data: Data, duals: Duals) -> Stack:
    nodes = len(data.nodes)
    levels, branches = np.zeros(nodes + 1, LEVEL), np.zeros((nodes + 1, nodes), BRANCH)
    odd = np.zeros((nodes + 1, duals.members.shape[1]), np.int64)
    return Stack(new_prefix(data), levels, branches, odd, np.zeros(nodes, np.bool_))


@lean_kernel
def search_routes(
    data: Data,
    guide: Guide,
    stack: Stack,
    pool: RoutePool,
    first: int,
    threshold: float,
    improving: bool,
    patience: int,
    halt: Halt,
) -> tuple[bool, int, float]:
    """Put the routes that begin with customer `first` and are below the threshold into `pool`.

    If `improving`, each route found sets the threshold. Returns whether the search was completed within `patience`
    steps and the room in the pool, the steps taken, and the last threshold.
    """
    prefix, levels, visited, duals = stack.prefix, stack.levels, stack.visited, guide.duals
    for node in range(len(visited)):
        visited[node] = False
    levels[0]["open"], stack.branches[0, 0]["node"], stack.branches[0, 0]["bound"] = 1, first, -np.inf
    depth = steps = ZERO
    while depth >= 0:
        if levels[depth]["open"] == 0 or stack.branches[depth, levels[depth]["open"] - 1]["bound"] >= threshold:
            visited[prefix.stops[depth]["node"]] = False
            depth -= 1
            continue
        if steps >= patience or halted(halt):
            return False, steps, threshold
        steps += 1
        levels[depth]["open"] -= 1
        node = stack.branches[depth, levels[depth]["open"]]["node"]
        if not extend(data, prefix, depth, node):
            continue
        _collect(duals, stack, depth, node)
        depth += 1
        visited[node] = True
        if _branch_out(data, guide, stack, depth, threshold) and extend(data, prefix, depth, ZERO):
            reduced_cost = (
                duals.weight * prefix.stops[depth + 1]["cost"] - levels[depth]["earned"] - duals.prize[node, 0]
            )
            if reduced_cost < threshold:
                if not keep(pool, prefix, depth, visited):
                    return False, steps, threshold
                threshold = reduced_cost if improving else threshold
    return True, steps, threshold


@inner_kernel
def _collect(duals: Duals, stack: Stack, depth: int, node: int) -> None:
    earned = stack.levels[depth]["earned"] + duals.prize[stack.prefix.stops[depth]["node"], node]
    for word in range(stack.odd.shape[1]):
        counted = stack.odd[depth, word] & duals.memory[node, word]
        earned -= total_of(counted & duals.members[node, word], word, duals.penalty)
        stack.odd[depth + 1, word] = counted ^ duals.members[node, word]
    stack.levels[depth + 1]["earned"] = earned


@inner_kernel
def _branch_out(data: Data, guide: Guide, stack: Stack, depth: int, threshold: float) -> bool:
    """List the next customers whose bounds are below the threshold. Returns whether going home now might be too."""
    relaxation, duals, detail, completions = guide
    stop, visited = stack.prefix.stops[depth], stack.visited
    here, clock = stop["node"], stop["start"] - stop["lag"] - relaxation.guard * np.sqrt(stop["variance"])
    so_far = duals.weight * stop["cost"] - stack.levels[depth]["earned"] - duals.time_cost * stop["start"]
    count = 0
    for node in range(1, len(visited)):
        arrival, cost = clock + relaxation.steps[here, node], so_far + duals.arc_cost[here, node]
        if visited[node] or cost == np.inf or arrival > relaxation.latest[here, node]:
            continue
        start, spare = max(arrival, relaxation.opens[node]), detail.capacity - stop["load"] - data.nodes[node]["demand"]
        served = 0
        for position in range(detail.neighbours.shape[1]):
            served |= visited[detail.neighbours[node, position]] << position
        counted, members = stack.odd[depth, 0] & duals.memory[node, 0], duals.members[node, 0]
        cost += total_of(counted & members, 0, duals.penalty)
        first_half = (node, start, cost, cost + duals.time_cost * start, spare, served, counted ^ members)
        bound = cheapest_join(completions, first_half, duals.penalty, threshold)
        if bound < threshold:
            _insert(stack.branches, depth, count, node, bound)
            count += 1
    stack.levels[depth]["open"] = count
    return bool(so_far + duals.arc_cost[here, 0] + duals.time_cost * (clock + relaxation.steps[here, 0]) < threshold)


@inner_kernel
def _insert(branches: Records, depth: int, slot: int, node: int, bound: float) -> None:
    while slot > 0 and branches[depth, slot - 1]["bound"] < bound:
        branches[depth, slot] = branches[depth, slot - 1]
        slot -= 1
    branches[depth, slot]["node"], branches[depth, slot]["bound"] = node, bound
