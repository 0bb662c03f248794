"""Simple proofs that no plan exists, in words."""

import math

import numpy as np

from ...instances.fields import Floats
from ...models.stops import Stops


def simple_cause(stops: Stops) -> str | None:
    if stops.customers == 0:
        return None
    if stops.fleet == 0:
        return "there are customers but no vehicles"
    delay = stops.delays.deviation if stops.delays else np.zeros_like(stops.duration)
    delay = delay * (stops.delays is not None and stops.delays.budget[1] > 0)
    nominal, worst = _earliest_starts(stops, delay)
    delayed_way_home = np.where(np.eye(stops.nodes), np.inf, stops.duration + delay + stops.quickest[:, 0]).min(axis=1)
    back = np.maximum(worst + stops.quickest[:, 0], nominal + delayed_way_home)
    load = stops.demand + (stops.surges.deviation if stops.surges and stops.surges.budget[1] > 0 else 0.0)
    slack = 2 * stops.tolerance
    late, overtime, heavy = worst > stops.closes + slack, back > stops.closes[0] + slack, load > stops.capacity + slack
    servable = set(stops.customer_of[~(late | overtime | heavy)].tolist())
    for customer in (customer for customer in range(stops.customers) if customer not in servable):
        node, *others = np.flatnonzero(stops.customer_of == customer)
        who, case = f"customer {customer + 1}", " in the worst case" if delay.any() else ""
        if heavy[node]:
            case = " in the worst case" if load[node] > stops.demand[node] else ""
            return f"{who} needs {load[node]:.10g}{case}, but the capacity is {stops.capacity:.10g}"
        if others:
            return f"{who} has no stop that a vehicle can reach in time and return from"
        if late[node]:
            return f"{who} cannot be reached by {stops.closes[node]:.10g}{case}: earliest {worst[node]:.10g}"
        return f"a vehicle that serves {who} cannot be back by {stops.closes[0]:.10g}{case}: earliest {back[node]:.10g}"
    demands = np.full(stops.customers, np.inf)
    np.minimum.at(demands, stops.customer_of[1:], stops.demand[1:])
    if demands.sum() > stops.fleet * (stops.capacity + slack) * (1 + 1e-12):
        needed = math.ceil(demands.sum() / (stops.capacity + slack))
        return f"the total demand {demands.sum():.10g} needs {needed} vehicles, but the limit is {stops.fleet}"
    return None


def _earliest_starts(stops: Stops, delay: Floats) -> tuple[Floats, Floats]:
    """Lower bounds on each node's start with no delay and with one, over all paths that keep their windows."""
    nominal, worst = np.full((2, stops.nodes), np.inf)
    nominal[0] = worst[0] = 0.0
    for _ in range(stops.nodes):
        steps = np.where((worst <= stops.closes + 2 * stops.tolerance)[:, None], stops.duration, np.inf)
        arrivals = nominal[:, None] + steps
        new_nominal = np.minimum(nominal, np.maximum(stops.opens, arrivals.min(axis=0)))
        worst_arrivals = np.maximum(worst[:, None] + steps, arrivals + delay)
        new_worst = np.minimum(worst, np.maximum(stops.opens, worst_arrivals.min(axis=0)))
        if np.array_equal(new_nominal, nominal) and np.array_equal(new_worst, worst):
            return nominal, worst
        nominal, worst = new_nominal, new_worst
    return stops.earliest, stops.earliest
