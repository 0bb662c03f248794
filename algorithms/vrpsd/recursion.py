"""The expected recourse of a route, compiled.

For independent demands it is the backward recursion of `models/vrpsd/evaluate.py`, less the arcs' lower bounds. With
customer j after customer i, the load q and the capacity Q:

    serve:    arrival_j[q] = E[ ahead_j[q − demand_j]  if demand_j ≤ q,  else  failure_j + ahead_j[q − demand_j + Q] ]
    travel:   ahead_i[q]   = min( direct_ij + arrival_j[q],  restock_ij + arrival_j[Q] )

With scenarios there is no restocking, and `serve_days` follows each scenario's load forward.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.kernel import inner_kernel, lean_kernel
from .data import Data

_STRETCH = 256  # loads that are worked on together


class Space(NamedTuple):
    ahead: Floats  # by load, after serving a customer
    arrival: Floats  # by load, before serving it
    balance: Floats  # by load less demand, from −capacity up


def new_space(data: Data) -> Space:
    return Space(np.zeros(data.width), np.zeros(data.width), np.zeros(2 * data.width))


@lean_kernel
def serve(data: Data, node: int, space: Space, failure: float, refilled: bool) -> None:
    """From `ahead` to `arrival`. A demand above the load costs `failure`, and then what is ahead if `refilled`."""
    capacity, ahead, balance = data.capacity, space.ahead, space.balance
    first, past = data.first[node], data.first[node + 1]
    least, most = data.values[first], data.values[past - 1]
    for load in range(capacity - most, capacity):
        balance[load] = failure + ahead[load] if refilled else failure
    upper = balance[capacity:]
    for load in range(capacity + 1):
        upper[load] = ahead[load]
    for start in range(0, capacity + 1, _STRETCH):
        stretch, zero = space.arrival[start : start + _STRETCH], capacity + start
        # With a large capacity, most loads are far from any at which the cost changes.
        flat = _is_flat(balance[zero - most : zero - least + len(stretch)])
        for load in range(len(stretch)):
            stretch[load] = balance[zero - most] if flat else 0.0
        if not flat:
            _add_shifted(stretch, balance, zero, data.values[first:past], data.chances[first:past])


@inner_kernel
def _is_flat(costs: Floats) -> bool:
    for place in range(1, len(costs)):  # noqa: SIM110 (Numba compiles no generator)
        if costs[place] != costs[0]:
            return False
    return True


@inner_kernel
def _add_shifted(sums: Floats, costs: Floats, zero: int, values: Integers, chances: Floats) -> None:
    """A convolution. Four values at a time spare three quarters of the passes over `sums`."""
    fours = len(values) - len(values) % 4
    for at in range(0, fours, 4):
        one, two = costs[zero - values[at] :], costs[zero - values[at + 1] :]
        three, four = costs[zero - values[at + 2] :], costs[zero - values[at + 3] :]
        p, q, r, s = chances[at], chances[at + 1], chances[at + 2], chances[at + 3]
        for load in range(len(sums)):
            sums[load] += (p * one[load] + q * two[load]) + (r * three[load] + s * four[load])
    for at in range(fours, len(values)):
        one, p = costs[zero - values[at] :], chances[at]
        for load in range(len(sums)):
            sums[load] += p * one[load]


@inner_kernel
def travel(arrival: Floats, ahead: Floats, direct: float, by_depot: float) -> None:
    """From the cost on arrival at a customer to the cost after the one before it."""
    for load in range(len(ahead)):
        ahead[load] = min(direct + arrival[load], by_depot)


@inner_kernel
def least_of(costs: Floats) -> float:
    least = np.inf
    for load in range(len(costs)):
        least = min(least, costs[load])
    return least


@inner_kernel
def serve_days(data: Data, node: int, before: Floats, after: Floats) -> float:
    """Forward, from each scenario's load before a customer to its load after. Returns the chance of a failure."""
    failures, demands = 0, data.days[node]
    for day in range(len(demands)):
        left = before[day] - demands[day]
        failures += left < 0
        after[day] = left + data.capacity if left < 0 else left
    return failures / len(demands)


@lean_kernel
def route_recourse(data: Data, route: Integers, space: Space) -> float:
    """What a route costs beyond the lower bounds of its arcs."""
    if data.days.shape[1]:
        total = 0.0
        space.ahead[:] = data.capacity
        for node in route:
            total += data.failure[node] * serve_days(data, node, space.ahead, space.ahead)
        return total
    space.ahead[:] = 0.0
    return through(data, route, space) if len(route) else 0.0


@lean_kernel
def through(data: Data, path: Integers, space: Space) -> float:
    """From `ahead` at the path's last customer to `arrival` at its first. Returns the cost for a full vehicle."""
    for place in range(len(path) - 1, -1, -1):
        serve(data, path[place], space, data.failure[path[place]], place >= 0)
        if place:
            arc = path[place - 1], path[place]
            travel(space.arrival, space.ahead, data.direct[arc], data.restock[arc] + space.arrival[-1])
    return float(space.arrival[-1])


@lean_kernel
def partial_recourse(
    data: Data, path: Integers, unstructured: Flags, level: float, space: Space
) -> tuple[float, float]:
    """Lower bounds on the recourse along a partial route: for a vehicle that arrives full, and whatever its load.

    Each run of `unstructured` customers is served in an unknown order, and any return to the depot from that run, or on
    the way into or out of it, costs at least `level`. The second bound tries every load, since more load can cost more:
    it may only move a failure to a customer who is farther from the depot.
    """
    if data.days.shape[1]:  # without restocking, the failures within a run do not depend on its order
        total = 0.0
        space.ahead[:] = data.capacity
        for place, node in enumerate(path):
            total += (level if unstructured[place] else data.failure[node]) * serve_days(
                data, node, space.ahead, space.ahead
            )
        return total, 0.0
    restocks, escape = data.restock[-1, -1] < np.inf, np.inf
    space.arrival[:] = 0.0
    for place in range(len(path) - 1, -1, -1):
        node, last = path[place], place == len(path) - 1
        if last or not (unstructured[place] or unstructured[place + 1]):
            arc = node, 0 if last else path[place + 1]
            travel(space.arrival, space.ahead, data.direct[arc], data.restock[arc] + space.arrival[-1])
            escape = level
        else:
            if not unstructured[place + 1]:
                # A relaxation: the driver knows the run's total demand, and one return gives whichever load is best.
                escape = level + least_of(space.arrival)
            travel(space.arrival, space.ahead, 0.0, escape if restocks else np.inf)
        if unstructured[place]:
            serve(data, node, space, escape if restocks else level, not restocks)
        else:
            serve(data, node, space, data.failure[node], place >= 0)
    return float(space.arrival[-1]), least_of(space.arrival)
