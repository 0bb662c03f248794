"""The instance as a capacitated routing problem on mean demands, with a lower bound as the cost of each arc.

An arc costs the shorter of the direct drive and a restock on the way, plus its share of the trips that demands above
the capacity force in any case. What a plan costs beyond these bounds is never negative, and is what the searches and
the master call the recourse.
"""

import math

import numpy as np

from ...instances.fields import TOLERANCE, Floats, Integers
from ...instances.vrpsd import VRPSD
from ..stops import Stops


def sure_trips(demands: Integers, capacity: int) -> Integers:
    """The trips that a demand forces even on a full vehicle. The rest of it acts as a demand within the capacity."""
    return np.maximum(demands - 1, 0) // capacity


def by_depot(instance: VRPSD) -> Floats:
    """The distance from one customer to the next with a restock; infinite where there is none."""
    distance = np.full(instance.distances.shape, math.inf)
    if instance.recourse == "restock":
        distance[1:, 1:] = instance.distances[1:, :1] + instance.distances[0, 1:]
    return distance


def stops_of(instance: VRPSD) -> Stops:
    nodes, capacity = len(instance.locations), instance.capacity
    if instance.scenarios is None:
        trips = np.array([sure_trips(values, capacity) @ chances for values, chances in instance.outcomes])
    else:
        trips = np.append(0.0, sure_trips(instance.scenarios, capacity).mean(axis=0))
    # Half of what a customer's sure trips cost goes to each of its two arcs, which keeps a symmetric matrix so.
    halves = trips * (instance.distances[:, 0] + instance.distances[0]) / 2
    means, limit = _loads(instance)
    return Stops(
        customer_of=np.arange(nodes) - 1,
        distance=np.minimum(instance.distances, by_depot(instance)) + (halves[:, None] + halves),
        duration=np.zeros((nodes, nodes)),
        opens=np.zeros(nodes),
        closes=np.full(nodes, math.inf),
        demand=means,
        capacity=limit,
        vehicles=instance.vehicles,
    )


def _loads(instance: VRPSD) -> tuple[Floats, float]:
    """The mean demands and their limit. Where all means are multiples of one number, so is the most that fits."""
    means, limit = np.array(instance.mean_demands), instance.load_limit
    if means.sum() <= limit:
        return means, math.inf
    if not np.allclose(means, means.round(), rtol=1e-14, atol=0):
        return means, limit
    step = float(np.gcd.reduce(means.round().astype(np.int64)))
    return means.round(), step * math.floor((limit * (1 + 1e-13) + TOLERANCE) / step)
