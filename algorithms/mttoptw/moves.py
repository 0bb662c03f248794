"""The routes that the local search works on, and its moves. A route lists nodes, with 0 for a return to the depot.

A move writes a changed route into `trial`, measures it, and adopts it if it is good. Routes always stay feasible.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import ZERO, inner_kernel
from .data import Data

Place = tuple[int, int, int]  # a vehicle, a position in its route, and a form of `_splice`
UNSERVED = -1
GAIN = 1e-6  # a move must save this much


class Routes(NamedTuple):
    stops: Integers  # by vehicle and position; node 0 follows the last stop
    lengths: Integers
    available: Floats
    measures: Floats  # driving time + duration_weight · duration
    ready: Floats  # by vehicle and position: the stop before is not left any earlier
    latest: Floats  # by vehicle and position: the stop cannot start any later
    vehicle_of: Integers  # by node
    trial: Integers
    steps: Integers  # one entry: the work done
    duration_weight: float


@inner_kernel
def measure(data: Data, trial: Integers, length: int, available: float, duration_weight: float) -> float:
    """The trial route's measure, or infinity if it is not feasible."""
    clock, driving, trips, position = available, 0.0, 0, 0
    while position < length:
        end, load, here = position, 0.0, 0
        while end < length and trial[end]:
            clock, load = max(clock, data.release[trial[end]]), load + data.demand[trial[end]]
            end += 1
        for at in range(position, end + 1):
            there = trial[at] if at < end else 0
            driving += data.travel[here, there]
            clock = max(clock + data.travel[here, there], data.opens[there])
            if clock > data.closes[there] or load > data.capacity or trips > data.reloads:
                return np.inf
            here, clock = there, clock + data.service[there]
        trips, position = trips + 1, end + 1
    return driving + duration_weight * (clock - available)


@inner_kernel
def adopt(data: Data, routes: Routes, vehicle: int, length: int, value: float) -> None:
    """Make the trial route the vehicle's."""
    stops, ready, latest = routes.stops, routes.ready, routes.latest
    routes.lengths[vehicle], routes.measures[vehicle] = length, value
    stops[vehicle, length], ready[vehicle, 0], latest[vehicle, length] = 0, routes.available[vehicle], data.closes[0]
    here = 0
    for position in range(length):
        there = routes.trial[position]
        stops[vehicle, position], routes.vehicle_of[there] = there, vehicle
        start = max(ready[vehicle, position] + data.travel[here, there], data.opens[there])
        here, ready[vehicle, position + 1] = there, start + data.service[there]
    for position in range(length - 1, -1, -1):
        here, there = stops[vehicle, position], stops[vehicle, position + 1]
        spare = latest[vehicle, position + 1] - data.travel[here, there] - data.service[here]
        latest[vehicle, position] = min(data.closes[here], spare)


@inner_kernel
def _splice(stops: Integers, vehicle: int, length: int, trial: Integers, position: int, node: int, form: int) -> int:
    """The route with a node put in at a position. Bit 1 of `form` returns to the depot before it, and bit 2 after."""
    extra = 1 + (form & 1) + (form >> 1)
    for at in range(length):
        trial[at if at < position else at + extra] = stops[vehicle, at]
    trial[position], trial[position + extra - 1] = 0, 0
    trial[position + (form & 1)] = node
    return length + extra


@inner_kernel
def best_place(data: Data, routes: Routes, node: int) -> tuple[float, Place]:
    """The least that serving a customer adds to the measure, and where. It is infinite if the customer fits nowhere."""
    stops, trial = routes.stops, routes.trial
    least, best = np.inf, (ZERO, ZERO, ZERO)
    for vehicle in range(len(stops)):
        length = routes.lengths[vehicle]
        routes.steps[0] += length + 4
        for position in range(length + 1):
            before, after = stops[vehicle, position - 1] if position else 0, stops[vehicle, position]
            start = max(routes.ready[vehicle, position] + data.quickest[before, node], data.opens[node])
            onward = start + data.service[node] + data.quickest[node, after]
            if start > data.closes[node] or onward > routes.latest[vehicle, position]:
                continue
            for form in range(4 if data.reloads else 1):
                if (form & 1 and not before) or (form & 2 and not after):
                    continue
                size = _splice(stops, vehicle, length, trial, position, node, form)
                added = measure(data, trial, size, routes.available[vehicle], routes.duration_weight)
                added -= routes.measures[vehicle]
                routes.steps[0] += 2 * size + 8
                if added < least:
                    least, best = added, (vehicle, position, form)
    return least, best


@inner_kernel
def insert(data: Data, routes: Routes, node: int, place: Place) -> None:
    (vehicle, position, form), stops, trial = place, routes.stops, routes.trial
    size = _splice(stops, vehicle, routes.lengths[vehicle], trial, position, node, form)
    adopt(data, routes, vehicle, size, measure(data, trial, size, routes.available[vehicle], routes.duration_weight))


@inner_kernel
def _drop(data: Data, routes: Routes, vehicle: int, position: int, ceiling: float) -> bool:
    """Take an entry out of a route, with any trip that this empties, if the measure is then below the ceiling."""
    trial, size = routes.trial, ZERO
    for at in range(routes.lengths[vehicle]):
        if at != position and (routes.stops[vehicle, at] or (size and trial[size - 1])):
            trial[size] = routes.stops[vehicle, at]
            size += 1
    if size and not trial[size - 1]:
        size -= 1
    value = measure(data, trial, size, routes.available[vehicle], routes.duration_weight)
    routes.steps[0] += 4 * size + 20
    if value < ceiling:
        adopt(data, routes, vehicle, size, value)
    return value < ceiling


@inner_kernel
def remove(data: Data, routes: Routes, node: int) -> bool:
    """Leave a customer out, and join trips where that helps. Without the triangle inequality it may have to stay."""
    vehicle, position = routes.vehicle_of[node], ZERO
    while routes.stops[vehicle, position] != node:
        position += 1
    if not _drop(data, routes, vehicle, position, np.inf):
        return False
    routes.vehicle_of[node] = UNSERVED
    for at in range(min(position, routes.lengths[vehicle] - 1), max(0, position - 2), -1):
        if not routes.stops[vehicle, at]:
            _drop(data, routes, vehicle, at, routes.measures[vehicle] + GAIN)
    return True


@inner_kernel
def reverse_segments(data: Data, routes: Routes, vehicle: int) -> None:
    """2-opt: drive a stretch between two customers backwards wherever that is better."""
    stops, trial, length = routes.stops, routes.trial, routes.lengths[vehicle]
    for first in range(length):
        for last in range(first + 2, length):
            if not stops[vehicle, first] or data.opens[stops[vehicle, last]] > data.closes[stops[vehicle, first]]:
                break
            if not stops[vehicle, last]:
                continue
            for at in range(length):
                trial[at] = stops[vehicle, first + last - at if first <= at <= last else at]
            value = measure(data, trial, length, routes.available[vehicle], routes.duration_weight)
            routes.steps[0] += 2 * length + 8
            if value < routes.measures[vehicle] - GAIN:
                adopt(data, routes, vehicle, length, value)
