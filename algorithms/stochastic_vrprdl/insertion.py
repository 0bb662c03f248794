"""The cheapest way to add a customer to a plan, with the recourse counted."""

import numpy as np

from ...instances.fields import Integers
from ..engines.kernel import kernel
from ..routing.drafts import Draft, copy_with, place
from ..vrprdl.data import RouteRules
from ..vrprdl.insertion import paid_if_feasible
from .data import Days, Workspace
from .recourse import mean_cost


@kernel
def insert_cheapest(
    rules: RouteRules, days: Days, draft: Draft, customer: int, vehicle_cost: float, trial: Integers, space: Workspace
) -> bool:
    """Add the customer at the position and stop of least expected cost. Returns whether there was room."""
    least, chosen, tried_empty = np.inf, (-1, 0, 0, 0.0), False
    for vehicle in range(len(draft.lengths)):
        length = draft.lengths[vehicle]
        if length == 0 and tried_empty:
            continue
        tried_empty |= length == 0
        before = draft.costs[vehicle] if length else -vehicle_cost
        for position in range(length + 1):
            for stop in range(rules.first_stop[customer], rules.first_stop[customer + 1]):
                copy_with(draft.routes[vehicle], length, position, stop, trial)
                cost = paid_if_feasible(rules, trial, length + 1)
                if cost - before < least:
                    cost += mean_cost(days, trial, length + 1, space, before + least - cost)
                if cost - before < least:
                    least, chosen = cost - before, (vehicle, position, stop, cost)
    if least < np.inf:
        place(draft, chosen[0], chosen[1], chosen[2], chosen[3])
    return least < np.inf
