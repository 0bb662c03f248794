"""The routing separators, and one that only itineraries need."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...models.stops import Stops
from ..engines.contracts import Separator
from ..engines.cuts import Cut, Point
from ..routing.flows import flows_at, starved_set
from ..routing.separators import MinimumCuts, routing_separators

_LEAST_INFLOW = 0.98  # a set that is entered by less flow than this gets a cut


def roaming_separators(stops: Stops, drive: Any, cuts: bool) -> list[Separator]:
    separators = [each for each in routing_separators(stops, drive, cuts) if not isinstance(each, MinimumCuts)]
    return [separators[0], ReachableStops(stops, drive), *separators[1:]] if cuts else separators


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
            if not covered[own].all() and (inside := starved_set(flows, own, _LEAST_INFLOW)) is not None:
                covered = inside
                entering = np.argwhere(self.stops.arcs & ~inside[:, None] & inside).tolist()
                yield Cut("reachability", [(self.drive[i, j], 1.0) for i, j in entering], lower=1)
