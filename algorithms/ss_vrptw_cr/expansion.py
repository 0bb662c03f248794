"""One step of the enumeration: rebuild a node's partial plan, tighten its bound, and store its children.

A child fixes how long one vehicle waits at its site, and where it goes next. Its upper bound is

    worth of the parent's visits + visit bound of the new visit + completion bounds of all vehicles.

Vehicles are identical. To break that symmetry they get their first sites in rising order, and once one stays home the
rest do too. After that the vehicle that reaches its site first is the one to move, so requests are settled from the
morning on. Every plan is reached exactly once.
"""

import numpy as np

from ...instances.fields import Integers
from ...instances.ss_vrptw_cr import START
from ..engines.kernel import ZERO, Halt, Records, halted, inner_kernel, kernel
from .costing import HOME
from .data import Data
from .multipliers import Lagrangian
from .partial import (
    AT_DEPOT,
    PENALISED,
    PLAIN,
    Completions,
    Partial,
    constant_terms,
    others_completion,
    send,
    settled_requests,
)
from .tree import ROOT, STORED, UNVALUED, Tree, next_node, queue_children
from .workspace import JointStates, Workspace
from .worth import worth

EXHAUSTED, PAUSED = -1, -2


@kernel
def explore(
    data: Data,
    lagrangian: Lagrangian,
    completions: Completions,
    tree: Tree,
    partial: Partial,
    space: Workspace,
    states: JointStates,
    target: float,
    budget: int,
    halt: Halt,
) -> tuple[int, int]:
    """Open up to `budget` nodes in search of a plan that accepts more than `target`.

    Returns the number of that plan's visits, which are in `partial`, or EXHAUSTED or PAUSED; and the nodes opened.
    """
    path = np.empty(data.fleet + len(data.sites), np.int64)
    for opened in range(budget):
        if halted(halt):
            return PAUSED, opened
        node = next_node(tree, target)
        if node < 0:
            return EXHAUSTED, opened
        count = _rebuild(data, tree.nodes, node, partial, path)
        settled, mover = settled_requests(data, completions, partial), _next_to_move(partial)
        known = worth(data, partial.visits[:count], settled, lagrangian.rewards, space, states)
        known += constant_terms(data, lagrangian, settled, space.chances)
        if np.isnan(known):
            tree.bounds[UNVALUED] = max(tree.bounds[UNVALUED], tree.nodes[node]["bound"])
        elif mover >= 0:
            _branch(data, lagrangian, completions, tree, partial, node, mover, known, target)
            queue_children(tree)
        elif known > target:
            return count, opened + 1
    return PAUSED, budget


@inner_kernel
def _rebuild(data: Data, nodes: Records, node: int, partial: Partial, path: Integers) -> int:
    """Replay the decisions from the root down to a node. Returns the number of visits."""
    depth = 0
    while node != ROOT:
        path[depth], node = node, nodes[node]["parent"]
        depth += 1
    for site in range(len(data.sites)):
        partial.taken[site] = 0
    for vehicle in range(data.fleet):
        partial.heading[vehicle] = AT_DEPOT
    count = ZERO
    for level in range(depth - 1, -1, -1):
        decision = nodes[path[level]]
        count = send(data, partial, count, decision["vehicle"], decision["leave"], decision["following"])
    return count


@inner_kernel
def _next_to_move(partial: Partial) -> int:
    """The first vehicle still at the depot, or else the first to arrive at its next site. −1 if all are home."""
    mover = -1
    for vehicle in range(len(partial.heading)):
        if partial.heading[vehicle] == AT_DEPOT:
            return vehicle
        if partial.heading[vehicle] != HOME and (mover < 0 or partial.arrival[vehicle] < partial.arrival[mover]):
            mover = vehicle
    return mover


@inner_kernel
def _branch(
    data: Data,
    lagrangian: Lagrangian,
    completions: Completions,
    tree: Tree,
    partial: Partial,
    node: int,
    mover: int,
    known: float,
    target: float,
) -> None:
    """Store a child for each wait and next site of the mover that may lead to more than `target`."""
    sites, nodes, sizes = len(data.sites), tree.nodes, tree.sizes
    used = ZERO
    for other in range(sites):
        if partial.taken[other]:
            used |= completions.bits[other]

    site, arrive = partial.heading[mover], partial.arrival[mover]
    starting = site == AT_DEPOT
    here = 0 if starting else data.sites[site]
    lowest = 0
    if starting and mover:
        lowest = sites if partial.heading[mover - 1] == HOME else partial.heading[mover - 1] + 1
    for following in range(HOME, sites):
        home = following == HOME
        if not home and (following < lowest or partial.taken[following]):
            continue
        then_used = used if home else used | completions.bits[following]
        others = (
            others_completion(data, completions, partial, ZERO + PENALISED, mover, following, then_used),
            others_completion(data, completions, partial, ZERO + PLAIN, mover, following, then_used),
        )
        drive = 0 if starting and home else data.times[here, 0 if home else data.sites[following]]
        for steps in range(1, 2 if starting else data.horizon + 1):
            leave = START if starting else arrive + steps * data.multiple
            if leave + drive > data.horizon and not (starting and home):
                break
            completion = np.inf
            for variant in (PENALISED, PLAIN):
                own = 0.0 if home else completions.arriving[variant, then_used, following, leave + drive]
                completion = min(completion, own + others[variant])
            bound = known + (0.0 if starting else lagrangian.visit_bounds[site, arrive, steps]) + completion
            if bound > target:
                child = nodes[sizes[STORED]]
                child["bound"], child["parent"], child["opened"] = min(bound, nodes[node]["bound"]), node, 0
                child["vehicle"], child["leave"], child["following"] = mover, leave, following
                sizes[STORED] += 1
