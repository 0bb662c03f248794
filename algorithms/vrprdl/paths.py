"""Paths along a fractional point of the arc model, and the linear expression that is 1 just where one is driven.

Where a customer has several stops, `visit[i]` is often far below 1. The usual Σ drive − (arcs − 1) is then far below 0,
and no cut built on it binds. So each inner stop subtracts its own flow instead:

    share(path) = Σ drive over the path's arcs − Σ visit over its inner stops

An arc out of a stop carries no more than the stop. So the share is at most the first arc's value, and a plan that
drives that arc but then leaves the path takes 1 off it. For a plan, the share is 1 if it drives the path, or else ≤ 0.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from ...models.modelling import inflow
from ...models.stops import Stops
from ..engines.cuts import Cut, Point
from ..routing.flows import flows_at

Path = tuple[int, ...]  # nodes; the depot can only be the first or the last

_MOST_PATHS = 2000
_LEAST_SHARE = 0.01
_MOST_CUTS = 30


def add_visits(model: Any, stops: Stops) -> None:
    """`visit[i]` is 1 if stop i is the one at which its customer is served."""
    model.visit = pyo.Var(model.STOPS, domain=pyo.Binary)

    @model.Constraint(model.STOPS)
    def visited_if_entered(model: Any, j: int) -> Any:
        return model.visit[j] == inflow(model, stops.arcs, j)


def share_terms(model: Any, path: Path, factor: float) -> list[tuple[Any, float]]:
    """The path's share, times a factor."""
    return [(model.drive[arc], factor) for arc in pairwise(path)] + [(model.visit[i], -factor) for i in path[1:-1]]


class SharedPath(NamedTuple):
    """A path with its share. `start`, at its last node, and `load` are lower bounds for any route that contains it."""

    nodes: Path
    share: float
    start: float
    load: float


def shared_paths(model: Any, stops: Stops, point: Point) -> Iterator[SharedPath]:
    """The paths with a positive share that a route could contain, shorter ones first."""
    visits, customer_of = point.support(model.visit), stops.customer_of.tolist()
    earliest, demand = stops.earliest.tolist(), stops.demand.tolist()
    deadlines, capacity = (stops.deadlines + 2 * stops.tolerance).tolist(), stops.capacity + 2 * stops.tolerance
    onward: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for (i, j), flow in point.support(model.drive).items():
        onward[i].append((j, flow))
    paths = [SharedPath((node,), visits.get(node, 0.0), earliest[node], demand[node]) for node in onward]
    for nodes, share, start, load in paths:
        here, served = nodes[-1], {customer_of[node] for node in nodes if node}
        for node, flow in onward[here]:
            arrival, then = start + stops.duration.item(here, node), share + flow - visits.get(here, 0.0)
            fits = arrival <= deadlines[node] and load + demand[node] <= capacity and customer_of[node] not in served
            if fits and then > _LEAST_SHARE:
                yield (longer := SharedPath((*nodes, node), then, max(arrival, earliest[node]), load + demand[node]))
                if node and (point.integral or len(paths) < _MOST_PATHS):
                    paths.append(longer)


@dataclass
class DeadEnds:
    """A vehicle that drives a path goes on to a node that it can reach in time, has room for, and has yet to serve:

    share(path) ≤ Σ drive from the path's last stop to such nodes
    """

    stops: Stops
    model: Any

    def separate(self, point: Point) -> Iterator[Cut]:
        stops, flows = self.stops, flows_at(point, self.stops, self.model.drive)
        deadlines, room = stops.deadlines + 2 * stops.tolerance, stops.capacity + 2 * stops.tolerance - stops.demand
        others = stops.customer_of[:, None] != stops.customer_of
        others[0] = True
        violated: dict[Path, tuple[float, list[int]]] = {}
        for nodes, share, start, load in shared_paths(self.model, stops, point):
            # A shorter path's cut is the stronger one.
            if (last := nodes[-1]) and nodes[1:] not in violated and nodes[:-1] not in violated:
                fitting = stops.arcs[last] & (start + stops.duration[last] <= deadlines) & (load <= room)
                fitting &= others[list(nodes)].all(axis=0)
                if (excess := share - flows[last] @ fitting) > _LEAST_SHARE:
                    violated[nodes] = excess, np.flatnonzero(fitting).tolist()
        for path in sorted(violated, key=lambda path: -violated[path][0])[:_MOST_CUTS]:
            onward = [(self.model.drive[path[-1], node], -1.0) for node in violated[path][1]]
            yield Cut("dead end", share_terms(self.model, path, 1.0) + onward, upper=0.0)
