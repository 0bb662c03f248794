"""Simple proofs that there is no plan."""

from ...instances.chance_vrptw import ChanceVRPTW
from ...models.rules import exceeds
from .data import data_of
from .relaxation import relax


def simple_cause(instance: ChanceVRPTW) -> str | None:
    customers, capacity, vehicles = instance.customers, instance.load_limit, instance.vehicles
    if not customers:
        return None
    if vehicles == 0:
        return "there are customers but no vehicles"
    for number, customer in enumerate(customers, start=1):
        if exceeds(customer.demand, capacity):
            return f"customer {number} has demand {customer.demand:g}, above the capacity {capacity:g}"
    demand = sum(customer.demand for customer in customers)
    if vehicles is not None and exceeds(demand / vehicles * (1 - 1e-12), capacity):
        return f"the total demand {demand:g} exceeds what {vehicles} vehicles of capacity {capacity:g} can carry"
    allowed = relax(instance, data_of(instance)).allowed
    for number in range(1, len(allowed)):
        if not allowed[:, number].any():
            return f"customer {number} cannot be reached in time with a risk of at most {instance.risk:g}"
        if not allowed[number].any():
            return f"after customer {number}, no stop can be reached in time with a risk of at most {instance.risk:g}"
    return None
