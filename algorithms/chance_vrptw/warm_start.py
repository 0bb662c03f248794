"""A good plan, soon, with no proof."""

import numpy as np

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.plan import Plan
from ..routing.search import PlanSearch
from . import Options
from .annealing import DRAWS, Draft, Setting, anneal, new_draft
from .data import Data, new_trail
from .hybrid import run_method
from .relaxation import Relaxation, relax

_STEPS_PER_CALL = 20


def run(instance: ChanceVRPTW, search: PlanSearch, options: Options) -> None:
    run_method(_find_plan, instance, search, options)


def _find_plan(instance: ChanceVRPTW, data: Data, search: PlanSearch, options: Options) -> None:
    customers = len(instance.customers)
    steps = customers * min(customers / 4, 15) if search.brief else 200 * customers
    Annealing(instance, data, relax(instance, data), search).improve(steps * step_work(customers))


def step_work(customers: int) -> float:
    return 20.0 + 6.0 * customers


class Annealing:
    """Anneals afresh from the search's best plan each time that it is given work to spend."""

    def __init__(self, instance: ChanceVRPTW, data: Data, relaxation: Relaxation, search: PlanSearch) -> None:
        self.data, self.search, self.rng = data, search, np.random.default_rng(search.seed)
        self.vehicles = search.fleet(instance.fleet)
        apart = relaxation.steps + relaxation.steps.T + 0.2 * np.abs(data.nodes["opens"][:, None] - data.nodes["opens"])
        np.fill_diagonal(apart, -np.inf)
        nearest = 1 + np.argsort(apart[:, 1:], axis=1, kind="stable")
        vehicle_cost = relaxation.ceiling if search.counting_vehicles else 0.0
        self.setting = Setting(relaxation.allowed, nearest, vehicle_cost, 3 * relaxation.ceiling)

    def improve(self, work: float) -> None:
        nodes = len(self.data.nodes)
        if nodes == 1:
            self.search.offer(Plan(routes=()))
            return
        current, trial, best = (self._best_so_far() for _ in range(3))
        trail, calls = new_trail(self.data), 1 + int(work / step_work(nodes - 1) / _STEPS_PER_CALL)
        offered = None
        for call in range(calls):
            heat = 0.5 * best.costs.sum() / nodes * 0.02 ** (call / calls)
            draws = self.rng.random((_STEPS_PER_CALL, DRAWS + nodes))
            anneal(self.data, self.setting, trail, (current, trial, best), draws, float(heat))
            # Checking a plan takes as long as many steps.
            if (offered is None or call % 16 == 0 or call == calls - 1) and best.owner[1:].min() >= 0:
                plan = Plan(routes=[route[route > 0].tolist() for route in best.routes if route[0]])
                if plan.routes != offered:
                    self.search.offer(plan)
                offered = plan.routes
            self.search.checkpoint(_STEPS_PER_CALL * step_work(nodes - 1))

    def _best_so_far(self) -> Draft:
        draft = new_draft(len(self.data.nodes), self.vehicles)
        for row, timetable in enumerate(self.search.best[1].timetables if self.search.best else ()):
            stops = timetable.stops
            draft.routes[row, : len(stops)], draft.owner[stops] = stops, row
            draft.costs[row] = timetable.figures["cost"]
        return draft
