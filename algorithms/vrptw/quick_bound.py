"""A lower bound that takes no search."""

import math

import numpy as np

from ...instances.vrptw import MixedFleetInstance
from ...models.vrptw.nodes import fleet_of
from ..routing.assignment import arc_costs, assignment_bound, radial_bound
from ..routing.search import PlanSearch


def quick_bound(instance: MixedFleetInstance, search: PlanSearch) -> float:
    """As if one vehicle had the cheapest cost of each arc, and the largest capacity."""
    fleet = fleet_of(instance)
    costs = np.min([arc_costs(stops) for stops in fleet.types], axis=0)
    capacity = max(stops.capacity + 2 * stops.tolerance for stops in fleet.types)
    shares = (fleet.types[0].demand * ~fleet.optional)[1:] / capacity
    routes = math.ceil(float(shares.sum()) * (1 - 1e-9))
    assigned = assignment_bound(costs, search.halt, routes=routes, penalties=fleet.penalties[1:])
    return max(assigned, radial_bound(costs, shares)) if routes > 1 else assigned
