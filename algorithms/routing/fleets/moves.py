"""String removal and insertion with blinks (Christiaens and Vanden Berghe 2020), and new types."""

from typing import NamedTuple

import numpy as np

from ....instances.fields import Flags, Floats, Integers
from ...engines.kernel import ZERO, inner_kernel, lean_kernel
from .drafts import COST, Draft, Garage, route_cost, set_route

_MEAN_REMOVED, _LONGEST_STRING, _BLINK = 10, 10, 0.01
RANDOM, STEPS = range(2)


class Bench(NamedTuple):
    """Working space."""

    nearest: Integers  # by node: all customers, nearest first
    trial: Integers
    levels: Floats
    changed: Flags  # by row
    waiting: Integers
    keys: Floats
    worth: Floats  # by node: what leaving it out costs for now
    state: Integers  # the random generator's, and a count of steps


@inner_kernel
def uniform(bench: Bench) -> float:
    """Strictly between 0 and 1 (Park and Miller's generator)."""
    bench.state[RANDOM] = bench.state[RANDOM] * 48271 % 2147483647
    return float(bench.state[RANDOM] / 2147483647)


@lean_kernel
def ruin(garage: Garage, draft: Draft, bench: Bench, seed: int) -> None:
    """Take a string of customers out of each of a few routes near the seed, and now and then a whole route."""
    routes = served = 0
    for row in range(len(draft.sizes)):
        bench.changed[row] = False
        routes, served = routes + (draft.sizes[row] > 0), served + draft.sizes[row]
    longest = min(_LONGEST_STRING, served / max(1, routes))
    strings, whole = int(uniform(bench) * (4 * _MEAN_REMOVED / (1 + longest) - 1)) + 1, uniform(bench) < 0.1
    for node in bench.nearest[seed]:
        row = draft.route_of[node]
        if strings == 0 or row < 0 or bench.changed[row]:
            continue
        path, size, place = draft.paths[row], draft.sizes[row], 1
        while path[place] != node:
            place += 1
        length = size if whole else int(uniform(bench) * min(size, longest)) + 1
        first = max(1, min(place - int(uniform(bench) * length), size - length + 1))
        for place in range(size - length + 2):
            bench.trial[place] = path[place + length * (place >= first)]
        # Without the triangle inequality a shorter route can be infeasible. It is then given up altogether.
        cost = route_cost(garage, draft.kinds[row], bench.trial, size - length, bench.levels)
        set_route(garage, draft, row, draft.kinds[row], bench.trial, (size - length) * (cost < np.inf), cost)
        bench.changed[row], strings, whole = True, strings - 1, False


@lean_kernel
def insert(garage: Garage, draft: Draft, bench: Bench, node: int, worth: float, upgrades: bool, alone_in: int) -> None:
    """Put the customer where it adds least, if that is below its `worth`. A full route may change to a larger type.

    If `alone_in` is a type, the only place tried is a new route of that type.
    """
    least, chosen, tried_empty = worth, (-1, ZERO, ZERO, 0.0), False
    for row in range(len(draft.sizes)):
        path, size, own = draft.paths[row], draft.sizes[row], draft.kinds[row]
        if tried_empty if size == 0 else alone_in >= 0:
            continue
        tried_empty |= size == 0
        load = draft.loads[row] + garage.demand[node]
        any_type = size == 0 or (upgrades and load > garage.limits[own, 0])
        for kind in range(0 if any_type else own, len(garage.counts) if any_type else own + 1):
            taken = any_type and draft.used[kind] >= garage.counts[kind]
            if taken or load > garage.limits[kind, 0] or 0 <= alone_in != kind:
                continue
            arcs, base = garage.arcs[kind], 0.0
            if size and kind != own:
                base = route_cost(garage, kind, path, size, bench.levels) - draft.costs[row]
            for place in range(1, size + 2 if base < least else 0):
                before, after = path[place - 1], path[place]
                added = base + arcs[before, node, COST] + arcs[node, after, COST]
                bench.state[STEPS] += 1
                if added - (arcs[before, after, COST] if size else 0.0) < least and (
                    not size or uniform(bench) > _BLINK
                ):
                    _copy_with(path, size, place, node, bench.trial)
                    bench.state[STEPS] += 4 + size
                    cost = route_cost(garage, kind, bench.trial, size + 1, bench.levels)
                    if cost - draft.costs[row] < least:
                        least, chosen = cost - draft.costs[row], (row, kind, place, cost)
    row, kind, place, cost = chosen
    if row >= 0:
        _copy_with(draft.paths[row], draft.sizes[row], place, node, bench.trial)
        set_route(garage, draft, row, kind, bench.trial, draft.sizes[row] + 1, cost)
        bench.changed[row] = True


@inner_kernel
def _copy_with(path: Integers, size: int, place: int, node: int, into: Integers) -> None:
    for position in range(size + 2):
        into[position + (position >= place)] = path[position]
    into[place] = node


@lean_kernel
def retype(garage: Garage, draft: Draft, bench: Bench, row: int, kind: int, forced: bool) -> None:
    """Give the route this type, if that is feasible and either cheaper or forced. It may swap with another route."""
    path, size, own = draft.paths[row], draft.sizes[row], draft.kinds[row]
    if size == 0 or kind == own or draft.loads[row] > garage.limits[kind, 0]:
        return
    cost = route_cost(garage, kind, path, size, bench.levels)
    bench.state[STEPS] += 4 + size
    most = np.inf if forced else draft.costs[row]
    if draft.used[kind] < garage.counts[kind]:
        if cost < most:
            set_route(garage, draft, row, kind, path, size, cost)
        return
    for other in range(len(draft.sizes) if cost < np.inf else 0):
        if draft.sizes[other] and draft.kinds[other] == kind:
            swapped = route_cost(garage, own, draft.paths[other], draft.sizes[other], bench.levels)
            if cost + swapped < most + draft.costs[other]:
                set_route(garage, draft, other, own, draft.paths[other], draft.sizes[other], swapped)
                set_route(garage, draft, row, kind, path, size, cost)
                return
