"""Branch-and-cut on the model without trip indices."""

from collections.abc import Iterator

import networkx as nx
import numpy as np

from ...instances.mttoptw import MTTOPTW
from ...models.mttoptw.flows import HOME, Flows
from ...models.mttoptw.graph import Graph
from ..engines.branch_and_cut import branch_and_cut
from ..engines.cuts import Cut, Point, Separator
from ..engines.search import Search
from . import Options
from .goals import aim_at_duration, pursue_goals

VIOLATION = 0.05  # a cut that is violated by less is not worth its row


def run(instance: MTTOPTW, search: Search, options: Options) -> None:
    def prove(graph: Graph, search: Search, floor: float | None) -> None:
        flows = Flows(graph)
        if floor is not None:
            aim_at_duration(flows.model, floor)
        separators: list[Separator] = [Subtours(flows, options.cuts)]
        if options.cuts:
            separators.append(Conflicts(flows))
        branch_and_cut(flows.model, separators, flows.read_plan, search, flows.model.served.values())

    pursue_goals(instance, search, options, prove)


class Subtours:
    """A set of customers that holds a served one is entered at least once, as every day starts at a depot."""

    def __init__(self, flows: Flows, at_fractional_points: bool) -> None:
        self.flows, self.at_fractional_points = flows, at_fractional_points

    def separate(self, point: Point) -> Iterator[Cut]:
        if not (point.integral or self.at_fractional_points):
            return
        flows, model, depots = self.flows, self.flows.model, self.flows.graph.depots
        support = nx.DiGraph()
        support.add_nodes_from([HOME, *flows.graph.customers])
        for index, value in point.support(model.drives).items():
            tail, head, _ = flows.arcs[index]
            tail = HOME if tail in depots else tail
            support.add_edge(tail, head, capacity=value + support.get_edge_data(tail, head, {}).get("capacity", 0))
        covered: set[int] = set()
        for node, served in sorted(point.support(model.served).items(), key=lambda item: -item[1]):
            if node in covered or served < VIOLATION:
                continue
            point.matrix.search.checkpoint(20 * len(support.edges))
            inflow, (_, inside) = nx.minimum_cut(support, HOME, node)
            if inflow < served - VIOLATION:
                covered |= inside
                entering = (at for head in inside for at in flows.entering[head] if flows.arcs[at].tail not in inside)
                yield Cut("subtour", [(model.drives[at], 1.0) for at in entering] + [(model.served[node], -1.0)], 0.0)


class Conflicts:
    """Of customers no two of which fit into one vehicle's day, at most as many are served as vehicles set out."""

    def __init__(self, flows: Flows) -> None:
        self.flows, graph = flows, flows.graph
        precedes = (graph.opens + graph.service)[:, None] + graph.quickest <= graph.closes + graph.slack
        self.clash = ~(precedes | precedes.T)
        np.fill_diagonal(self.clash, False)

    def separate(self, point: Point) -> Iterator[Cut]:
        model = self.flows.model
        served = point.support(model.served)
        order = sorted(self.flows.graph.customers, key=lambda node: -served.get(node, 0.0))
        days = [(model.drives[index], -1.0) for index in self.flows.entering[HOME]]
        cliques = set()
        for seed in served:
            clique, fitting = [seed], self.clash[seed].copy()
            for node in order:
                if fitting[node]:
                    clique.append(node)
                    fitting &= self.clash[node]
            cliques.add(tuple(sorted(clique)))
        for members in sorted(cliques):
            yield Cut("conflict", [(model.served[node], 1.0) for node in members] + days, upper=0.0)
