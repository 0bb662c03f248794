"""The two-stage adaptive variable neighbourhood search of Hu et al. (2018, section 4).

Stage one removes routes, and stage two shortens what is left. Both may pass through infeasible plans, at a price.
The paper's penalties and temperature are meant for Solomon's units, so here they scale with the instance.
"""

import math
from random import Random
from typing import NamedTuple

import numpy as np

from ...instances.plan import Plan
from ...models.stops import Stops
from .data import Routing, data_of
from .local_search import MOVES, Judge, Tours, descend, fill_route
from .search import PlanSearch
from .shaking import NEIGHBOURHOODS, Shaker

_COOLING, _REHEAT_AFTER = 0.9, 50
_STEPS_PER_WORK = 150


class State(NamedTuple):
    routes: Routing
    tours: Tours
    cost: float
    feasible: bool


class NeighbourhoodSearch:
    """For stops with one node per customer. Every better plan is offered to the search."""

    def __init__(self, stops: Stops, search: PlanSearch) -> None:
        self.stops, self.search, self.data = stops, search, data_of(stops)
        self.random = Random(search.seed)
        self.shaker = Shaker(self.data, self.random)
        self.typical = float(stops.distance.mean()) or 1.0
        lateness = 1000 * self.typical / (float(self.data.duration.mean()) or 1.0)
        overload = 200 * self.typical / (float((self.data.demand + self.data.surge).mean()) or 1.0)
        trial = np.zeros((4, stops.nodes + 2), np.int64)
        self.judge = Judge(lateness, overload, np.zeros(stops.nodes + 2), trial, np.zeros(1, np.int64))
        self.fleet = search.fleet(stops.fleet)

    def run(self, patience: tuple[int, int], work: float = math.inf) -> None:
        """`patience` is how many iterations without improvement end each stage."""
        search, self.deadline = self.search, self.search.limits.work + work
        routes = [list(route) for route in search.plan.routes if route] if search.plan else self._construct()
        self._offer(routes)
        state = self._descend(routes)
        if not state.feasible:
            state = self._improve(state, patience[0], until_feasible=True)
        fewest = max(1, math.ceil(self.stops.demand.sum() / (self.stops.capacity + self.stops.tolerance)))
        while _used(state) > (fewest if search.counting_vehicles else max(1, self.fleet)):
            self._offer(state.routes)
            smaller = self._improve(self._descend(self._one_fewer(state.routes)), patience[0], until_feasible=True)
            if not smaller.feasible:
                break
            state = smaller
        routes = [route for route in state.routes if route]
        spare: Routing = [[]] if len(routes) < self.fleet and not search.counting_vehicles else []
        self._improve(self._descend(routes + spare), patience[1], until_feasible=False)

    def _construct(self) -> Routing:
        waiting, routes = np.arange(self.stops.nodes) > 0, []
        while waiting.any():
            path = np.zeros(self.stops.nodes + 2, np.int64)
            path[1] = np.argmax(np.where(waiting, self.data.distance[0], -1.0))
            waiting[path[1]] = False
            size = fill_route(self.data, self.judge, path, waiting, self.search.halt)
            routes.append(path[1 : size + 1].tolist())
            self._count_work()
        return routes

    def _one_fewer(self, routes: Routing) -> Routing:
        shortest, *others = sorted((list(route) for route in routes if route), key=len)
        for node in shortest:
            route = self.random.choice(others)
            route.insert(self.random.randint(0, len(route)), node)
        return others

    def _improve(self, current: State, patience: int, until_feasible: bool) -> State:
        """Algorithm 1. Returns the best state, where any feasible one beats any other."""
        best, neighbourhood, idle = current, 0, 0
        temperature = heat = 0.6 * self.typical
        self._offer(best.routes)
        while idle < patience and self.search.limits.work < self.deadline and not (until_feasible and best.feasible):
            found = self._descend(self.shaker.shake(current.routes, neighbourhood), current)
            rise, idle = found.cost - current.cost, idle + 1
            accepted = rise < 0 or (rise > 0 and self.random.random() < math.exp(-rise / temperature))
            if (not found.feasible, found.cost) < (not best.feasible, best.cost * (1 - 1e-9)):
                best, idle, accepted = found, 0, True
                self._offer(best.routes)
            self.shaker.reward(9 if idle == 0 else 3 if rise < 0 else accepted)
            current, neighbourhood = (found, 0) if accepted else (current, (neighbourhood + 1) % len(NEIGHBOURHOODS))
            temperature = (
                heat if idle % _REHEAT_AFTER == _REHEAT_AFTER - 1 else max(temperature * _COOLING, 1e-9 * heat)
            )
        return best

    def _descend(self, routes: Routing, before: State | None = None) -> State:
        """The local optimum. What is known of the routes that a shake left alone is taken over from `before`."""
        count, changed = len(routes), np.ones(len(routes), np.bool_)
        if before:
            tours = Tours(*(array.copy() for array in before.tours))  # type: ignore[arg-type]
            changed = np.array([new != old for new, old in zip(routes, before.routes, strict=True)])
        else:
            nodes = np.zeros((count, self.stops.nodes + 2), np.int64)
            settled = np.zeros((MOVES, count, count), np.bool_)
            tours = Tours(nodes, np.zeros(count, np.int64), np.zeros(count), np.zeros(count), settled)
        for number in np.flatnonzero(changed):
            tours.sizes[number] = len(routes[number])
            tours.nodes[number, 1 : len(routes[number]) + 2] = [*routes[number], 0]
        order = np.array(self.random.sample(range(MOVES), MOVES))
        descend(self.data, self.judge, tours, changed, order, self.search.halt)
        self._count_work()
        routes = [path[1 : size + 1].tolist() for path, size in zip(tours.nodes, tours.sizes, strict=True)]
        return State(routes, tours, float(tours.costs.sum()), not tours.penalties.any())

    def _offer(self, routes: Routing) -> None:
        self.search.offer(Plan(routes=sorted(route for route in routes if route)))
        self.search.checkpoint(10 * self.stops.nodes)

    def _count_work(self) -> None:
        self.search.checkpoint(300 + float(self.judge.steps[0]) / _STEPS_PER_WORK)
        self.judge.steps[0] = 0


def _used(state: State) -> int:
    return sum(map(bool, state.routes))
