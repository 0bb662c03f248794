"""The routing separators, and one that only itineraries need."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from ...instances.fields import Flags, Floats
from ...models.stops import Stops
from ..engines.cuts import Cut, Point, Separator
from ..routing.flows import flows_at
from ..routing.separators import MinimumCuts, routing_separators

_UNIT = 100_000  # maximum flows need whole numbers
_WORTH_A_CUT = 0.98


def roaming_separators(stops: Stops, drive: Any, tighten: bool) -> list[Separator]:
    separators = [each for each in routing_separators(stops, drive, tighten) if not isinstance(each, MinimumCuts)]
    return [separators[0], ReachableStops(stops, drive), *separators[1:]] if tighten else separators


@dataclass
class ReachableStops:
    """A route enters every set of nodes that holds all the stops of some customer, whichever other stops are in it.

    Subtour cuts on whole customers miss a flow that circles among some of their stops and reaches the depot by others.
    """

    stops: Stops
    drive: Any

    def separate(self, point: Point) -> Iterator[Cut]:
        if point.integral:
            return
        flows, covered = flows_at(point, self.stops, self.drive), np.zeros(self.stops.nodes, np.bool_)
        for customer in range(self.stops.customers):
            own = self.stops.customer_of == customer
            if not covered[own].all() and (inside := _starved_set(flows, own)) is not None:
                covered = inside
                entering = np.argwhere(self.stops.arcs & ~inside[:, None] & inside).tolist()
                yield Cut("reachability", [(self.drive[i, j], 1.0) for i, j in entering], lower=1)


def _starved_set(flows: Floats, targets: Flags) -> Flags | None:
    """The smallest set round the targets that lets in the least flow from the depot, if that is less than one."""
    sink = len(flows)
    capacity = np.zeros((sink + 1, sink + 1), np.int32)
    capacity[:sink, :sink], capacity[:sink, sink] = np.round(flows * _UNIT), targets * 2 * _UNIT
    most = maximum_flow(csr_array(capacity), 0, sink)
    if most.flow_value >= _WORTH_A_CUT * _UNIT:
        return None
    spare = capacity > most.flow.toarray()
    inside: Flags = np.arange(sink + 1) == sink
    while (joining := spare[:, inside].any(axis=1) & ~inside).any():
        inside |= joining
    return inside[:sink]
