"""The cheapest way to add a customer to a plan: the position by the floors, and the route by its expected cost."""

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import lean_kernel
from ..routing.drafts import Draft, copy_with
from .data import Data
from .recursion import Space, route_recourse


@lean_kernel
def route_cost(data: Data, route: Integers, space: Space) -> float:
    here, floors = 0, 0.0
    for stop in route:
        here, floors = stop, floors + data.floor[here, stop]
    return floors + data.floor[here, 0] + route_recourse(data, route, space) if here else 0.0


@lean_kernel
def insert_cheapest(
    data: Data,
    means: Floats,
    limit: float,
    draft: Draft,
    node: int,
    vehicle_cost: float,
    trials: Integers,
    space: Space,
) -> bool:
    """Returns whether there was room. The route that takes the customer is turned round if that is cheaper."""
    least, chosen, tried_empty, trial, best = np.inf, -1, False, trials[0], trials[1]
    for vehicle in range(len(draft.lengths)):
        route, length = draft.routes[vehicle], draft.lengths[vehicle]
        if length == 0 and tried_empty:
            continue
        tried_empty |= length == 0
        here, load, floors, detour, position = 0, means[node], 0.0, np.inf, 0
        for place in range(length + 1):
            following = route[place] if place < length else 0
            skipped = data.floor[here, following] if length else 0.0
            if data.floor[here, node] + data.floor[node, following] - skipped < detour:
                detour, position = data.floor[here, node] + data.floor[node, following] - skipped, place
            here, load, floors = following, load + means[following], floors + skipped
        before = draft.costs[vehicle] - vehicle_cost * (length == 0)
        if load <= limit and floors + detour - before < least:
            copy_with(route, length, position, node, trial)
            added = route_cost(data, trial[: length + 1], space) - before
            if added < least:
                least, chosen, trial, best = added, vehicle, best, trial
    if chosen < 0:
        return False
    length = draft.lengths[chosen] + 1
    for place in range(length):
        trial[place] = best[length - 1 - place]
    forward, backward = route_cost(data, best[:length], space), route_cost(data, trial[:length], space)
    for place in range(length):
        draft.routes[chosen, place] = trial[place] if backward < forward else best[place]
    draft.lengths[chosen], draft.costs[chosen] = length, min(forward, backward)
    return True
