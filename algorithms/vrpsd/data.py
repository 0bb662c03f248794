"""The instance as arrays for the kernels.

Each arc pays the lower bound of `models/vrpsd/nodes.py`, which no day can undercut. The rest is the recourse.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...instances.demands import Outcomes
from ...instances.fields import Floats, Integers
from ...instances.vrpsd import VRPSD
from ...models.stops import Stops
from ...models.vrpsd.nodes import by_depot, sure_trips

_MOST_COARSE_LOADS = 400


class Data(NamedTuple):
    """No demand here exceeds the capacity: the trips that a larger one forces are part of `arc_bound`."""

    arc_bound: Floats  # by arc
    direct: Floats  # by arc: what driving straight on adds to `arc_bound`
    restock: Floats  # by arc: what going by the depot adds; infinite under `detour`
    failure: Floats  # by node: the round trip to the depot
    capacity: int
    first: Integers  # node i has the `values` and `chances` from first[i] up to first[i + 1]
    values: Integers
    chances: Floats
    days: Integers  # by node and scenario; there are none where demands are independent

    def outcomes(self, node: int) -> Outcomes:
        span = slice(self.first[node], self.first[node + 1])
        return Outcomes(self.values[span], self.chances[span])

    @property
    def by_day(self) -> bool:
        return self.days.size > 0

    @property
    def width(self) -> int:
        """The numbers that describe a part of a route: one for each scenario, or else for each load."""
        return self.days.shape[1] or self.capacity + 1

    @property
    def steps_per_stop(self) -> float:
        """The work of one step of the recursion."""
        return 0.1 + self.width * (4 + len(self.values) / len(self.arc_bound)) / 6000


def data_of(instance: VRPSD, stops: Stops) -> Data:
    distance, capacity = instance.distances, instance.capacity
    shortest = np.minimum(distance, by_depot(instance))
    days, demands = np.zeros((stops.nodes, 0), np.int64), list(instance.outcomes)
    if instance.scenarios is not None:
        days = np.vstack((np.zeros(len(instance.scenarios), np.int64), instance.scenarios.T))
    first, values, chances = _joined([(each - capacity * sure_trips(each, capacity), odds) for each, odds in demands])
    return Data(
        arc_bound=np.array(stops.distance, np.float64, order="C"),
        direct=np.ascontiguousarray(distance - shortest),
        restock=np.ascontiguousarray(by_depot(instance) - shortest),
        failure=distance[:, 0] + distance[0],
        capacity=capacity,
        first=first,
        values=values,
        chances=chances,
        days=np.ascontiguousarray(days - capacity * sure_trips(days, capacity)),
    )


def coarsened(data: Data) -> Data:
    """An approximation for heuristics, which counts loads in a larger unit where demands are spread widely enough."""
    if data.by_day or len(data.arc_bound) == 1:
        return data
    demands = [data.outcomes(node) for node in range(len(data.arc_bound))]
    spread = np.median([math.sqrt(variance_of(demand)) for demand in demands[1:]])
    capacity = int(np.clip(2 * data.capacity / max(spread, 1e-9), 30, _MOST_COARSE_LOADS))
    if capacity > data.capacity / 2:
        return data
    split = []
    for values, chances in demands:  # each value goes to its two neighbours, in shares that keep the mean
        below, share = np.divmod(values * capacity / data.capacity, 1)
        both = np.concatenate((below, np.minimum(below + 1, capacity))).astype(np.int64)
        odds = np.concatenate((chances * (1 - share), chances * share))
        split.append((both[odds > 1e-6 * odds.max()], odds[odds > 1e-6 * odds.max()]))
    first, values, chances = _joined(split)
    return data._replace(capacity=capacity, first=first, values=values, chances=chances)


def variance_of(demand: Outcomes) -> float:
    return float((demand.values - demand.values @ demand.chances) ** 2 @ demand.chances)


def _joined(demands: Sequence[tuple[Integers, Floats]]) -> tuple[Integers, Integers, Floats]:
    values, chances = [], []
    for listed, odds in demands:
        distinct, position = np.unique(listed, return_inverse=True)
        values.append(distinct)
        chances.append(np.bincount(position, odds / odds.sum()))
    return np.cumsum([0, *map(len, values)]), np.concatenate(values), np.concatenate(chances).astype(np.float64)
