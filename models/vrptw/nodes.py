"""Customers as nodes. Node 0 is the depot, and node k is customer k."""

import numpy as np

from ...instances.features import require_modelled
from ...instances.fields import Floats
from ...instances.robust_vrptw import RobustVRPTW
from ...instances.vrptw import DeliveryInstance
from ..stops import Budgeted, Stops


def stops_of(instance: DeliveryInstance) -> Stops:
    require_modelled(instance, (), "this method")
    customers, pairs = instance.customers, np.ix_(instance.locations, instance.locations)
    service = np.array([0.0, *(customer.service for customer in customers)])
    delays = surges = None
    if isinstance(instance, RobustVRPTW):
        sizes = range(len(customers) + 1)
        delays = _budgeted(instance.time_deviations[pairs], [instance.time_budget(size) for size in sizes])
        surges = _budgeted(instance.demand_deviations, [instance.demand_budget(size) for size in sizes])
    return Stops(
        customer_of=np.arange(-1, len(customers)),
        distance=instance.network.distances[pairs],
        duration=service[:, None] + instance.network.times[pairs],
        opens=np.array([0.0, *(customer.window[0] for customer in customers)]),
        closes=np.array([instance.latest_return, *(customer.window[1] for customer in customers)]),
        demand=np.array([0.0, *(customer.demand for customer in customers)]),
        capacity=instance.load_limit,
        vehicles=instance.vehicles,
        delays=delays,
        surges=surges,
    )


def _budgeted(deviation: Floats, budget: list[int]) -> Budgeted | None:
    return Budgeted(deviation, np.array(budget)) if deviation.any() and any(budget[1:]) else None
