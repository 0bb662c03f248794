"""One run of the labelling: sets it up from the master's prices, and reads routes and bounds off it."""

import math
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.bits import pack
from ..routing.branch_and_price.problem import Prices
from ..routing.branch_and_price.routes import Paths
from ..routing.queues import new_heap
from .costing import Costing
from .data import Data
from .labelling import BUCKETS, grow
from .labels import BY_LOAD, NO_RECOURSE, Graph, Labels, Rules, new_labels
from .recursion import new_space

_FIRST_ROOM, _MOST_BYTES = 20_000, 1.2e9
_WAITING_PER_LABEL = 8


class Run(NamedTuple):
    graph: Graph
    labels: Labels
    made: int  # labels
    complete: bool
    backward: bool
    if_full: Floats  # by label: what arriving with a full vehicle adds to its cost

    @property
    def closed(self) -> Floats:
        """By label, the reduced cost of the route that goes from it straight to the depot."""
        return self._closed(self.labels.reduced, self.graph.reduced)

    @property
    def closed_cost(self) -> Floats:
        return self._closed(self.labels.cost, self.graph.arc_bound)

    def _closed(self, by_label: Floats, by_arc: Floats) -> Floats:
        closed: Floats = by_label[: self.made] + self.if_full + by_arc[self.labels.node[: self.made], 0]
        return closed

    @property
    def completion(self) -> Floats:
        """Completion bounds for a run in the other direction. Joining two halves only adds penalties and conflicts."""
        return (
            np.minimum.accumulate(self.graph.reaching, axis=1) if self.complete else no_bounds(len(self.graph.weight))
        )

    def paths(self, ends: Integers) -> Paths:
        """The routes of these labels, from the depot and back."""
        columns = []
        while ends.any():
            columns.append(self.labels.node[ends])
            ends = self.labels.parent[ends]
        stops = np.array(columns, np.int32).reshape(len(columns), len(ends)).T
        lengths, places = (stops > 0).sum(axis=1, keepdims=True), np.arange(stops.shape[1])
        if not self.backward:
            stops = np.take_along_axis(stops, np.where(places < lengths, lengths - 1 - places, places), axis=1)
        paths = np.pad(stops, ((0, 0), (1, 1)))
        paths[np.arange(paths.shape[1]) > lengths + 1] = -1
        return np.ascontiguousarray(paths)

    def arcs_below(self, threshold: float) -> Flags:
        used = self.graph.used.copy()
        used[self.labels.node[: self.made][self.closed < threshold], 0] = True
        return used.T.copy() if self.backward else used


def no_bounds(nodes: int) -> Floats:
    return np.full((nodes, BUCKETS), -1e300)


class Labeller:
    def __init__(self, costing: Costing) -> None:
        self.search, stops = costing.search, costing.stops
        # Where the load has no limit, the number of stops is the resource instead.
        self.limited = math.isfinite(stops.capacity)
        self.weight = np.array(stops.demand if self.limited else np.arange(stops.nodes) > 0, np.float64)
        self.limit = float(stops.capacity + 2 * stops.tolerance if self.limited else stops.customers + 0.5)
        self.room: dict[tuple[int, int], int] = {}

    def run(self, data: Data, prices: Prices, rules: Rules, backward: bool, remembers: Integers, bounds: Floats) -> Run:
        """If the arrays for labels fill up, the run is repeated with larger ones, as far as the memory allows."""
        nodes, limits, kind = len(self.weight), self.search.limits, (rules.state, rules.dominance)
        reduced = np.where(prices.allowed, prices.cost_weight * data.arc_bound - prices.arc_prize, math.inf)
        np.fill_diagonal(reduced, math.inf)
        members, memory = pack(prices.subset_members.T), pack(prices.subset_memory.T)
        arcs = [np.array(matrix.T if backward else matrix, order="C") for matrix in (reduced, data.arc_bound)]
        rules = rules._replace(most_steps=min(rules.most_steps, limits.work_limit - limits.work))
        width = 0 if rules.state == NO_RECOURSE else data.width
        size = 8 * (width + members.shape[1] + remembers.shape[1] + 11 + 2 * _WAITING_PER_LABEL)
        most = max(nodes + 2, int(min(_MOST_BYTES, 0.7 * limits.memory_limit) / size))
        while True:
            room = min(most, self.room.setdefault(kind, _FIRST_ROOM))
            graph = Graph(
                *(arcs[0], arcs[1], self.weight, self.limit, remembers, members, memory, prices.subset_penalty),
                completion=bounds,
                reaching=np.full((nodes, BUCKETS), math.inf),
                used=np.zeros((nodes, nodes), np.bool_),
            )
            labels, waiting = new_labels(room, nodes, width, members.shape[1]), new_heap(_WAITING_PER_LABEL * room)
            count = grow(data, graph, rules, labels, waiting, new_space(data), self.search.halt)
            self.search.checkpoint(300 + float(labels.steps[0]))
            self.search.statistics["labels"] += abs(count)
            if count > 0 or room == most or labels.steps[0] > rules.most_steps:
                if_full = labels.vector[: abs(count), -1] if rules.state == BY_LOAD else np.zeros(abs(count))
                return Run(graph, labels, abs(count), count > 0, backward, if_full)
            self.room[kind] = 8 * room
