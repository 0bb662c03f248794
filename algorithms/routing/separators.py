"""Separators for a model whose variables `drive[i, j]` follow the arcs of some `Stops`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from ...instances.fields import Flags
from ...models.stops import Stops
from ..engines.contracts import Separator
from ..engines.cuts import Cut, Point
from .capacity import Capacity
from .conflicts import Reachability
from .flows import flows_at
from .infeasible_paths import InfeasiblePaths


def routing_separators(stops: Stops, drive: Any, cuts: bool = True) -> list[Separator]:
    """Enough to make every integral point a feasible plan. Without `cuts`, fractional points are left alone."""
    separators: list[Separator] = [Subtours(stops, drive), InfeasiblePaths(stops, drive)]
    if math.isfinite(stops.capacity):
        separators.insert(1, RoundedCapacity(stops, drive, Capacity(stops)))
    if not cuts:
        return [OnlyWhenIntegral(separator) for separator in separators]
    if stops.nodes == stops.customers + 1 and np.isfinite(stops.closes).any():
        separators.insert(-1, Reachability(stops, drive))
    return [*separators, MinimumCuts(stops, drive)]


def entry_cut(kind: str, stops: Stops, drive: Any, inside: Flags, vehicles: int) -> Cut:
    """At least so many vehicles enter these nodes, which are all the nodes of some customers.

    Each customer is entered once, so this is the same as a limit on the arcs within the set. The shorter form is used.
    """
    entering, within = stops.arcs & ~inside[:, None] & inside, stops.arcs & inside[:, None] & inside
    if entering.sum() <= within.sum():
        return Cut(kind, [(drive[i, j], 1.0) for i, j in np.argwhere(entering).tolist()], lower=vehicles, inside=inside)
    customers = len(set(stops.customer_of[inside].tolist()))
    terms = [(drive[i, j], 1.0) for i, j in np.argwhere(within).tolist()]
    return Cut(kind, terms, upper=customers - vehicles, inside=inside)


def _support_graph(point: Point, stops: Stops, drive: Any) -> Any:
    """Flow between customers in either direction, with the depot as −1."""
    graph, customer_of = nx.Graph(), stops.customer_of.tolist()
    graph.add_nodes_from(range(-1, stops.customers))
    for (i, j), value in point.support(drive).items():
        ends = customer_of[i], customer_of[j]
        graph.add_edge(*ends, weight=value + graph.get_edge_data(*ends, {"weight": 0.0})["weight"])
    return graph


@dataclass
class Subtours:
    """Every set of customers must be entered, so no part of the flow may be cut off from the depot."""

    stops: Stops
    drive: Any

    def separate(self, point: Point) -> Iterator[Cut]:
        for part in nx.connected_components(_support_graph(point, self.stops, self.drive)):
            if -1 not in part:
                yield entry_cut("subtour", self.stops, self.drive, np.isin(self.stops.customer_of, list(part)), 1)


@dataclass
class MinimumCuts:
    """The subtours of a connected fractional flow. Finding them is slow, so it is kept to the top of the tree."""

    stops: Stops
    drive: Any

    def separate(self, point: Point) -> Iterator[Cut]:
        if point.depth > 1 or point.integral:
            return
        graph = _support_graph(point, self.stops, self.drive)
        if nx.is_connected(graph):
            crossing, sides = nx.stoer_wagner(graph)
            if crossing < 1.98:
                inside = np.isin(self.stops.customer_of, list(sides[-1 in sides[0]]))
                yield entry_cut("subtour", self.stops, self.drive, inside, 1)


@dataclass
class RoundedCapacity:
    """With uncertain demands these are robust capacity cuts; `Capacity.vehicles_for` says why they hold."""

    stops: Stops
    drive: Any
    capacity: Capacity

    def separate(self, point: Point) -> Iterator[Cut]:
        kind = "robust capacity" if self.stops.surges else "capacity"
        for inside, vehicles in self.capacity.violated_sets(flows_at(point, self.stops, self.drive), most=15):
            yield entry_cut(kind, self.stops, self.drive, inside, vehicles)


@dataclass
class OnlyWhenIntegral:
    separator: Separator

    def separate(self, point: Point) -> Iterator[Cut]:
        if point.integral:
            yield from self.separator.separate(point)


@dataclass
class Together:
    """Asks all of its separators in each round, where the engine would stop at the first that finds a cut."""

    separators: list[Separator]

    def separate(self, point: Point) -> Iterator[Cut]:
        for separator in self.separators:
            yield from separator.separate(point)
