"""Which locations matter to an instance. Its network may have many more."""

import numpy as np

from ...instances.base import Instance
from ...instances.same_day import SameDay
from ...instances.ss_vrptw_cr import SSVRPTWCR
from ...instances.vrprdl import RoamingInstance

Stop = tuple[int, int]  # an entry of a plan, and its location


def places_of_customers(instance: Instance) -> dict[int, list[int]]:
    """The locations at which each customer can be served, by its number."""
    if isinstance(instance, RoamingInstance):
        return {number: [stop.location for stop in each.itinerary] for number, each in enumerate(instance.customers, 1)}
    customers = (instance.requests or ()) if isinstance(instance, SameDay) else getattr(instance, "customers", ())
    return {number: [number if each.location is None else each.location] for number, each in enumerate(customers, 1)}


def possible_stops(instance: Instance) -> set[Stop]:
    if isinstance(instance, SSVRPTWCR):
        return {(site, site) for site in instance.sites}
    if isinstance(instance, RoamingInstance):
        return {(location, location) for location in instance.customer_of}
    return {(number, location) for number, (location,) in places_of_customers(instance).items()}


def possible_requests(instance: Instance) -> list[int]:
    """The locations at which requests may appear that no plan can name."""
    if isinstance(instance, SSVRPTWCR):
        return sorted({request.location for request in instance.requests if request.probability})
    if isinstance(instance, SameDay) and instance.requests is None:
        return np.flatnonzero(instance.arrivals.rates).tolist()
    return []
