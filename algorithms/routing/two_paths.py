"""Two-path cuts (Kohl et al. 1999): a set of customers that no vehicle can serve in one go is entered twice."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.kernel import inner_kernel, kernel
from .data import Data
from .search import PlanSearch

_LARGEST_SET = 18
_MOST_STEPS = 30_000


class TwoPaths:
    """For stops with one node per customer, and the data of each vehicle type.

    A set that is entered only once is served as one stretch of a route. That stretch starts no earlier than its first
    customer can be reached, and has at least the budget of its own length.
    """

    def __init__(self, types: Sequence[Data], search: PlanSearch) -> None:
        self.types, self.search = types, search
        self.too_much: dict[bytes, bool] = {}

    def violated_sets(self, flows: Floats, most: int) -> list[Flags]:
        sets, inflows = np.zeros((3 * len(flows), len(flows)), np.bool_), np.full(3 * len(flows), 2.0)
        _grow_sets(flows + flows.T, sets, inflows)
        violated: dict[bytes, Flags] = {}
        for row in np.argsort(inflows, kind="stable")[: int((inflows < 2).sum())]:
            key = sets[row].tobytes()
            if key not in self.too_much:
                self.too_much[key] = all(self._has_no_order(data, sets[row]) for data in self.types)
            if self.too_much[key] and len(violated) < most:
                violated[key] = sets[row]
        return list(violated.values())

    def _has_no_order(self, data: Data, inside: Flags) -> bool:
        steps = _search_orders(data, np.flatnonzero(inside))
        self.search.checkpoint(15 + abs(steps) / 20)
        return steps < 0


@kernel
def _grow_sets(between: Floats, sets: Flags, inflows: Floats) -> None:
    """From each customer, keep adding the one most tightly linked. Note the last set below each of three inflows."""
    nodes = len(between)
    for seed in range(1, nodes):
        inside, link, inflow, newest = np.zeros(nodes, np.bool_), np.zeros(nodes), 0.0, seed
        for size in range(1, _LARGEST_SET + 1):
            inside[newest] = True
            inflow += 1 - link[newest]
            if size > 2 and inflow < 1.9:
                row = 3 * seed + (inflow > 1.3) + (inflow > 1.6)
                inflows[row] = inflow
                for node in range(nodes):
                    sets[row, node] = inside[node]
            added, newest, strongest = newest, 0, 1e-6
            for node in range(1, nodes):
                link[node] += between[added, node]
                if not inside[node] and link[node] > strongest:
                    newest, strongest = node, link[node]
            if newest == 0:
                break


class Stretch(NamedTuple):
    members: Integers
    placed: Flags
    order: Integers  # by depth: the position in `members` being tried
    starts: Floats  # by depth and number of delays


@kernel
def _search_orders(data: Data, members: Integers) -> int:
    """The steps of a depth-first search for a feasible order; negative if it proved that there is none."""
    size = len(members)
    if size > data.most_stops:
        return -1
    starts = np.zeros((size, data.delay_budget[size] + 1))
    stretch = Stretch(members, np.zeros(size, np.bool_), np.zeros(size + 1, np.int64), starts)
    depth = steps = 0
    while 0 <= depth < size and steps < _MOST_STEPS:
        choice = stretch.order[depth]
        if choice == size:
            depth -= 1
            if depth >= 0:
                stretch.placed[stretch.order[depth]] = False
                stretch.order[depth] += 1
        elif not stretch.placed[choice] and _can_place(data, stretch, depth):
            stretch.placed[choice], stretch.order[depth + 1] = True, 0
            depth, steps = depth + 1, steps + 1
        else:
            stretch.order[depth] += 1
    return -steps - 1 if depth < 0 else steps


@inner_kernel
def _can_place(data: Data, stretch: Stretch, depth: int) -> bool:
    """Whether the member is in time at this depth, and leaves time to reach each one that is still to come."""
    node, starts, fewer = stretch.members[stretch.order[depth]], stretch.starts, -np.inf
    before = stretch.members[stretch.order[depth - 1]] if depth else node
    for delays in range(starts.shape[1]):
        arrival = starts[depth - 1, delays] + data.duration[before, node] if depth else -np.inf
        starts[depth, delays], fewer = max(arrival, fewer + data.delay[before, node], data.opens[node]), arrival
    for position in range(len(stretch.members)):
        other = stretch.members[position]
        late = starts[depth, -1] + data.quickest[node, other] > data.closes[other] + 2 * data.tolerance
        if late and not stretch.placed[position]:
            return False
    return True
