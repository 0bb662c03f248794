"""Customers as nodes. Node k is customer k, and node 0 is both where a route starts and where it ends."""

import math
from dataclasses import replace

import numpy as np

from ...instances.errors import InputError
from ...instances.features import EVERY_FEATURE, require_modelled
from ...instances.fields import Flags, Floats
from ...instances.robust_vrptw import RobustVRPTW
from ...instances.vehicles import Vehicle
from ...instances.vrptw import DeliveryInstance, MixedFleetInstance
from ..fleet import Fleet
from ..remembering import once_per_instance
from ..stops import Budgeted, Odometer, Stops

_BEYOND_ARCS = {"max_distance", "max_duration", "pickup", "penalty"}


def stops_of(instance: DeliveryInstance, by: str = "this method") -> Stops:
    """For a method, named `by`, that knows one vehicle type, its arcs, its windows and its capacity."""
    if not isinstance(instance, MixedFleetInstance):
        return _stops_for(instance, instance.usual_vehicle)
    require_modelled(instance, EVERY_FEATURE - _BEYOND_ARCS, by, "branch-and-price does")
    if len(instance.types) > 1:
        raise InputError(f"vehicle_types: {by} does not model more than one type; branch-and-price does")
    return fleet_of(instance).types[0]


@once_per_instance
def fleet_of(instance: MixedFleetInstance) -> Fleet:
    """Types that differ only in name and count become one, or a search would try each way to swap them."""
    customers = instance.customers
    alike: dict[tuple[Vehicle, tuple[bool, ...]], list[int]] = {}
    for index, vehicle in enumerate(instance.types):
        key = replace(vehicle, name=None, count=0), tuple(customer.allows(index) for customer in customers)
        alike.setdefault(key, []).append(index)
    types = []
    for (vehicle, allowed), indices in alike.items():
        stops = _stops_for(instance, replace(vehicle, count=sum(instance.types[index].count for index in indices)))
        types.append(_with_route_limits(instance, vehicle, _with_customers_rules(instance, vehicle, allowed, stops)))
    penalties = np.array([math.inf, *(math.inf if each.penalty is None else each.penalty for each in customers)])
    counts = [{index: instance.types[index].count for index in indices} for indices in alike.values()]
    fixed_costs, typed = tuple(vehicle.fixed_cost for vehicle, _ in alike), instance.vehicle_types is not None
    return Fleet(tuple(types), tuple(counts), fixed_costs, penalties, instance.vehicles, typed)


def _by_node(instance: DeliveryInstance, vehicle: Vehicle, matrix: Floats) -> Floats:
    """Row 0 leaves the vehicle's depot, and column 0 leads to its end. On an open route, column 0 is zero."""
    places = instance.locations[1:]
    chosen = matrix[np.ix_([vehicle.depot, *places], [vehicle.end or 0, *places])]
    if vehicle.end is None:
        chosen[:, 0] = 0
    chosen[0, 0] = 0
    return chosen


def _stops_for(instance: DeliveryInstance, vehicle: Vehicle) -> Stops:
    """The clock starts at 0, and the wait for the shift to begin counts as the depot's service."""
    customers, returns = instance.customers, vehicle.end is not None
    service = np.array([vehicle.shift[0], *(customer.service for customer in customers)])
    cost = vehicle.distance_cost * _by_node(instance, vehicle, instance.network.distances)
    cost[0, 1:] += vehicle.fixed_cost
    delays = surges = None
    if isinstance(instance, RobustVRPTW):
        sizes, deviations = range(len(customers) + 1), _by_node(instance, vehicle, instance.time_deviations)
        delays = _budgeted(deviations, [instance.time_budget(size, returns) for size in sizes])
        surges = _budgeted(instance.demand_deviations, [instance.demand_budget(size) for size in sizes])
    most = min(vehicle.count, math.inf if instance.vehicles is None else instance.vehicles)
    return Stops(
        customer_of=np.arange(-1, len(customers)),
        distance=cost,
        duration=service[:, None] + _by_node(instance, vehicle, instance.network.times),
        opens=np.array([0.0, *(customer.window[0] for customer in customers)]),
        closes=np.array([vehicle.shift[1], *(customer.window[1] for customer in customers)]),
        demand=np.array([0.0, *(customer.demand for customer in customers)]),
        capacity=vehicle.capacity,
        vehicles=None if most == math.inf else int(most),
        delays=delays,
        surges=surges,
    )


def _budgeted(deviation: Floats, budget: list[int]) -> Budgeted | None:
    return Budgeted(deviation, np.array(budget)) if deviation.any() and any(budget[1:]) else None


def _with_customers_rules(
    instance: MixedFleetInstance, vehicle: Vehicle, allowed: tuple[bool, ...], stops: Stops
) -> Stops:
    served: Flags = np.array([True, *allowed])
    permitted = served & served[:, None]
    if instance.closed_arcs:
        closed = np.zeros_like(instance.network.times)
        closed[tuple(np.transpose(instance.closed_arcs))] = 1
        permitted &= _by_node(instance, vehicle, closed) == 0
    pickups = np.array([0.0, *(customer.pickup for customer in instance.customers)])
    return replace(
        stops,
        permitted=None if permitted.all() else permitted,
        pickups=pickups if pickups.any() else None,
        pickups_last=instance.pickups_last and bool(pickups.any()),
    )


def _with_route_limits(instance: MixedFleetInstance, vehicle: Vehicle, stops: Stops) -> Stops:
    if vehicle.max_distance < math.inf:
        lengths = _by_node(instance, vehicle, instance.network.distances)
        stops = replace(stops, odometer=Odometer(lengths, vehicle.max_distance))
    limit = vehicle.shift[0] + vehicle.max_duration
    if limit >= vehicle.shift[1]:
        return stops
    if (stops.opens <= stops.quickest[0]).all():
        # Nobody ever waits, so a later departure gains nothing, and the limit is just an earlier horizon.
        return replace(stops, closes=np.concatenate(([limit], stops.closes[1:])))
    return replace(stops, max_duration=limit)
