"""A lower bound that takes no search."""

import math

import numpy as np

from ...instances.chance_vrptw import ChanceVRPTW
from ..routing.assignment import assignment_bound, radial_bound
from ..routing.search import PlanSearch
from .data import data_of
from .relaxation import relax


def quick_bound(instance: ChanceVRPTW, search: PlanSearch) -> float:
    """A route costs at least its mean travel times, as waiting only adds to them."""
    data = data_of(instance)
    relaxation, shares = relax(instance, data), data.nodes["demand"][1:] / data.capacity
    costs = np.where(relaxation.allowed, relaxation.driving, math.inf)
    routes = max(1, math.ceil(float(shares.sum()) * (1 - 1e-9)))
    return max(assignment_bound(costs, search.halt, routes=routes), radial_bound(costs, shares))
