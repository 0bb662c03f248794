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
    for cause in out_of_reach(stops).values():
        return cause
    demands, room = np.full(stops.customers, np.inf), stops.capacity + 2 * stops.tolerance
    np.minimum.at(demands, stops.customer_of[1:], stops.demand[1:])
    for what, total in ("demand", demands.sum()), ("pickup", 0.0 if stops.pickups is None else stops.pickups.sum()):
        if total > stops.fleet * room * (1 + 1e-12):
            needed = math.ceil(total / room)
            return f"the total {what} {total:.10g} needs {needed} vehicles, but the limit is {stops.fleet}"
    return None


def out_of_reach(stops: Stops) -> dict[int, str]:
    """The customers, counted from 1, that no route can serve, each with the cause."""
    delay = stops.delays.deviation if stops.delays else np.zeros_like(stops.duration)
    delay = delay * (stops.delays is not None and stops.delays.budget[1] > 0)
    nominal, worst = _earliest_starts(stops, delay)
    delayed_way_home = np.where(np.eye(stops.nodes), np.inf, stops.duration + delay + stops.quickest[:, 0]).min(axis=1)
    back = np.maximum(worst + stops.quickest[:, 0], nominal + delayed_way_home)
    load = stops.demand + (stops.surges.deviation if stops.surges and stops.surges.budget[1] > 0 else 0.0)
    slack = 2 * stops.tolerance
    late, overtime, heavy = worst > stops.closes + slack, back > stops.closes[0] + slack, load > stops.capacity + slack
    cut_off = False if stops.plain else ~(stops.arcs.any(axis=0) & stops.arcs.any(axis=1))

    def cause_for(customer: int) -> str:
        node, *others = np.flatnonzero(stops.customer_of == customer).tolist()
        who, case = f"customer {customer + 1}", " in the worst case" if delay.any() else ""
        if heavy[node]:
            case = " in the worst case" if load[node] > stops.demand[node] else ""
            return f"{who} needs {load[node]:.10g}{case}, but the capacity is {stops.capacity:.10g}"
        if others:
            return f"{who} has no stop that a vehicle can reach in time and return from"
        if late[node]:
            return f"{who} cannot be reached by {stops.closes[node]:.10g}{case}: earliest {worst[node]:.10g}"
        if overtime[node]:
            deadline = f"{stops.closes[0]:.10g}{case}"
            return f"a vehicle that serves {who} cannot be back by {deadline}: earliest {back[node]:.10g}"
        return _beyond_route_limits(stops, node, who)

    servable = set(stops.customer_of[~(late | overtime | heavy | cut_off)].tolist())
    return {customer + 1: cause_for(customer) for customer in range(stops.customers) if customer not in servable}


def _beyond_route_limits(stops: Stops, node: int, who: str) -> str:
    """Why no usable arc enters the node, or none leaves it."""
    if stops.pickups is not None and stops.pickups[node] > stops.capacity:
        return f"{who} has a pickup of {stops.pickups[node]:.10g}, but the capacity is {stops.capacity:.10g}"
    if (meter := stops.odometer) and (length := meter.least[0, node] + meter.least[node, 0]) > meter.most:
        return f"a route that serves {who} drives at least {length:.10g}, but max_distance is {meter.limit:.10g}"
    if (excess := stops.quickest[0, node] + stops.quickest[node, 0] - stops.max_duration) > 0:
        return f"a route that serves {who} exceeds max_duration by at least {excess:.6g}"
    way = "away from" if stops.arcs[:, node].any() else "to"
    return f"every arc {way} {who} is closed or breaks a limit"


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
