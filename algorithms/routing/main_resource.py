"""What plays the part of time in the labelling, which orders its work by time and meets halfway through it.

That pays only if time is what ends a route. Without windows, the load or the distance may do so sooner.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats
from ...models.stops import Odometer, Stops

_PICKUP_PACE = 0.25  # any positive pace is valid; a slow one puts the halfway point among the deliveries


class Clock(NamedTuple):
    """Each node moves the clock on by its `step`, and has a window. Every feasible route keeps these windows."""

    step: Floats
    opens: Floats
    closes: Floats


def load_as_time(stops: Stops) -> Clock:
    start = np.zeros(stops.nodes)
    if stops.pickups is None:
        return Clock(stops.demand, start, np.full(stops.nodes, stops.capacity))
    delivered, collected = (min(stops.capacity, float(each.sum())) for each in (stops.demand, stops.pickups))
    if not stops.pickups_last:
        return Clock(stops.demand + stops.pickups, start, np.full(stops.nodes, delivered + collected + stops.tolerance))
    # The deliveries fill the first part of the day, and the pickups the second.
    delivers = stops.demand > 0
    step = np.where(delivers, stops.demand, _PICKUP_PACE * stops.pickups)
    opens = np.where(delivers | (step == 0), 0.0, delivered + step)
    return Clock(step, opens, np.where(delivers, delivered, delivered + _PICKUP_PACE * collected + stops.tolerance))


def with_tightest_as_time(stops: Stops) -> Stops:
    """The same feasible routes. Where time is only a sum, it may give way to the odometer or to the load."""
    horizon, meter = float(stops.closes[0]), stops.odometer
    if stops.nodes < 5 or stops.max_duration < math.inf or (stops.closes < horizon).any():
        return stops
    by_load = stops.capacity / stops.demand[1:].mean() if stops.demand.any() else math.inf
    endless = np.full(stops.nodes, math.inf)
    if horizon == math.inf:
        if meter and _stops_within(meter) < by_load:
            closes = np.concatenate(([meter.limit], endless[1:]))
            return replace(stops, duration=meter.step, opens=0 * stops.opens, closes=closes, delays=None, odometer=None)
    elif meter is None and stops.delays is None and (stops.opens <= stops.quickest[0]).all():
        clock = Odometer(stops.duration, horizon)
        if by_load < _stops_within(clock):
            return replace(stops, closes=endless, odometer=clock)
    return stops


def _stops_within(meter: Odometer) -> float:
    """An estimate of the customers on a route that reaches the limit: there and back, and then from near to near."""
    between = meter.step[1:, 1:] + np.diag(np.full(len(meter.step) - 1, math.inf))
    hop = float(np.median(np.sort(between, axis=1)[:, 2]))
    return 1 + (meter.limit - float(np.median(meter.step[0, 1:] + meter.step[1:, 0]))) / hop if hop else math.inf
