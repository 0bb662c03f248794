"""An instance as the arrays that kernels read, indexed by customer number with the depot at 0."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...instances.fields import Floats, Integers
from ...instances.network import shortest_paths
from ...instances.plan import Plan
from ...instances.ptsptw import PTSPTW

NEVER = 2**61  # the closing time of a window that does not close
Order = NDArray[np.int32]  # all customers, in the order of a tour


class Data(NamedTuple):
    probability: Floats
    distance: Floats
    duration: Integers  # from the start of service at one customer to the arrival at the next
    quickest: Integers  # the least such time by way of any other customers
    opens: Integers
    closes: Integers
    lateness_cost: float


def data_of(instance: PTSPTW) -> Data:
    service = np.array([0.0, *(customer.service for customer in instance.customers)])
    windows = np.array([(0.0, np.inf), *(customer.window for customer in instance.customers)])
    duration = service[:, None] + instance.between_customers(instance.network.times)
    if not instance.lateness_matters:
        duration[:], windows[:] = 0.0, (0.0, np.inf)  # every distribution of times is then a single point
    onward = duration.copy()
    onward[:, 0] = np.inf  # a tour does not pass through the depot
    return Data(
        probability=instance.probabilities.copy(),
        distance=np.ascontiguousarray(instance.between_customers(instance.network.distances)),
        duration=_whole(duration),
        quickest=_whole(shortest_paths(onward)),
        opens=_whole(windows[:, 0]),
        closes=_whole(windows[:, 1]),
        lateness_cost=float(instance.lateness_cost),
    )


def _whole(times: Floats) -> Integers:
    return np.ascontiguousarray(np.minimum(times, NEVER), dtype=np.int64)


def forced_lateness(data: Data) -> Floats:
    """Entry [i, j]: the least cost of lateness at j on a day when i is served at any time before it."""
    earliest = np.maximum(data.opens, data.quickest[0])
    late: Floats = data.lateness_cost * np.maximum(earliest[:, None] + data.quickest - data.closes, 0)
    late[:, 0] = 0.0
    np.fill_diagonal(late, 0.0)
    return late


def by_deadline(data: Data) -> Order:
    return (np.lexsort((data.opens[1:], data.closes[1:])) + 1).astype(np.int32)


def plan_of(order: Order) -> Plan:
    return Plan(routes=[order.tolist()] if len(order) else [])


def order_of(plan: Plan) -> Order:
    return np.array([stop for route in plan.routes for stop in route], np.int32)
