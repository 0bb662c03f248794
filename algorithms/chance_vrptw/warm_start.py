"""Ruin and recreate under the real route test: a good plan, soon, with no proof."""

import math

import numpy as np

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.fields import Integers
from ..routing.annealing import Annealing
from ..routing.drafts import Draft
from ..routing.search import PlanSearch
from . import Options
from .data import Data, new_prefix
from .hybrid import run_method
from .insertion import finish, insert_cheapest
from .relaxation import Relaxation, relax


def run(instance: ChanceVRPTW, search: PlanSearch, options: Options) -> None:
    run_method(_find_plan, instance, search, options)


def _find_plan(instance: ChanceVRPTW, data: Data, search: PlanSearch, options: Options) -> None:
    customers = len(instance.customers)
    rounds = customers * min(customers // 4, 15) if search.brief else 200 * customers
    annealing(instance, data, relax(instance, data), search).run(rounds)


def annealing(instance: ChanceVRPTW, data: Data, relaxation: Relaxation, search: PlanSearch) -> Annealing:
    prefix, opens, nodes = new_prefix(data), data.nodes["opens"], len(data.nodes)
    vehicle_cost = relaxation.ceiling if search.counting_vehicles else 0.0

    def route_cost(route: Integers) -> float:
        return finish(data, prefix, 0, route, math.inf)

    def insert(draft: Draft, customer: int) -> bool:
        search.checkpoint(10 + 0.8 * nodes * data.effort)
        return insert_cheapest(data, relaxation.allowed, prefix, draft, customer + 1, vehicle_cost)

    apart = relaxation.steps + relaxation.steps.T + 0.2 * np.abs(opens[:, None] - opens)
    return Annealing(search, np.arange(-1, nodes - 1), apart, instance.fleet, route_cost, insert)
