"""Cuts for the model without trip indices."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...models.mttoptw.flows import HOME, Arc, Flows
from ..engines.cuts import Cut, Point
from ..routing.flows import starved_set

VIOLATION = 0.05  # a cut that is violated by less is not worth its row
MOST_PATHS = 300  # looked at in one round


class Subtours:
    """A set of customers that holds a served one is entered at least once, as every day starts at a depot."""

    def __init__(self, flows: Flows, at_fractional_points: bool) -> None:
        self.flows, self.at_fractional_points = flows, at_fractional_points

    def separate(self, point: Point) -> Iterator[Cut]:
        if not (point.integral or (self.at_fractional_points and point.depth == 0)):
            return
        flows, model, depots = self.flows, self.flows.model, self.flows.graph.depots
        support = np.zeros((len(flows.graph.numbers),) * 2)
        for index, value in point.support(model.drive).items():
            tail, head, _ = flows.arcs[index]
            support[HOME if tail in depots else tail, head] += value
        covered: set[int] = set()
        for node, served in sorted(point.support(model.served).items(), key=lambda item: -item[1]):
            if node in covered or served < VIOLATION:
                continue
            point.matrix.search.checkpoint(20 * int(np.count_nonzero(support)))
            starved = starved_set(support, np.arange(len(support)) == node, served - VIOLATION)
            if starved is not None:
                inside = set(np.flatnonzero(starved).tolist())
                covered |= inside
                entering = (at for head in inside for at in flows.entering[head] if flows.arcs[at].tail not in inside)
                terms = [(model.drive[at], 1.0) for at in entering] + [(model.served[node], -1.0)]
                yield Cut("subtour", terms, 0.0, inside=starved)


class Conflicts:
    """Clique cuts: if no two of some customers fit into one day, at most as many are served as vehicles set out."""

    def __init__(self, flows: Flows) -> None:
        self.flows, graph = flows, flows.graph
        precedes = (graph.opens + graph.service)[:, None] + graph.quickest <= graph.closes + graph.slack
        self.conflict = ~(precedes | precedes.T)
        np.fill_diagonal(self.conflict, False)

    def separate(self, point: Point) -> Iterator[Cut]:
        model = self.flows.model
        served = point.support(model.served)
        order = sorted(self.flows.graph.customers, key=lambda node: -served.get(node, 0.0))
        days = [(model.drive[index], -1.0) for index in self.flows.entering[HOME]]
        cliques = set()
        for seed in served:
            clique, fitting = [seed], self.conflict[seed].copy()
            for node in order:
                if fitting[node]:
                    clique.append(node)
                    fitting &= self.conflict[node]
            cliques.add(tuple(sorted(clique)))
        for members in sorted(cliques):
            yield Cut("conflict", [(model.served[node], 1.0) for node in members] + days, upper=0.0)


class InfeasiblePaths:
    """For a path, Σ drive over its arcs and over the arcs that cannot follow it ≤ Σ served over the heads of its arcs.

    Each driven arc of the path is matched by its head. An arc that cannot follow is driven only if the path is not
    driven in full. Then some head is served without the path's arc into it, and is left over to match that one.
    """

    def __init__(self, flows: Flows) -> None:
        self.flows, self.graph = flows, flows.graph
        self._dead_ends: dict[tuple[int, ...], set[int]] = {}

    def separate(self, point: Point) -> Iterator[Cut]:
        flows, model = self.flows, self.flows.model
        driven, served = point.support(model.drive), point.support(model.served)
        # Each path comes with its arcs' flow less its inner stops' flow. That only falls as the path grows.
        paths: list[tuple[tuple[int, ...], float]] = [((index,), value) for index, value in driven.items()]
        for _ in range(MOST_PATHS):
            if not paths:
                return
            path, excess = paths.pop()
            last = flows.arcs[path[-1]].head
            if last == HOME:
                continue
            point.matrix.search.checkpoint(30)
            excess -= served.get(last, 0.0)
            dead_ends, inner = self.dead_ends(path), [flows.arcs[index].head for index in path]
            onward = [index for index in flows.leaving[last] if index in driven]
            if excess + sum(driven[index] for index in onward if index in dead_ends) > VIOLATION:
                terms = [(model.drive[index], 1.0) for index in (*path, *sorted(dead_ends))]
                yield Cut("infeasible path", terms + [(model.served[node], -1.0) for node in inner], upper=0.0)
            longer = (index for index in onward if index not in dead_ends and excess + driven[index] > VIOLATION)
            paths += [((*path, index), excess + driven[index]) for index in longer]

    def dead_ends(self, path: tuple[int, ...]) -> set[int]:
        """The arcs that cannot follow the path."""
        if path not in self._dead_ends:
            arcs = [self.flows.arcs[index] for index in path]
            onward = self.flows.leaving[arcs[-1].head]
            self._dead_ends[path] = {index for index in onward if not self._may_fit([*arcs, self.flows.arcs[index]])}
        return self._dead_ends[path]

    def _may_fit(self, arcs: Sequence[Arc]) -> bool:
        """Drive the arcs as early as any day could, with no other goods on board."""
        graph, first = self.graph, arcs[0].tail
        trips = [[first]]
        for arc in arcs:
            trips += [[]] * arc.reloads
            trips[-1].append(arc.head)
        visits = [node for trip in trips for node in trip if node in graph.customers]
        if len(trips) > graph.max_trips or len(set(visits)) < len(visits):
            return False
        clock = -np.inf
        for trip in trips:
            clock = max(clock, *(graph.release[node] for node in trip))
            clock += (graph.quickest if trip is trips[0] else graph.travel)[HOME, trip[0]]
            for here, there in zip(trip, [*trip[1:], HOME], strict=True):
                clock = max(clock, graph.opens[here])
                if clock > graph.closes[here] + graph.slack:
                    return False
                clock += graph.service[here] + graph.travel[here, there]
            if sum(graph.demand[node] for node in trip) > graph.capacity:
                return False
        return True
