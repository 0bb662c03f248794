"""String removal and insertion with blinks (Christiaens and Vanden Berghe 2020), and new types."""

from typing import NamedTuple

import numpy as np

from ....instances.fields import Flags, Floats, Integers
from ...engines.kernel import ZERO, inner_kernel, lean_kernel
from .drafts import COST, DURATION, Draft, Garage, route_cost, set_route

_MEAN_REMOVED, _LONGEST_STRING, _BLINK = 10, 10, 0.01
RANDOM, STEPS = range(2)


class Bench(NamedTuple):
    """Working space."""

    nearest: Integers  # by node: all customers, nearest first
    trial: Integers
    second_trial: Integers
    levels: Floats
    every_row: Flags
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
        draft.changed[row] = False
        routes, served = routes + (draft.sizes[row] > 0), served + draft.sizes[row]
    longest = min(_LONGEST_STRING, served / max(1, routes))
    strings, whole = int(uniform(bench) * (4 * _MEAN_REMOVED / (1 + longest) - 1)) + 1, uniform(bench) < 0.1
    for node in bench.nearest[seed]:
        row = draft.route_of[node]
        if strings == 0:
            break
        if row < 0 or draft.changed[row]:
            continue
        path, size, place = draft.paths[row], draft.sizes[row], 1
        while path[place] != node:
            place += 1
        length = size if whole else int(uniform(bench) * min(size, longest)) + 1
        # Half of the strings are split: a stretch in their middle stays.
        staying = int(uniform(bench) ** 2 * (size - length)) + 1 if 1 < length < size and uniform(bench) < 0.5 else 0
        first = max(1, min(place - int(uniform(bench) * (length + staying)), size - length - staying + 1))
        front = 1 + int(uniform(bench) * (length - 1))
        for place in range(size - length + 2):
            skipped = 0 if place < first else front if place < first + staying else length
            bench.trial[place] = path[place + skipped]
        # Without the triangle inequality a shorter route can be infeasible. It is then given up altogether.
        cost = route_cost(garage, draft.kinds[row], bench.trial, size - length, bench.levels)
        set_route(garage, draft, row, draft.kinds[row], bench.trial, (size - length) * (cost < np.inf), cost)
        strings, whole = strings - 1, False


@lean_kernel
def insert(garage: Garage, draft: Draft, bench: Bench, node: int, worth: float, upgrades: bool, alone_in: int) -> None:
    """Put the customer where it adds least, if that is below its `worth`. A full route may change to a larger type.

    If `alone_in` is a type, the only place tried is a new route of that type.
    """
    least, chosen, tried_empty = worth, (-1, ZERO, ZERO), False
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
            timed = size > 0 and kind == own  # the route's own times then rule out most places at a glance
            for place in range(1, size + 2 if base < least else 0):
                before, after = path[place - 1], path[place]
                bench.state[STEPS] += 1
                added = base + arcs[before, node, COST] + arcs[node, after, COST]
                added -= arcs[before, after, COST] if size else 0.0
                if not added < least or (timed and not _in_time(garage, draft, row, place, node)):
                    continue
                if size and uniform(bench) < _BLINK:
                    continue
                if not (timed and garage.simple):
                    added = _cost_with(garage, draft, bench, row, kind, place, node) - draft.costs[row]
                if added < least:
                    least, chosen = added, (row, kind, place)
    row, kind, place = chosen
    if row >= 0:
        cost = _cost_with(garage, draft, bench, row, kind, place, node)
        if cost < np.inf:
            set_route(garage, draft, row, kind, bench.trial, draft.sizes[row] + 1, cost)


@inner_kernel
def _in_time(garage: Garage, draft: Draft, row: int, place: int, node: int) -> bool:
    kind, before, after = draft.kinds[row], draft.paths[row, place - 1], draft.paths[row, place]
    start = max(draft.earliest[row, place - 1] + garage.arcs[kind, before, node, DURATION], garage.opens[node])
    slack = min(garage.closes[kind, node], draft.latest[row, place] - garage.arcs[kind, node, after, DURATION])
    return bool(start <= slack)


@inner_kernel
def _cost_with(garage: Garage, draft: Draft, bench: Bench, row: int, kind: int, place: int, node: int) -> float:
    """The cost of the route with one more customer, which is left in `bench.trial`."""
    for position in range(draft.sizes[row] + 2):
        bench.trial[position + (position >= place)] = draft.paths[row, position]
    bench.trial[place] = node
    bench.state[STEPS] += 4 + draft.sizes[row]
    return route_cost(garage, kind, bench.trial, draft.sizes[row] + 1, bench.levels)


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
