"""The cheapest way to add a customer to a plan, over all routes, positions and stops."""

import numpy as np

from ...instances.fields import Integers
from ..engines.kernel import inner_kernel, kernel
from ..routing.drafts import Draft, copy_with, place
from .data import RouteRules


@inner_kernel
def paid_if_feasible(rules: RouteRules, route: Integers, length: int) -> float:
    """What is paid for the arcs of the route's first `length` stops, or infinity if they are no feasible route."""
    here, start, load, paid = 0, 0.0, 0.0, 0.0
    for position in range(length + 1):
        stop = route[position] if position < length else 0
        start = max(start + rules.duration[here, stop], rules.opens[stop])
        load += rules.demand[stop]
        paid += rules.paid[here, stop]
        if start > rules.closes[stop] or load > rules.capacity:
            return np.inf
        here = stop
    return paid


@kernel
def planned_cost(rules: RouteRules, route: Integers) -> float:
    return paid_if_feasible(rules, route, len(route))


@kernel
def insert_shortest(rules: RouteRules, draft: Draft, customer: int, vehicle_cost: float, trial: Integers) -> bool:
    """Add the customer where that adds the least distance. Returns whether there was room."""
    least, chosen, tried_empty = np.inf, (-1, 0, 0, 0.0), False
    for vehicle in range(len(draft.lengths)):
        route, length = draft.routes[vehicle], draft.lengths[vehicle]
        if length == 0 and tried_empty:
            continue
        tried_empty |= length == 0
        here, start = 0, 0.0
        for position in range(length + 1):
            following = route[position] if position < length else 0
            for stop in range(rules.first_stop[customer], rules.first_stop[customer + 1]):
                added = rules.paid[here, stop] + rules.paid[stop, following] - rules.paid[here, following]
                added += vehicle_cost * (length == 0)
                if added < least and start + rules.duration[here, stop] <= rules.closes[stop]:
                    copy_with(route, length, position, stop, trial)
                    cost = paid_if_feasible(rules, trial, length + 1)
                    if cost < np.inf:
                        least, chosen = added, (vehicle, position, stop, cost)
            here, start = following, max(start + rules.duration[here, following], rules.opens[following])
    if least < np.inf:
        place(draft, chosen[0], chosen[1], chosen[2], chosen[3])
    return least < np.inf
