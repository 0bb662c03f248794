"""Itineraries as nodes. Node 0 is the depot; the stops follow, customer by customer, in the order of each itinerary."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...instances.fields import Floats
from ...instances.plan import Plan
from ...instances.vrprdl import RoamingInstance
from ..stops import Stops


def locations_of(instance: RoamingInstance) -> list[int]:
    return [0, *instance.customer_of]


def services_of(instance: RoamingInstance) -> Floats:
    """The wait for the depot to open counts as its service."""
    return np.array(
        [instance.earliest_departure, *(instance.customer_at(stop).service for stop in instance.customer_of)]
    )


def by_node(instance: RoamingInstance, matrix: Floats) -> Floats:
    """A matrix over locations as one over nodes. Its diagonal is zero: a vehicle that stays home drives nothing."""
    locations = locations_of(instance)
    chosen = matrix[np.ix_(locations, locations)]
    np.fill_diagonal(chosen, 0.0)
    return chosen


def stops_of(instance: RoamingInstance) -> Stops:
    opens, closes = np.array([(0.0, instance.latest_return), *instance.windows.values()]).T.copy()
    return Stops(
        customer_of=np.array([0, *instance.customer_of.values()]) - 1,
        distance=by_node(instance, instance.network.distances),
        duration=services_of(instance)[:, None] + by_node(instance, instance.network.times),
        opens=opens,
        closes=closes,
        demand=np.array([0.0, *(instance.customer_at(stop).demand for stop in instance.customer_of)]),
        capacity=instance.load_limit,
        vehicles=instance.vehicles,
    )


def plan_of(instance: RoamingInstance, routes: Iterable[Sequence[int]]) -> Plan:
    """The plan of routes of nodes, which leave out the depot."""
    locations = locations_of(instance)
    return Plan(routes=[[locations[node] for node in route] for route in routes if len(route)])


def routes_of(instance: RoamingInstance, plan: Plan | None) -> list[list[int]]:
    """The used routes of a feasible plan, as nodes."""
    node_at = {location: node for node, location in enumerate(locations_of(instance))}
    return [[node_at[location] for location in route] for route in (plan.routes if plan else ()) if route]
