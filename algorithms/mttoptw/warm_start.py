"""The thesis's variable neighbourhood search, as a source of plans. It proves nothing."""

import numpy as np

from ...instances.mttoptw import MTTOPTW
from ...instances.plan import Plan
from ...models.mttoptw.graph import Graph, graph_of
from ..routing.search import PlanSearch
from . import Options
from .data import data_of
from .goals import keep_if_shorter
from .moves import UNSERVED, Routes
from .neighbourhood_search import END, search_neighbourhoods

STEPS_PER_WORK = 250
DURATION_FIRST = 1000.0  # the weight of duration against driving time, which then only breaks ties
SHARE_OF_WORK_LIMIT = 0.3  # at most, before an exact method
LONGEST_RUN = 200_000  # in units of work; the best plan is offered after each run


def run(instance: MTTOPTW, search: PlanSearch, options: Options) -> None:
    search.offer(Plan(routes=()))
    graph = graph_of(instance)
    size = len(graph.customers)
    work = min(1e6, size**2 * max(6.0, size / 3)) if search.brief else min(2e7, 400.0 * size**2)
    work = min(work, search.limits.work_limit * (SHARE_OF_WORK_LIMIT if search.brief else 0.9))
    heuristic = NeighbourhoodSearch(graph, search)
    if options.shortest_duration:
        heuristic.improve(0.6 * work)
        heuristic.improve(0.4 * work, DURATION_FIRST)
    else:
        heuristic.improve(work)


class NeighbourhoodSearch:
    def __init__(self, graph: Graph, search: PlanSearch) -> None:
        self.graph, self.search, self.data = graph, search, data_of(graph)
        self.rng = np.random.default_rng(search.seed)
        self.fleet_of = [fleet for fleet in graph.depots for _ in graph.fleets[fleet][: len(graph.customers)]]

    def improve(self, work: float, duration_weight: float = 0.0) -> None:
        """Search on from the best plan, for the given work."""
        search, graph = self.search, self.graph
        while work > 0 and graph.reward.any():
            routes, saved = self._empty_routes(duration_weight), self._saved_best()
            steps = float(min(work, LONGEST_RUN) * STEPS_PER_WORK)
            search_neighbourhoods(self.data, routes, graph.reward, saved, self.rng, steps, search.halt)
            days = [graph.numbers[row[: np.argmax(row == END)]].tolist() for row in saved]
            plan = graph.plan(zip(self.fleet_of, days, strict=True))
            search.offer(plan)
            if duration_weight and plan is not search.plan:
                keep_if_shorter(search, plan, search.evaluate(plan))
            search.checkpoint(300 + routes.steps[0] / STEPS_PER_WORK)
            work -= LONGEST_RUN

    def _empty_routes(self, duration_weight: float) -> Routes:
        vehicles, nodes = len(self.fleet_of), len(self.graph.numbers)
        shape = (vehicles, 2 * nodes + 2)
        return Routes(
            stops=np.zeros(shape, np.int64),
            lengths=np.zeros(vehicles, np.int64),
            available=self.graph.opens[self.fleet_of],
            measures=np.zeros(vehicles),
            ready=np.zeros(shape),
            latest=np.zeros(shape),
            vehicle_of=np.full(nodes, UNSERVED),
            trial=np.zeros(shape[1], np.int64),
            steps=np.zeros(1, np.int64),
            duration_weight=duration_weight,
        )

    def _saved_best(self) -> np.ndarray:
        saved = np.full((len(self.fleet_of), 2 * len(self.graph.numbers) + 2), END)
        next_row = {fleet: self.fleet_of.index(fleet) for fleet in set(self.fleet_of)}
        for fleet, entries in self.graph.days(self.search.plan or Plan(routes=())):
            saved[next_row[fleet], : len(entries)] = self.graph.nodes_of(entries)
            next_row[fleet] += 1
        return saved
