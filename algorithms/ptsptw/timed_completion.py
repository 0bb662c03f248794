"""The completion bounds of `completion.py`, with the time t at which the last present customer v was served as well.

    rest(S, v, t) = min over k of  p_k (d_vk + lateness at k + rest(S + k, k, start at k)) + (1 − p_k) rest(S + k, v, t)

A *curve* is rest(S, v, ·) as a function of t. This table sees delays that build up along the tour, but takes far more
work, so it is built only for hard instances, on the sets of the first table. Times are rounded down to a finite grid,
which keeps the bound valid: under a fixed order, being earlier never costs more.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...instances.fields import Integers
from ..engines.kernel import Halt, halted, inline_kernel, kernel
from ..routing.search import PlanSearch
from .completion import Layer
from .data import Data
from .recursion import Prefix
from .sets import copy_toggled, find, holds

Curves = NDArray[np.float32]  # [row of the set, rank of v among its members, point in time]
_MOST_POINTS = 512
_DOWN = 1e-6  # relative; more than single precision can have rounded up


class Grid(NamedTuple):
    """Point c of customer v is the time earliest[v] + c · tick. Only every `stride`-th point is kept."""

    earliest: Integers
    tick: int
    points: int
    stride: int


def curve_count(layers: dict[int, Layer]) -> int:
    return sum(len(layer.sets) * (served + 1) for served, layer in layers.items())


def fitting_grid(data: Data, layers: dict[int, Layer], tour: Prefix, memory: float) -> Grid | None:
    """A grid over somewhat more than the delays of a good tour, as fine as `memory` bytes allow."""
    earliest = np.maximum(data.opens, data.quickest[0])
    latest = tour.times[tour.end[np.arange(len(tour.order)), tour.order] - 1]
    span = 1.25 * float((latest - earliest[tour.order]).max()) + 8
    widest = max(len(layer.sets) * (served + 1) for served, layer in layers.items())
    most_points = min(_MOST_POINTS, memory / 2 / (8 * widest))  # two whole layers are in use at a time
    most_kept = memory / 4 / (4 * curve_count(layers))
    if most_points < 16 or most_kept < 4:
        return None
    tick = math.ceil(span / most_points)
    stride = math.ceil(span / tick / (most_kept - 2))
    return Grid(earliest, tick, stride * math.ceil(span / tick / stride) + 1, stride)


def tabulate_in_time(data: Data, layers: dict[int, Layer], grid: Grid, search: PlanSearch) -> dict[int, Curves]:
    """The kept points of every layer's curves."""
    size, kept = len(data.probability), {}
    after = np.empty((1, size, grid.points), np.float32)
    after[0] = data.distance[:, :1] * (1 - _DOWN)
    for served in range(size - 2, 0, -1):
        sets = layers[served].sets
        curves = np.full((len(sets), served + 1, grid.points), np.inf, np.float32)
        _take_best_steps(data, grid, sets, layers[served + 1].sets, after, curves, search.halt)
        search.checkpoint(curves.size / 200)
        kept[served] = np.empty((*curves.shape[:2], (grid.points - 1) // grid.stride + 1), np.float32)
        _thin(curves, grid.stride, kept[served])
        after = curves
    return kept


@kernel
def _take_best_steps(
    data: Data, grid: Grid, sets: Integers, larger_sets: Integers, after: Curves, curves: Curves, halt: Halt
) -> None:
    points, larger = grid.points, np.empty((1, sets.shape[1]), np.int64)
    padded = np.empty(3 * points, np.float32)  # the next customer's curve, continued as a constant at both ends
    members = np.empty(curves.shape[1], np.int64)
    for row in range(len(sets)):
        if halted(halt):
            break
        count = 0
        for customer in range(len(data.probability)):
            if holds(sets, row, customer):
                members[count] = customer
                count += 1
        for following in range(1, len(data.probability)):
            copy_toggled(sets, row, following, larger, 0)
            source = -1 if holds(sets, row, following) else find(larger_sets, larger, 0)
            if source < 0:
                continue
            place = _rank(members, following)
            for point in range(3 * points):
                padded[point] = after[source, place, min(max(point - points, 0), points - 1)]
            for rank in range(count):
                here = members[rank]
                arrival = grid.earliest[here] + data.duration[here, following]
                shift = points + min(max((arrival - grid.earliest[following]) // grid.tick, -points), points)
                skipped = after[source, rank + (rank >= place)]
                _relax(data, grid.tick, here, following, arrival, padded[shift:], skipped, curves[row, rank])


@inline_kernel
def _relax(
    data: Data, tick: int, here: int, following: int, arrival: int, served: Curves, skipped: Curves, best: Curves
) -> None:
    """Lower the curve `best` to the cost of taking `following` next. `arrival` is there, from the grid's first time."""
    present, distance, lateness_cost = data.probability[following], data.distance[here, following], data.lateness_cost
    overdue = float(arrival - data.closes[following])
    for point in range(len(best)):
        late = max(0.0, overdue + float(np.int32(point)) * tick)
        cost = present * (distance + lateness_cost * late + served[point]) + (1 - present) * skipped[point]
        best[point] = min(best[point], np.float32(cost * (1 - _DOWN)))


@kernel
def _thin(curves: Curves, stride: int, kept: Curves) -> None:
    """Keep every `stride`-th point, lowered until the straight lines between them pass below all the others."""
    for row in range(curves.shape[0]):
        for rank in range(curves.shape[1]):
            curve, drop_before = curves[row, rank], 0.0
            for knot in range(kept.shape[2] - 1):
                left, right, drop = np.float64(curve[knot * stride]), np.float64(curve[(knot + 1) * stride]), 0.0
                for offset in range(1, stride):
                    drop = max(drop, float(left + (right - left) * offset / stride - curve[knot * stride + offset]))
                drop += _DOWN * (left + right)
                kept[row, rank, knot] = left - max(drop, drop_before)
                drop_before = drop
            kept[row, rank, -1] = curve[-1] - drop_before


@inline_kernel
def _rank(members: NDArray[np.integer], customer: int) -> int:
    count = 0
    for member in members:
        count += member < customer
    return count


@kernel
def timed_rest(data: Data, prefix: Prefix, grid: Grid, kept: Curves, depth: int, added: int, row: int) -> float:
    """The bound after appending a customer, averaged over who is the last present one and when it is served."""
    times, chances, order = prefix.times, prefix.chances, prefix.order
    total, chance = 0.0, 1.0
    for position in range(depth, -1, -1):
        here = added if position == depth else order[position]
        rank, mean = 1 + _rank(order[:depth], here) + (added < here), 0.0
        for entry in range(prefix.begin[position, here], prefix.end[position, here]):
            point = min((times[entry] - grid.earliest[here]) // grid.tick, grid.points - 1)
            knot = min(int(point / grid.stride), kept.shape[2] - 2)
            share = point / grid.stride - knot
            mean += chances[entry] * ((1 - share) * kept[row, rank, knot] + share * kept[row, rank, knot + 1])
        total += chance * data.probability[here] * mean
        chance *= 1 - data.probability[here]
        if chance < 1e-5:  # the other days cost at least 0
            return float(total)
    return float(total + chance * kept[row, 0, 0])
