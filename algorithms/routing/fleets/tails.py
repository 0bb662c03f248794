"""The 2-opt* move (Potvin and Rousseau 1995): two routes exchange their tails.

Long routes need it, since no string of a few customers can carry half a route over to another vehicle.
"""

import numpy as np

from ....instances.fields import Integers
from ...engines.kernel import ZERO, inner_kernel, lean_kernel
from .drafts import DURATION, Draft, Garage, route_cost, set_route
from .moves import Bench, uniform

_SPLITS = 0.3  # the share of moves in which the second route is empty
_MOST_DROPPED = 4


@lean_kernel
def exchange_tails(garage: Garage, draft: Draft, bench: Bench, seed: int) -> None:
    """Near the seed. Customers that a tail would reach too late are taken out."""
    row = other = cut = other_cut = ZERO - 1
    for node in bench.nearest[seed]:
        home = draft.route_of[node]
        if home >= 0 and home != row and other < 0 and uniform(bench) < 0.5:
            place = _place_of(draft.paths[home], node) - (uniform(bench) < 0.5)
            row, cut, other, other_cut = (home, place, other, other_cut) if row < 0 else (row, cut, home, place)
    if row < 0:
        return
    kind = draft.kinds[row]
    other_kind = draft.kinds[other]
    if (other < 0 or uniform(bench) < _SPLITS) and draft.used[kind] < garage.counts[kind]:
        for unused in range(len(draft.sizes)):
            if draft.sizes[unused] == 0:
                other, other_cut, other_kind = unused, ZERO, kind
    if other < 0:
        return
    size = _splice(garage, draft, row, cut, other, other_cut, bench.trial)
    other_size = _splice(garage, draft, other, other_cut, row, cut, bench.second_trial)
    if size + other_size + _MOST_DROPPED < draft.sizes[row] + draft.sizes[other]:
        return
    cost = route_cost(garage, kind, bench.trial, size, bench.levels) if size else 0.0
    other_cost = route_cost(garage, other_kind, bench.second_trial, other_size, bench.levels) if other_size else 0.0
    if cost + other_cost < np.inf:
        set_route(garage, draft, other, other_kind, bench.second_trial, ZERO, 0.0)  # frees its customers
        set_route(garage, draft, row, kind, bench.trial, size, cost)
        set_route(garage, draft, other, other_kind, bench.second_trial, other_size, other_cost)


@inner_kernel
def _place_of(path: Integers, node: int) -> int:
    place = 1
    while path[place] != node:
        place += 1
    return place


@inner_kernel
def _splice(garage: Garage, draft: Draft, row: int, cut: int, other: int, other_cut: int, path: Integers) -> int:
    """Write one route up to its cut, and then the other after its cut. Returns the number of customers."""
    for place in range(cut + 1):
        path[place] = draft.paths[row, place]
    size, leaves = cut, draft.earliest[row, cut]
    for place in range(other_cut + 1, draft.sizes[other] + 1):
        node = draft.paths[other, place]
        if (
            size > cut
            or leaves + garage.arcs[draft.kinds[row], path[cut], node, DURATION] <= draft.latest[other, place]
        ):
            size += 1
            path[size] = node
    path[size + 1] = 0
    return size
