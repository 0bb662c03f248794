"""A fleet as the formulations and searches see it: one graph for each vehicle type, over the same nodes."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..instances.fields import Flags, Floats
from ..instances.plan import Plan
from .report import Report
from .stops import Stops

TypedRoute = tuple[int, Sequence[int]]  # a position in `Fleet.types`, and the customers in order


@dataclass(frozen=True)
class Fleet:
    """In every graph, node k is customer k. A graph may stand for several of the instance's types that are alike."""

    types: tuple[Stops, ...]
    counts: tuple[dict[int, float], ...]  # for each graph: the count of each of the instance's types behind it
    fixed_costs: tuple[float, ...]  # for each graph; its arcs from the depot include it
    penalties: Floats  # by node: the cost of leaving it out, or infinity
    vehicles: int | None  # of all types together
    typed: bool  # whether a plan states its types

    @property
    def customers(self) -> int:
        return len(self.penalties) - 1

    @property
    def optional(self) -> Flags:
        return np.isfinite(self.penalties)

    @property
    def size(self) -> int:
        """The most vehicles that a plan can use."""
        most = min(self.customers, sum(stops.fleet for stops in self.types))
        return most if self.vehicles is None else min(most, self.vehicles)

    @property
    def only_graph(self) -> Stops | None:
        """The graph that describes the whole problem, if there is a single type and everyone must be served."""
        return self.types[0] if len(self.types) == 1 and not self.optional.any() else None

    @property
    def costs(self) -> Floats:
        """Every plan's cost is a sum of these."""
        return np.concatenate([self.penalties[self.optional], *(stops.distance.ravel() for stops in self.types)])

    @property
    def cost_ceiling(self) -> float:
        """An upper bound on any plan's cost: each customer is left out, or is entered once and may end a route."""
        dearest = np.max([stops.distance * stops.arcs for stops in self.types], axis=0)
        served = dearest.max(axis=0) + dearest[:, 0]
        return float(np.maximum(served, np.where(self.optional, self.penalties, 0.0))[1:].sum())

    def plan_of(self, routes: Iterable[TypedRoute]) -> Plan:
        """Of the types that are alike, each route takes the first that has a vehicle left."""
        ordered = sorted((kind, list(stops)) for kind, stops in routes if len(stops))
        used, types = Counter[int](), []
        for kind, _ in ordered:
            types.append(max(self.counts[kind], key=lambda index: used[index] < self.counts[kind][index]))
            used[types[-1]] += 1
        return Plan(routes=[stops for _, stops in ordered], types=types if self.typed else None)

    def routes_in(self, report: Report | None) -> list[TypedRoute]:
        """The routes of a feasible plan, with the types that the evaluator read or chose."""
        kind_of = {index: kind for kind, counts in enumerate(self.counts) for index in counts}
        days = () if report is None else report.timetables
        return [(kind_of[day.vehicle_type or 0], day.stops) for day in days]

    def vehicle_weight(self, vehicles_first: bool) -> int:
        """What a vehicle adds to one objective in which it outweighs any cost."""
        return math.floor(self.cost_ceiling) + 1 if vehicles_first else 0
