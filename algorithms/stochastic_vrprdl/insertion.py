"""The cheapest way to add a customer to a plan, over all routes, positions and stops, with the recourse counted."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import inner_kernel, kernel
from .costing import FirstStage
from .days import Days, Scratch
from .recourse import mean_cost


class Draft(NamedTuple):
    """A plan under construction, with one row for each vehicle."""

    routes: Integers
    lengths: Integers
    costs: Floats


@kernel
def paid_if_feasible(stage: FirstStage, route: Integers, length: int) -> float:
    """What is paid for the arcs of the route's first `length` stops, or infinity if they are no feasible route."""
    return _paid_if_feasible(stage, route, length)


@inner_kernel
def _paid_if_feasible(stage: FirstStage, route: Integers, length: int) -> float:
    here, start, load, paid = 0, 0.0, 0.0, 0.0
    for position in range(length + 1):
        stop = route[position] if position < length else 0
        start = max(start + stage.duration[here, stop], stage.opens[stop])
        load += stage.demand[stop]
        paid += stage.paid[here, stop]
        if start > stage.closes[stop] or load > stage.capacity:
            return np.inf
        here = stop
    return paid


@kernel
def insert_cheapest(
    stage: FirstStage, days: Days, draft: Draft, node: int, vehicle_cost: float, trial: Integers, scratch: Scratch
) -> bool:
    """Add the node's customer, at any of its stops. Returns whether there was room."""
    least, chosen, tried_empty = np.inf, (-1, 0, 0, 0.0), False
    for vehicle in range(len(draft.lengths)):
        route, length = draft.routes[vehicle], draft.lengths[vehicle]
        if length == 0 and tried_empty:
            continue
        tried_empty |= length == 0
        before = draft.costs[vehicle] if length else -vehicle_cost
        for position in range(length + 1):
            for index in range(length):
                trial[index + (index >= position)] = route[index]
            for stop in range(days.siblings[node, 0], days.siblings[node, 1]):
                trial[position] = stop
                cost = _paid_if_feasible(stage, trial, length + 1)
                if cost - before < least:
                    cost += mean_cost(days, trial, length + 1, scratch, before + least - cost)
                if cost - before < least:
                    least, chosen = cost - before, (vehicle, position, stop, cost)
    vehicle, position, stop, cost = chosen
    if vehicle >= 0:
        for index in range(draft.lengths[vehicle], position, -1):
            draft.routes[vehicle, index] = draft.routes[vehicle, index - 1]
        draft.routes[vehicle, position] = stop
        draft.lengths[vehicle] += 1
        draft.costs[vehicle] = cost
    return vehicle >= 0
