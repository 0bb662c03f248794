"""Capacity cuts for vehicles of different sizes.

The vehicles that enter a set of customers must have room for its load:  Σ room(k) × entries(k) ≥ load.  The entries
are whole numbers, so the row may be divided by one of the capacities and rounded (mixed-integer rounding; see Yaman
2006). Where all are alike this is the usual rounded capacity cut. On the set of all customers it rules out the
fractions of a large vehicle that make fixed costs look small.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....instances.fields import Flags, Floats
from ...engines.kernel import kernel
from ..branch_and_price.problem import ArcCut
from ..capacity import Capacity
from .fixed_costs import Offer, cheapest_cover
from .graph import FleetGraph

_LEAST_VIOLATION = 0.02
_MOST_CUTS = 15
_GRID = 1024  # weights are rounded up to multiples of its inverse, which add up exactly


class FleetCapacity:
    """For one kind of load, by local node. A customer who is left out has room for just its own."""

    def __init__(self, graph: FleetGraph, load: Floats) -> None:
        types = graph.fleet.types
        self.graph, self.loads = graph, Capacity(replace(types[0], demand=load))
        worst = load + np.append(0.0, self.loads.surge)
        capacities = [min(stops.capacity, float(worst.sum())) * (1 + 1e-12) + 2 * stops.tolerance for stops in types]
        self.divisors = np.unique(capacities)
        self.by_fleet = np.append(capacities, worst[graph.fleet.optional].max(initial=0.0))[: len(graph.sizes)]
        self.room = np.where(graph.fleet_of < len(types), self.by_fleet[graph.fleet_of], worst[graph.local_of])
        self.required = self.loads.least_load(~graph.fleet.optional[1:])

    @property
    def fewest_routes(self) -> int:
        return math.ceil(self.required / float(self.divisors[-1]) - 1e-9)

    def fixed_cost_rows(self) -> Iterator[ArcCut]:
        """The row of `fixed_costs.py`, scaled so that its largest weight is 1."""
        fleet = self.graph.fleet
        if len(fleet.types) > 1 and any(fleet.fixed_costs):
            weights = np.round(np.array(fleet.fixed_costs) / max(fleet.fixed_costs) * _GRID**2) / _GRID**2
            offers = list(map(Offer, weights.tolist(), self.by_fleet.tolist(), self.graph.sizes))
            if 0 < (least := cheapest_cover(offers, self.required * (1 - 1e-12))) < math.inf:
                yield ArcCut(self.graph.departures(weights), least)

    def arc_cuts(self, flows: Floats, by_fleet: Floats) -> Iterator[ArcCut]:
        customers = self.graph.fleet.customers
        sets = np.zeros((2 * customers + 1, customers + 1), np.bool_)
        estimate = np.append(0.0, self.loads.demand + self.loads.least_share * self.loads.surge)
        _grow_sets(by_fleet, estimate, self.by_fleet, self.divisors, sets)
        sets[-1, 1:] = True
        found = []
        for inside in np.unique(sets[sets.any(axis=1)], axis=0):
            members = inside[self.graph.local_of]
            inflow = flows[~members].sum(axis=0) * members
            load = self.loads.least_load(inside[1:])
            for divisor in self.divisors.tolist():
                if needed := math.ceil(load / divisor - 1e-9):
                    weights = _weights(self.room / divisor, load / divisor - 1e-9)
                    if (shortage := needed - weights @ inflow) > _LEAST_VIOLATION * weights.max():
                        found.append((shortage / weights.max() / math.sqrt(inside.sum()), inside, weights, needed))
        found.sort(key=lambda cut: (not cut[1][1:].all(), -cut[0]))
        for _, inside, weights, needed in found[:_MOST_CUTS]:
            yield ArcCut(self.graph.entering(inside) * weights, needed)


def _weights(room: Floats, load: float) -> Floats:
    """The rounded row. No vehicle need count for more than the whole right-hand side."""
    whole = np.floor(room)
    weights = whole + np.minimum(1.0, (room - whole) / max(1e-300, load - math.ceil(load) + 1))
    rounded: Floats = np.minimum(np.ceil(weights * _GRID) / _GRID, math.ceil(load))
    return rounded


@kernel
def _grow_sets(flows: Floats, loads: Floats, rooms: Floats, divisors: Floats, sets: Flags) -> None:
    """From each customer, keep adding the one most tightly linked. Note the first and the most violated set."""
    fleets, nodes = len(flows), len(loads)
    for seed in range(1, nodes):
        inside, link, inflow = np.zeros(nodes, np.bool_), np.zeros(nodes), np.zeros(fleets)
        load, worst, newest, first = 0.0, _LEAST_VIOLATION, seed, True
        while newest > 0:
            inside[newest] = True
            load += loads[newest]
            for fleet in range(fleets):
                for node in range(nodes):
                    inflow[fleet] += -flows[fleet, newest, node] if inside[node] else flows[fleet, node, newest]
                    link[node] += flows[fleet, newest, node] + flows[fleet, node, newest]
            for divisor in divisors:
                needed = np.ceil(load / divisor - 1e-9)
                shortage, fraction, largest = needed, load / divisor - needed + 1, 1.0
                for fleet in range(fleets):
                    whole = np.floor(rooms[fleet] / divisor)
                    weight = min(needed, whole + min(1.0, (rooms[fleet] / divisor - whole) / fraction))
                    shortage, largest = shortage - weight * inflow[fleet], max(largest, weight)
                if shortage / largest > worst:
                    worst = shortage / largest + 1e-6
                    for node in range(nodes):
                        sets[2 * (seed - 1) + first, node] = inside[node]
                    first = False
            newest, strongest = 0, 0.0
            for node in range(1, nodes):
                if not inside[node] and link[node] > 1e-6 and link[node] + loads[node] / divisors[-1] > strongest:
                    newest, strongest = node, link[node] + loads[node] / divisors[-1]
