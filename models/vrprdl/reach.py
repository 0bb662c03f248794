"""When each stop can be served, and which arcs a feasible route might use."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import TOLERANCE, Flags, Floats
from ...instances.vrprdl import RoamingInstance


class Reach(NamedTuple):
    """By location. No feasible route starts a service before `earliest` or after `latest`, or leaves `arcs`."""

    earliest: Floats
    latest: Floats
    arcs: Flags


def reach(instance: RoamingInstance) -> Reach:
    """Earliest and latest starts are shortest paths through the windows, so no triangle inequality is needed."""
    size, times = instance.network.size, instance.network.times
    opens, closes = np.full(size, np.inf), np.full(size, -np.inf)
    service, demand, owner = np.zeros(size), np.zeros(size), np.zeros(size, np.int64)
    for stop, number in instance.customer_of.items():
        opens[stop], closes[stop] = instance.windows[stop]
        service[stop], demand[stop] = instance.customer_at(stop).service, instance.customer_at(stop).demand
        owner[stop] = number
    # Sums taken in another order than the evaluator's differ in their last digits.
    slack = 2 * TOLERANCE + 1e-14 * np.max(closes[np.isfinite(closes)], initial=instance.horizon or 0.0)
    fits = demand[:, None] + demand <= instance.load_limit + TOLERANCE
    legs = np.where(fits & (owner[:, None] != owner), service[:, None] + times, np.nan)

    earliest = np.where(np.arange(size) == 0, 0.0, np.inf)
    latest = np.where(np.arange(size) == 0, instance.latest_return, -np.inf)
    for _ in instance.customers:
        sooner = np.maximum(opens, np.fmin.reduce(earliest[:, None] + legs, axis=0, initial=np.inf))
        later = np.minimum(closes, np.fmax.reduce(latest - legs, axis=1, initial=-np.inf))
        sooner[sooner > closes + slack], later[later < opens - slack] = np.inf, -np.inf
        if np.all(sooner >= earliest) and np.all(later <= latest):
            break
        earliest, latest = np.minimum(earliest, sooner), np.maximum(latest, later)
    usable = np.isfinite(earliest) & (earliest <= latest + slack)
    return Reach(earliest, latest, usable[:, None] & usable & (earliest[:, None] + legs <= latest + slack))
