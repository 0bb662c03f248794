"""Ruin and recreate with annealing, under the real route test. It finds plans and proves nothing."""

import math
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.kernel import ZERO, inline_kernel, inner_kernel, lean_kernel
from .data import Data, Trail
from .route_test import extend

DRAWS = 4  # random numbers that a step needs, besides one for each customer
MOST_REMOVED = 15


class Draft(NamedTuple):
    """A plan in the making. Row r holds a route and ends with 0; `owner` is −1 for a customer who is left out."""

    routes: Integers
    costs: Floats
    owner: Integers


class Setting(NamedTuple):
    allowed: Flags  # by pair of nodes
    nearest: Integers  # by customer: all customers, beginning with the nearest
    vehicle_cost: float
    absence_cost: float


def new_draft(nodes: int, vehicles: int) -> Draft:
    return Draft(np.zeros((vehicles, nodes), np.int64), np.zeros(vehicles), np.full(nodes, -1, np.int64))


@lean_kernel
def anneal(
    data: Data, setting: Setting, trail: Trail, drafts: tuple[Draft, Draft, Draft], draws: Floats, heat: float
) -> None:
    """Take one step for each row of random numbers. `drafts` are the current plan, a working copy and the best."""
    current, trial, best = drafts
    for step in range(len(draws)):
        _copy(current, trial)
        _ruin(data, setting, trail, trial, draws[step])
        _recreate(data, setting, trail, trial, draws[step])
        cost = _total(setting, trial)
        if cost < _total(setting, current) - heat * math.log(1.0 - draws[step, 0]):
            _copy(trial, current)
            if cost < _total(setting, best):
                _copy(trial, best)


@inline_kernel
def _ruin(data: Data, setting: Setting, trail: Trail, draft: Draft, draws: Floats) -> None:
    """Remove customers who are near each other, or a whole route. A route that then fails is removed too."""
    customers = len(draft.owner) - 1
    centre = 1 + int(draws[1] * customers)
    doomed = draft.owner[centre] if draws[2] < 0.1 else -1
    for rank in range(1 + int(draws[3] * min(customers, MOST_REMOVED))):
        draft.owner[setting.nearest[centre, rank]] = -1
    for row in range(len(draft.routes)):
        route = draft.routes[row]
        length = kept = 0
        while route[length]:
            node, route[length] = route[length], 0
            length += 1
            if draft.owner[node] == row:
                route[kept] = node
                kept += 1
        if kept < length or row == doomed:
            draft.costs[row] = _finish(data, trail, ZERO, route, ZERO, np.inf) if kept else 0.0
            if draft.costs[row] == np.inf or row == doomed:
                for position in range(kept):
                    draft.owner[route[position]], route[position] = -1, 0
                draft.costs[row] = 0.0


@inline_kernel
def _recreate(data: Data, setting: Setting, trail: Trail, draft: Draft, draws: Floats) -> None:
    """Give each customer who is left out its cheapest place, in random order."""
    while True:
        chosen = 0
        for node in range(1, len(draft.owner)):
            if draft.owner[node] == -1 and (chosen == 0 or draws[DRAWS + node] < draws[DRAWS + chosen]):
                chosen = node
        if chosen == 0:
            break
        draft.owner[chosen] = -2
        _insert(data, setting, trail, draft, chosen)
    for node in range(len(draft.owner)):
        draft.owner[node] = max(-1, draft.owner[node])


@inline_kernel
def _insert(data: Data, setting: Setting, trail: Trail, draft: Draft, customer: int) -> None:
    least, best_row, best_position, best_cost, tried_empty = np.inf, -1, 0, 0.0, False
    for row in range(len(draft.routes)):
        route = draft.routes[row]
        if route[0] == 0 and tried_empty:
            continue
        tried_empty |= route[0] == 0
        before = draft.costs[row] - (setting.vehicle_cost if route[0] == 0 else 0.0)
        for position in range(len(route)):
            previous, following = trail.stops[position]["node"], route[position]
            fits = setting.allowed[previous, customer] and setting.allowed[customer, following]
            if fits and extend(data, trail, position, customer):
                cost = _finish(data, trail, position + 1, route, position, before + least)
                if cost - before < least:
                    least, best_row, best_position, best_cost = cost - before, row, position, cost
            if following == 0 or not extend(data, trail, position, following):
                break
    if best_row >= 0:
        draft.owner[customer], draft.costs[best_row] = best_row, best_cost
        while customer:
            draft.routes[best_row, best_position], customer = customer, draft.routes[best_row, best_position]
            best_position += 1


@lean_kernel
def _finish(data: Data, trail: Trail, depth: int, route: Integers, position: int, enough: float) -> float:
    """The cost of the trail up to `depth` followed by the route from `position`, if feasible and below `enough`."""
    while trail.stops[depth]["cost"] < enough and extend(data, trail, depth, route[position]):
        if route[position] == 0:
            return float(trail.stops[depth + 1]["cost"])
        depth, position = depth + 1, position + 1
    return np.inf


@inner_kernel
def _total(setting: Setting, draft: Draft) -> float:
    total = 0.0
    for row in range(len(draft.routes)):
        total += draft.costs[row] + (setting.vehicle_cost if draft.routes[row, 0] else 0.0)
    for node in range(1, len(draft.owner)):
        total += setting.absence_cost if draft.owner[node] < 0 else 0.0
    return total


@inner_kernel
def _copy(source: Draft, target: Draft) -> None:
    for row in range(len(source.routes)):
        target.costs[row] = source.costs[row]
        for position in range(len(source.owner)):
            target.routes[row, position] = source.routes[row, position]
    for node in range(len(source.owner)):
        target.owner[node] = source.owner[node]
