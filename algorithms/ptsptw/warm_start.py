"""The variable neighbourhood search of Voccia (2015, algorithms 2.2 to 2.4)."""

import numpy as np

from ...instances.ptsptw import PTSPTW
from ..engines.kernel import Halt, halted, kernel
from ..routing.search import PlanSearch
from . import Options
from .data import Data, Order, by_deadline, data_of, order_of, plan_of
from .recursion import Prefix, expected_cost, follow, new_prefix

MOST_SHIFTS = 5  # the thesis's k_max
_GAIN = 1 - 1e-10  # a smaller improvement may be rounding noise, and could make the descent cycle


def run(instance: PTSPTW, search: PlanSearch, options: Options) -> None:
    """As in the thesis, start from a good tour for the day on which everybody is present, or from a given tour."""
    data, rng = data_of(instance), np.random.default_rng(search.seed)
    if search.plan:
        order = order_of(search.plan)
    else:
        order = by_deadline(data)
        search.offer(plan_of(order))
        if (data.probability < 1).any():
            certain = data._replace(probability=np.ones_like(data.probability))
            order = NeighbourhoodSearch(certain, 1, search).improve(order, rng)
    NeighbourhoodSearch(data, instance.most_arrival_times, search).improve(order, rng)


class NeighbourhoodSearch:
    """Offers every tour that is its best so far."""

    def __init__(self, data: Data, most_times: int, search: PlanSearch) -> None:
        self.data, self.prefix, self.search = data, new_prefix(data, most_times), search
        self.least = np.inf

    def improve(self, order: Order, rng: np.random.Generator) -> Order:
        """Shake by more and more random shifts, and descend, until that has failed at every strength."""
        order, cost = self.descend(order)
        shifts = 1
        while shifts <= MOST_SHIFTS and len(order) > 2:
            found, found_cost = self.descend(_shaken(order, shifts, rng))
            if found_cost < cost * _GAIN:
                order, cost, shifts = found, found_cost, 1
            else:
                shifts += 1
        return order

    def descend(self, order: Order) -> tuple[Order, float]:
        """Take the best shift or, if none helps, the best reversal (2-opt), until neither does."""
        order, reverse = order.copy(), False
        while True:
            cost = expected_cost(self.data, self.prefix, order)
            if cost < self.least * _GAIN:
                self.least = cost
                self.search.offer(plan_of(order))
            moved, work = _best_move(self.data, self.prefix, order, cost * _GAIN, reverse, self.search.halt)
            self.search.checkpoint(work / 300)
            if reverse and not moved:
                return order, cost
            reverse = not moved


def _shaken(order: Order, shifts: int, rng: np.random.Generator) -> Order:
    stops = order.tolist()
    for _ in range(shifts):
        origin, target = rng.choice(len(stops), 2, replace=False)
        stops.insert(target, stops.pop(origin))
    return np.array(stops, np.int32)


@kernel
def _best_move(data: Data, prefix: Prefix, order: Order, to_beat: float, reverse: bool, halt: Halt) -> tuple[bool, int]:
    """Make the best move of one kind, in place, if it gives a tour below `to_beat`. Also counts the work done."""
    size, trial, work = len(order), order.copy(), 0
    best_origin, best_target = -1, -1
    for origin in range(size):
        for target in range(origin + 2 if reverse else 0, size):
            if target == origin or halted(halt):
                continue
            _move(order, origin, target, reverse, trial)
            distance = _expected_distance(data, trial)
            work += size * size // 4
            if distance >= to_beat:
                continue
            if follow(data, prefix, trial, size, to_beat - distance) and distance + prefix.lateness[size] < to_beat:
                to_beat, best_origin, best_target = distance + prefix.lateness[size], origin, target
            work += prefix.free[prefix.known[0]]
    if best_origin >= 0:
        _move(order.copy(), best_origin, best_target, reverse, order)
    return best_origin >= 0, work


@kernel
def _move(order: Order, origin: int, target: int, reverse: bool, moved: Order) -> None:
    """Shift the customer at `origin` to `target`, or reverse the stretch between the two."""
    for position in range(len(order)):
        source = position
        if position == target:
            source = origin
        elif origin <= position < target:
            source = origin + target - position if reverse else position + 1
        elif target < position <= origin:
            source = position - 1
        moved[position] = order[source]


@kernel
def _expected_distance(data: Data, order: Order) -> float:
    """An arc is driven when both its ends are present, and nobody between them (formula 2.1)."""
    total = 0.0
    for position in range(-1, len(order)):
        origin = order[position] if position >= 0 else 0
        chance = data.probability[origin]
        for later in range(position + 1, len(order)):
            target = order[later]
            total += chance * data.probability[target] * data.distance[origin, target]
            chance *= 1 - data.probability[target]
            if chance == 0:
                break
        total += chance * data.distance[origin, 0]
    return total
