"""The compiled parts of the heuristic: the penalised cost of a route, best insertion, and the descent."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.kernel import ZERO, Halt, halted, inner_kernel, lean_kernel
from .data import Data

SWAP, REINSERT, TWO_OPT = range(3)  # within a route
BETWEEN, MOVES = 3, 6  # add BETWEEN for the same move between two routes


class Tours(NamedTuple):
    """Row r holds the depot, its `sizes[r]` customers, and the depot again."""

    nodes: Integers
    sizes: Integers
    costs: Floats  # with penalties
    penalties: Floats
    settled: Flags  # by kind of move and pair of routes: known to hold no improving move


class Judge(NamedTuple):
    """The price of a unit of lateness and of overload, and working space."""

    lateness: float
    overload: float
    levels: Floats
    trial: Integers  # two rows for the move being tried, and two for the best so far
    steps: Integers  # one number


@inner_kernel
def penalty_of(data: Data, judge: Judge, path: Integers, size: int, enough: float) -> float:
    """The worst-case lateness and overload, priced. Counting stops once it reaches `enough`."""
    levels, length, penalty = judge.levels, min(size, data.most_stops), 0.0
    budget = data.delay_budget[length]
    for delays in range(budget + 1):
        levels[delays] = 0.0
    for place in range(1, size + 2 if size else 0):
        tail, head, fewer = path[place - 1], path[place], -np.inf
        for delays in range(budget + 1):
            arrival = levels[delays] + data.duration[tail, head]
            levels[delays], fewer = max(arrival, fewer + data.delay[tail, head], data.opens[head]), arrival
        judge.steps[0] += 2 + budget
        if levels[budget] > data.closes[head] + data.tolerance:
            penalty += judge.lateness * (levels[budget] - data.closes[head])
            if penalty >= enough:
                return float(penalty)
    budget = data.surge_budget[length]
    for surges in range(budget + 1):
        levels[surges] = 0.0
    for place in range(1, size + 1):
        fewer = -np.inf
        for surges in range(budget + 1):
            nominal = levels[surges] + data.demand[path[place]]
            levels[surges], fewer = max(nominal, fewer + data.surge[path[place]]), nominal
    if levels[budget] > data.capacity + data.tolerance:
        penalty += judge.overload * (levels[budget] - data.capacity)
    return penalty


@inner_kernel
def _distance_of(data: Data, path: Integers, size: int) -> float:
    distance = 0.0
    for place in range(size + 1 if size else 0):
        distance += data.distance[path[place], path[place + 1]]
    return distance


@inner_kernel
def _copy(source: Integers, start: int, stop: int, target: Integers, place: int) -> int:
    for position in range(start, stop):
        target[place + position - start] = source[position]
    return place + stop - start


@inner_kernel
def _store(data: Data, judge: Judge, tours: Tours, route: int, path: Integers, size: int) -> None:
    for place in range(size + 2):
        tours.nodes[route, place] = path[place]
    tours.sizes[route], tours.penalties[route] = size, penalty_of(data, judge, path, size, np.inf)
    tours.costs[route] = _distance_of(data, path, size) + tours.penalties[route]
    for move in range(MOVES):
        for other in range(len(tours.sizes)):
            tours.settled[move, route, other] = tours.settled[move, other, route] = False


@inner_kernel
def _improve_within(data: Data, judge: Judge, tours: Tours, move: int, route: int) -> bool:
    path, size, trial, best = tours.nodes[route], tours.sizes[route], judge.trial[0], judge.trial[2]
    least, found = tours.costs[route] * (1 - 1e-9), False
    for first in range(1, size + 1):
        for second in range(1 if move == REINSERT else first + 1, size + 1):
            for place in range(size + 2):
                trial[place] = path[place]
            low, high = min(first, second), max(first, second)
            for place in range(low, high + 1 if move != SWAP else 0):
                trial[place] = path[low + high - place if move == TWO_OPT else place + (1 if first < second else -1)]
            trial[second] = path[first]
            if move == SWAP:
                trial[first] = path[second]
            cost = _distance_of(data, trial, size)
            judge.steps[0] += size
            if cost < least and (cost := cost + penalty_of(data, judge, trial, size, least - cost)) < least:
                least, found = cost, True
                for place in range(size + 2):
                    best[place] = trial[place]
    if found:
        _store(data, judge, tours, route, best, size)
    return found


@inner_kernel
def _rewired(data: Data, path: Integers, start: int, stop: int, other: Integers, begin: int, end: int) -> float:
    """The change in the distance of the joints when path[start:stop] gives way to other[begin:end]."""
    distance, before, after = data.distance, path[start - 1], path[stop]
    old = distance[before, path[start]] + (distance[path[stop - 1], after] if stop > start else 0.0)
    new = distance[before, other[begin]] + distance[other[end - 1], after] if end > begin else distance[before, after]
    return float(new - old)


@inner_kernel
def _spliced(
    path: Integers, size: int, start: int, stop: int, other: Integers, begin: int, end: int, into: Integers
) -> int:
    place = _copy(path, ZERO, start, into, ZERO)
    return _copy(path, stop, size + 2, into, _copy(other, begin, end, into, place)) - 2


@inner_kernel
def _improve_between(data: Data, judge: Judge, tours: Tours, move: int, one: int, two: int) -> bool:
    """Each move exchanges a stretch of one route for a stretch of the other: a customer, nothing, or the whole tail."""
    first, second, trial = tours.nodes[one], tours.nodes[two], judge.trial
    size, other_size = tours.sizes[one], tours.sizes[two]
    total = tours.costs[one] + tours.costs[two]
    distance, least = total - tours.penalties[one] - tours.penalties[two], total * (1 - 1e-9)
    sizes = (-1, -1)
    for start in range(1, size + 1 + (move == TWO_OPT)):
        for begin in range(1, other_size + 1 + (move != SWAP)):
            stop = size + 1 if move == TWO_OPT else start + 1
            end = other_size + 1 if move == TWO_OPT else begin + (move == SWAP)
            judge.steps[0] += 3
            change = _rewired(data, first, start, stop, second, begin, end)
            if distance + change + _rewired(data, second, begin, end, first, start, stop) >= least:
                continue
            new_size = _spliced(first, size, start, stop, second, begin, end, trial[0])
            new_other = _spliced(second, other_size, begin, end, first, start, stop, trial[1])
            judge.steps[0] += size + other_size
            cost = _distance_of(data, trial[0], new_size) + _distance_of(data, trial[1], new_other)
            cost += penalty_of(data, judge, trial[1], new_other, least - cost)
            if cost < least and (cost := cost + penalty_of(data, judge, trial[0], new_size, least - cost)) < least:
                least, sizes = cost, (new_size, new_other)
                for place in range(size + other_size + 2):
                    trial[2, place], trial[3, place] = trial[0, place], trial[1, place]
    for side in range(2 if sizes[0] >= 0 else 0):
        _store(data, judge, tours, two if side else one, trial[2 + side], sizes[side])
    return sizes[0] >= 0


@lean_kernel
def descend(data: Data, judge: Judge, tours: Tours, changed: Flags, order: Integers, halt: Halt) -> None:
    """Value the changed routes. Then apply the best move of each kind to each pair of routes, until none improves."""
    routes = len(tours.sizes)
    for route in range(routes):
        if changed[route]:
            _store(data, judge, tours, route, tours.nodes[route], tours.sizes[route])
    turn = 0
    while turn < len(order) and not halted(halt):
        move, improved = order[turn], False
        for one in range(routes):
            for two in range(0 if move == BETWEEN + REINSERT else one, routes if move >= BETWEEN else one + 1):
                if not tours.settled[move, one, two] and (move < BETWEEN or one != two):
                    tours.settled[move, one, two] = True
                    if move < BETWEEN:
                        improved |= _improve_within(data, judge, tours, move, one)
                    else:
                        improved |= _improve_between(data, judge, tours, move - BETWEEN, one, two)
        turn = 0 if improved else turn + 1


@lean_kernel
def fill_route(data: Data, judge: Judge, path: Integers, waiting: Flags, halt: Halt) -> int:
    """Sequential best insertion: to a route of one customer, keep adding the cheapest that fits. Returns its size."""
    size, trial = ZERO + 1, judge.trial[0]
    while not halted(halt):
        least, chosen, spot = np.inf, 0, 0
        for node in range(len(waiting)):
            for place in range(1, size + 2 if waiting[node] else 0):
                before, after = path[place - 1], path[place]
                detour = data.distance[before, node] + data.distance[node, after] - data.distance[before, after]
                # Customers far from the depot are the costly ones to leave over.
                if (detour := detour - data.distance[0, node]) < least:
                    for position in range(size + 3):
                        trial[position] = node if position == place else path[position - (position > place)]
                    if penalty_of(data, judge, trial, size + 1, 0.0) == 0:
                        least, chosen, spot = detour, node, place
        if chosen == 0:
            break
        for position in range(size + 2, spot, -1):
            path[position] = path[position - 1]
        path[spot], waiting[chosen], size = chosen, False, size + 1
    return int(size)
