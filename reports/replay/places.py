"""Traces speak of the nodes of a method's graph. This turns them into locations, and into what a plan calls them."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from ...instances.base import Instance
from ...instances.mttoptw import MTTOPTW
from ...instances.ss_vrptw_cr import SSVRPTWCR
from ...instances.vrprdl import RoamingInstance
from ...instances.vrptw import MixedFleetInstance
from ...models.mttoptw.graph import graph_of
from ...models.vrprdl.nodes import locations_of
from ...models.vrptw.nodes import fleet_of

_DRIVE = re.compile(r"(?:vehicle_type\[(\d+)\]\.)?drive\[([-\d,]+)\]")


class Stop(NamedTuple):
    location: int
    label: str


Leg = tuple[Stop, Stop]
DEPOT = Stop(0, "depot")


class Places:
    """`customer_of` is that of branch-and-price's graph, and `model` the name of the Pyomo model, if any."""

    def __init__(self, instance: Instance | None, customer_of: Sequence[int], model: str) -> None:
        self.instance: Any = instance
        self.customer_of, self.model = customer_of, model
        self.roaming = isinstance(instance, RoamingInstance)

    @cached_property
    def _stops(self) -> list[Stop]:
        """By node of a Pyomo model."""
        if self.roaming:
            return [DEPOT, *(Stop(place, str(place)) for place in locations_of(self.instance)[1:])]
        if isinstance(self.instance, MTTOPTW):
            return [self._customer(number) for number in graph_of(self.instance).numbers.tolist()]
        return [self._customer(number) for number in range(len(self.instance.locations))]

    def _customer(self, number: int) -> Stop:
        return Stop(self.instance.locations[number], str(number)) if number else DEPOT

    def in_model(self, node: int) -> Stop:
        return self._stops[node]

    def in_graph(self, node: int) -> Stop:
        """With vehicle types, each has a copy of every customer."""
        return self._stops[self.customer_of[node] + 1 if isinstance(self.instance, MixedFleetInstance) else node]

    def customer_at(self, node: int) -> str:
        """The number of the customer whom a node of the graph serves."""
        return str(self.customer_of[node] + 1) if self.roaming else self.in_graph(node).label

    def stop_name(self, node: int) -> str:
        """What tells a node of the graph from its customer's others."""
        if self.roaming:
            return f"stop {self.in_graph(node).label}"
        copy = self.customer_of[:node].count(self.customer_of[node])
        return f"{self.fleet_name(copy)} at {self.customer_at(node)}"

    def fleet_name(self, depot: int) -> str:
        if self.customer_of.count(-1) == 1:
            return "routes"
        if not isinstance(self.instance, MixedFleetInstance):
            return f"fleet {depot}"
        counts = fleet_of(self.instance).counts
        return f"type {min(counts[depot])}" if depot < len(counts) else "penalties"

    def route(self, path: Sequence[int], entries: Sequence[int]) -> list[Stop]:
        """A column's stops. One that only pays for leaving a customer out has no depot."""
        stops = [self._customer(entry) for entry in entries] or [self.in_graph(node) for node in path[1:-1]]
        if not isinstance(self.instance, MixedFleetInstance):
            return [DEPOT, *stops, DEPOT]
        counts = fleet_of(self.instance).counts
        if path[0] >= len(counts):
            return stops
        start, end = self._depots(min(counts[path[0]]))
        return [start, *stops, *([end] if end else [])]

    def _depots(self, vehicle_type: int) -> tuple[Stop, Stop | None]:
        if not isinstance(self.instance, MixedFleetInstance):
            return DEPOT, DEPOT
        vehicle = self.instance.types[vehicle_type]
        return Stop(vehicle.depot, "depot"), None if vehicle.end is None else Stop(vehicle.end, "depot")

    def legs(self, variable: str) -> list[Leg]:
        """What is driven where this variable is 1: nothing, unless it is an arc of one of our models."""
        if self.instance is None or not (match := _DRIVE.fullmatch(variable)):
            return []
        index = [int(part) for part in match[2].split(",")]
        if isinstance(self.instance, SSVRPTWCR):
            return [self._between_sites(index)]
        if isinstance(self.instance, MTTOPTW):
            if len(index) > 1:
                return []
            tail, head, reloads = self._numbered_arcs[index[0]]
            return list(pairwise([self._stops[tail], *[DEPOT] * reloads, self._stops[head]]))
        return self.arc(index[0], index[1], int(match[1] or 0)) if len(index) == 2 else []

    def arc(self, tail: int, head: int, vehicle_type: int = 0) -> list[Leg]:
        start, end = self._depots(vehicle_type)
        last = self._stops[head] if head else end
        return [(self._stops[tail] if tail else start, last)] if last else []

    def _between_sites(self, index: list[int]) -> Leg:
        """Both masters call the depot −1. The time-indexed one counts the sites, and the other uses locations."""
        timed, sites = "time-indexed" in self.model, sorted(self.instance.sites)
        places = [sites[end] if timed and end >= 0 else end for end in (index[0], index[2 if timed else 1])]
        tail, head = (DEPOT if place < 0 else Stop(place, str(place)) for place in places)
        return tail, head

    @cached_property
    def _numbered_arcs(self) -> Sequence[tuple[int, int, bool]]:
        from ...models.mttoptw.flows import Flows  # only here, as it loads Pyomo

        return Flows(graph_of(self.instance)).arcs

    def flows(self, values: Iterable[tuple[str, float]]) -> dict[Leg, float]:
        """A model with vehicle types has each arc twice: by type, which tells its depot, and in total."""
        values = list(values)
        by_type = [(name, value) for name, value in values if name.startswith("vehicle_type[")]
        return total((leg, value) for name, value in by_type or values for leg in self.legs(name))


def total(amounts: Iterable[tuple[Leg, float]]) -> dict[Leg, float]:
    flows: dict[Leg, float] = {}
    for leg, amount in amounts:
        flows[leg] = flows.get(leg, 0.0) + amount
    return flows
