"""Two-path cuts: a set that one vehicle cannot serve in a row, in the worst case, is entered twice."""

from collections.abc import Iterator
from typing import Any

from ...instances.fields import Flags
from ...models.stops import Stops
from ..engines.cuts import Cut, Point
from ..routing.capacity import Capacity
from ..routing.data import Data, data_of
from ..routing.flows import flows_at
from ..routing.search import PlanSearch
from ..routing.separators import entry_cut
from ..routing.two_paths import TwoPaths

_MOST_CUTS = 10


class TwoPathCuts(TwoPaths):
    """The worst load is tested too. The capacity separator estimates it, and misses sets that only just fail."""

    def __init__(self, stops: Stops, drive: Any, search: PlanSearch) -> None:
        super().__init__([data_of(stops)], search)
        self.stops, self.drive, self.capacity = stops, drive, Capacity(stops)

    def separate(self, point: Point) -> Iterator[Cut]:
        for inside in self.violated_sets(flows_at(point, self.stops, self.drive), _MOST_CUTS):
            yield entry_cut("two-path", self.stops, self.drive, inside, 2)

    def _has_no_order(self, data: Data, inside: Flags) -> bool:
        return self.capacity.vehicles_for(inside[1:]) > 1 or super()._has_no_order(data, inside)
