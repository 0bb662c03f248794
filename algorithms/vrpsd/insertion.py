"""The cheapest insertion of a customer into a plan.

Within each route, the position is the one with the least detour in the arcs' lower bounds. Only that position is costed
with its recourse, and the route whose expected cost rises least takes the customer.
"""

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import lean_kernel
from ..routing.drafts import Draft, copy_with
from .data import Data
from .recursion import Space, route_recourse


@lean_kernel
def route_cost(data: Data, route: Integers, space: Space) -> float:
    here, lower_bound = 0, 0.0
    for stop in route:
        here, lower_bound = stop, lower_bound + data.arc_bound[here, stop]
    return lower_bound + data.arc_bound[here, 0] + route_recourse(data, route, space) if here else 0.0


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
        here, load, lower_bound, detour, position = 0, means[node], 0.0, np.inf, 0
        for place in range(length + 1):
            following = route[place] if place < length else 0
            skipped = data.arc_bound[here, following] if length else 0.0
            if data.arc_bound[here, node] + data.arc_bound[node, following] - skipped < detour:
                detour, position = data.arc_bound[here, node] + data.arc_bound[node, following] - skipped, place
            here, load, lower_bound = following, load + means[following], lower_bound + skipped
        before = draft.costs[vehicle] - vehicle_cost * (length == 0)
        if load <= limit and lower_bound + detour - before < least:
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
