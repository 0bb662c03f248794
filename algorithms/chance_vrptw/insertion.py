"""Cheapest insertion under the real route test: the least of cost(route with the customer) − cost(route).

The stops before a position are tested once. Costs only grow along a route, so the rest stops at the best so far.
"""

import numpy as np

from ...instances.fields import Flags, Integers
from ..engines.kernel import ZERO, lean_kernel
from ..routing.drafts import Draft, place
from .data import Data, Prefix
from .route_test import extend


@lean_kernel
def insert_cheapest(data: Data, allowed: Flags, prefix: Prefix, draft: Draft, node: int, vehicle_cost: float) -> bool:
    """Add the node where that adds the least expected cost. Returns whether there was room."""
    least, chosen, tried_empty = np.inf, (-1, 0, 0.0), False
    for vehicle in range(len(draft.lengths)):
        route, length = draft.routes[vehicle], draft.lengths[vehicle]
        if length == 0 and tried_empty:
            continue
        tried_empty |= length == 0
        before = draft.costs[vehicle] if length else -vehicle_cost
        for position in range(length + 1):
            previous, following = prefix.stops[position]["node"], route[position] if position < length else ZERO
            if allowed[previous, node] and allowed[node, following] and extend(data, prefix, position, node):
                cost = finish(data, prefix, position + 1, route[position:length], before + least)
                if cost - before < least:
                    least, chosen = cost - before, (vehicle, position, cost)
            if position == length or not extend(data, prefix, position, following):
                break
    if least < np.inf:
        place(draft, chosen[0], chosen[1], node, chosen[2])
    return least < np.inf


@lean_kernel
def finish(data: Data, prefix: Prefix, depth: int, rest: Integers, enough: float) -> float:
    """The cost of the prefix up to `depth`, then the rest and the return: infinity if infeasible or above `enough`."""
    for position in range(len(rest) + 1):
        node = rest[position] if position < len(rest) else ZERO
        if prefix.stops[depth + position]["cost"] >= enough or not extend(data, prefix, depth + position, node):
            return np.inf
    return float(prefix.stops[depth + len(rest) + 1]["cost"])
