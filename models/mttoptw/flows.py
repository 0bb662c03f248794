"""A tighter model, with neither vehicle nor trip indices: one variable for each arc between stops.

A vehicle's day is a path from its fleet's depot. A *reload* arc joins two customers by way of the depot. Times, loads
and trip counts travel along the arcs as flows that vanish on an unused arc, so no row needs a big-M. Subtours that
take no time are left to cuts.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from ...instances.plan import Plan
from ..modelling import Values
from .graph import Graph

HOME = 0  # every day ends at this node, whichever fleet drove it


class Arc(NamedTuple):
    tail: int
    head: int
    reloads: bool


class Flows:
    """The Pyomo `model`, whose variables are indexed by the position of an arc in `arcs`."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.model = graph, pyo.ConcreteModel("mttoptw flows")
        direct = graph.direct_arcs()
        direct[:, 1 : len(graph.fleets)] = False
        self.arcs = [Arc(tail, head, False) for tail, head in np.argwhere(direct).tolist()]
        self.arcs += [Arc(tail, head, True) for tail, head in np.argwhere(graph.reload_arcs()).tolist()]
        self.entering: dict[int, list[int]] = defaultdict(list)
        self.leaving: dict[int, list[int]] = defaultdict(list)
        for index, arc in enumerate(self.arcs):
            self.leaving[arc.tail].append(index)
            self.entering[arc.head].append(index)
        self._add_routing()
        self._add_times()
        if graph.release.max() > graph.opens[HOME]:
            self._add_releases()
        if graph.demand.any():
            self._add_loads()
        if 1 < graph.max_trips < len(graph.customers):
            self._add_trip_counts()

    def _closes_trip(self, index: int) -> bool:
        return self.arcs[index].reloads or self.arcs[index].head == HOME

    def _flow(self, name: str, limit: Callable[[Arc], float]) -> Any:
        """A new variable for each arc: up to its limit where the arc is driven, and zero elsewhere."""
        flow = pyo.Var(range(len(self.arcs)), bounds=lambda model, index: (0, max(0.0, limit(self.arcs[index]))))
        rows = pyo.ConstraintList()
        self.model.add_component(name, flow)
        self.model.add_component(f"{name}_needs_its_arc", rows)
        for index in flow:
            rows.add(flow[index] <= flow[index].ub * self.model.drive[index])
        return flow

    def _add_routing(self) -> None:
        model, graph = self.model, self.graph
        model.drive = drive = pyo.Var(range(len(self.arcs)), domain=pyo.Binary)
        model.served = pyo.Var(graph.customers, domain=pyo.Binary)
        model.flow_is_kept, model.fleet_suffices = pyo.ConstraintList(), pyo.ConstraintList()
        for node in graph.customers:
            model.flow_is_kept.add(model.served[node] == sum(drive[index] for index in self.entering[node]))
            model.flow_is_kept.add(model.served[node] == sum(drive[index] for index in self.leaving[node]))
        for depot in graph.depots:
            if self.leaving[depot]:
                model.fleet_suffices.add(sum(drive[index] for index in self.leaving[depot]) <= len(graph.fleets[depot]))
        model.reward = pyo.Expression(expr=sum(float(graph.reward[node]) * model.served[node] for node in model.served))
        model.most_reward = pyo.Objective(expr=model.reward, sense=pyo.maximize)

    def _takes(self, arc: Arc) -> float:
        """From the start of service at the tail to the arrival at the head, without waiting."""
        travel = self.graph.travel
        driving = travel[arc.tail, HOME] + travel[HOME, arc.head] if arc.reloads else travel[arc.tail, arc.head]
        return float(self.graph.service[arc.tail] + driving)

    def _from_depot(self, arc: Arc) -> float:
        """The least time from the departure of the head's trip to the head."""
        graph = self.graph
        return float(graph.travel[HOME, arc.head] if arc.reloads else graph.quickest[HOME, arc.tail] + self._takes(arc))

    def _add_times(self) -> None:
        """`start` is when service starts at the arc's head, or the day ends. `started` is the same for its tail.

        With `start` alone the relaxation is weak: a small flow to a late customer could absorb a whole day's time.
        """
        model, graph, drive = self.model, self.graph, self.model.drive
        start = self._flow("start", lambda arc: float(graph.closes[arc.head] + graph.slack))
        started = self._flow("started", lambda arc: float(graph.closes[arc.tail] + graph.slack))
        model.not_too_early, model.time_passes = pyo.ConstraintList(), pyo.ConstraintList()
        for index, arc in enumerate(self.arcs):
            arrival = max(graph.opens[arc.tail] + self._takes(arc), graph.release[arc.head] + self._from_depot(arc))
            model.not_too_early.add(start[index] >= float(max(graph.opens[arc.head], arrival)) * drive[index])
            model.not_too_early.add(started[index] >= float(graph.opens[arc.tail]) * drive[index])
            model.time_passes.add(started[index] + self._takes(arc) * drive[index] <= start[index])
        for node in graph.customers:
            if self.leaving[node]:
                onward = sum(started[index] for index in self.leaving[node])
                model.time_passes.add(sum(start[index] for index in self.entering[node]) <= onward)
        available = sum(float(graph.opens[at]) * drive[index] for at in graph.depots for index in self.leaving[at])
        model.duration = pyo.Expression(expr=sum(start[index] for index in self.entering[HOME]) - available)

    def _add_releases(self) -> None:
        """`released` is the last release of the head's trip, which cannot have left the depot any earlier."""
        model, graph, drive = self.model, self.graph, self.model.drive
        last = float(graph.release.max())
        released = self._flow("released", lambda arc: last)
        model.trip_waits, model.goods_are_released = pyo.ConstraintList(), pyo.ConstraintList()
        for index, arc in enumerate(self.arcs):
            own = graph.release[arc.head if arc.reloads else [arc.tail, arc.head]].max()
            if arc.head != HOME:
                model.goods_are_released.add(released[index] >= float(own) * drive[index])
                model.trip_waits.add(released[index] + self._from_depot(arc) * drive[index] <= model.start[index])
        for node in graph.customers:
            onward = [released[index] for index in self.leaving[node] if not self._closes_trip(index)]
            closing = sum(drive[index] for index in self.leaving[node] if self._closes_trip(index))
            if onward:
                needed = sum(onward) + float(graph.release[node]) * closing
                model.goods_are_released.add(sum(released[index] for index in self.entering[node]) >= needed)

    def _add_loads(self) -> None:
        """`load` is what is on board on the way to the arc's head."""
        model, graph = self.model, self.graph
        load = self._flow("load_on", lambda arc: graph.capacity)
        model.load_is_delivered = pyo.ConstraintList()
        for node in graph.customers:
            onward = sum(load[index] for index in self.leaving[node] if not self._closes_trip(index))
            delivered = float(graph.demand[node]) * model.served[node]
            if self.entering[node]:
                model.load_is_delivered.add(sum(load[index] for index in self.entering[node]) >= delivered + onward)

    def _add_trip_counts(self) -> None:
        """`reloads_left` is how often the vehicle may still reload after the arc."""
        model, graph = self.model, self.graph
        spare = self._flow("reloads_left", lambda arc: graph.max_trips - 1)
        model.trips_are_counted = pyo.ConstraintList()
        for node in graph.customers:
            if self.leaving[node]:
                needed = sum(
                    spare[index] + int(self.arcs[index].reloads) * model.drive[index] for index in self.leaving[node]
                )
                model.trips_are_counted.add(sum(spare[index] for index in self.entering[node]) >= needed)

    def plan_in(self, values: Values) -> Plan:
        driven = [arc for index, arc in enumerate(self.arcs) if values(self.model.drive[index]) > 0.5]
        onward = {arc.tail: arc for arc in driven}
        days = []
        for first in (arc for arc in driven if arc.tail in self.graph.depots):
            entries, arc = [], first
            while arc.head != HOME:
                entries += [0] * arc.reloads + [int(self.graph.numbers[arc.head])]
                arc = onward[arc.head]
            days.append((first.tail, entries))
        return self.graph.plan(days)
