"""The stops as the kernels take them."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ...models.stops import Stops


class RouteRules(NamedTuple):
    """What a planned route must keep to, by node. `closes` and `capacity` include the tolerance."""

    customer: Integers
    first_stop: Integers  # customer k has the nodes from first_stop[k] up to first_stop[k + 1]
    opens: Floats
    closes: Floats
    duration: Floats
    demand: Floats
    capacity: float
    paid: Floats  # for each planned arc


def rules_of(stops: Stops, paid: Floats) -> RouteRules:
    first_stop = stops.customer_of.searchsorted(np.arange(stops.customers + 1))
    closes, capacity = stops.closes + stops.tolerance, stops.capacity + stops.tolerance
    return RouteRules(stops.customer_of, first_stop, stops.opens, closes, stops.duration, stops.demand, capacity, paid)
