"""One graph for the master, with a copy of the depot and of every customer for each vehicle type.

No arc joins two copies. Forbidding a node therefore says which type may not serve a customer, and each type loses its
own arcs to elimination. Leaving a customer out is a route too, of one more fleet, that costs the penalty. So every
customer is entered exactly once, which is all that the master's cuts and branches assume.
"""

from collections.abc import Sequence

import numpy as np

from ....instances.fields import Flags, Floats
from ....instances.plan import Plan
from ....models.fleet import Fleet, TypedRoute
from ..branch_and_price.problem import Column
from ..branch_and_price.routes import Routes


class FleetGraph:
    """The depots come first. A type's own numbers, with 0 for its depot and k for customer k, are called local."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet, types, customers = fleet, len(fleet.types), fleet.customers
        optional = np.flatnonzero(fleet.optional)
        self.sizes = (*(stops.fleet for stops in fleet.types), *[len(optional)] * bool(len(optional)))
        depots, everyone = np.arange(len(self.sizes)), np.arange(1, customers + 1)
        self.local_of = np.concatenate((0 * depots, np.tile(everyone, types), optional))
        self.fleet_of = np.concatenate((depots, np.repeat(np.arange(types), customers), np.full(len(optional), types)))
        self.nodes_of = [np.flatnonzero(self.fleet_of == kind) for kind in range(types)]  # by type and local number
        self.squares = [np.ix_(nodes, nodes) for nodes in self.nodes_of]
        absent = np.flatnonzero(self.fleet_of == types)[1:].tolist()
        penalties = fleet.penalties[optional].tolist()
        self.absences = Routes.of(
            [Column((types, at, types), cost) for at, cost in zip(absent, penalties, strict=True)]
        )

    @property
    def arcs(self) -> Flags:
        arcs = self.absences.flows(np.ones(len(self.absences)), len(self.local_of)) > 0
        for square, stops in zip(self.squares, self.fleet.types, strict=True):
            arcs[square] = stops.arcs & (stops.fleet > 0)
        return arcs

    @property
    def costs(self) -> Floats:
        """By arc. A penalty is on both arcs of its route."""
        costs = self.absences.flows(self.absences.costs, len(self.local_of))
        for square, stops in zip(self.squares, self.fleet.types, strict=True):
            costs[square] = stops.distance
        return costs

    def departures(self, by_type: Floats | float) -> Floats:
        """Arc weights that count the vehicles of a plan, each with its type's weight."""
        weights = np.zeros((len(self.local_of), len(self.local_of)))
        weights[: len(self.fleet.types)] = np.reshape(by_type, (-1, 1))
        return weights

    def type_of(self, path: Sequence[int]) -> int | None:
        """None for a customer who is left out."""
        return path[0] if path[0] < len(self.fleet.types) else None

    def local(self, path: Sequence[int]) -> tuple[int, ...]:
        return tuple(self.local_of[list(path)].tolist())

    def from_local(self, kind: int, routes: Routes) -> Routes:
        paths = np.append(self.nodes_of[kind], -1).astype(np.int32)[routes.paths]
        return Routes(paths, routes.costs, routes.entries)

    def flows_by_fleet(self, flows: Floats) -> Floats:
        """By fleet and pair of local nodes."""
        tails, heads = np.nonzero(flows)
        local = np.zeros((len(self.sizes), self.fleet.customers + 1, self.fleet.customers + 1))
        local[self.fleet_of[tails], self.local_of[tails], self.local_of[heads]] = flows[tails, heads]
        return local

    def entering(self, inside: Flags) -> Flags:
        """The arcs into a set of local nodes."""
        members = inside[self.local_of]
        arcs: Flags = ~members[:, None] & members
        return arcs

    def columns_of(self, routes: Sequence[TypedRoute]) -> list[Column]:
        """A whole plan, with the customers that it leaves out."""
        served = {stop for _, stops in routes for stop in stops}
        columns = [absence for absence in self.absences if self.local_of[absence.path[1]] not in served]
        for kind, stops in routes:
            path = [0, *stops, 0]
            cost = float(self.fleet.types[kind].distance[path[:-1], path[1:]].sum())
            columns.append(Column(tuple(self.nodes_of[kind][path].tolist()), cost))
        return columns

    def routes_of(self, columns: Sequence[Column]) -> list[TypedRoute]:
        driven = [column.path for column in columns if self.type_of(column.path) is not None]
        return [(path[0], self.local(path[1:-1])) for path in driven]

    def plan_of(self, columns: Sequence[Column]) -> Plan:
        return self.fleet.plan_of(self.routes_of(columns))
