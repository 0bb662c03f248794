"""The deterministic problem's heuristic, with every route valued at its exact expected cost."""

import math

import numpy as np

from ...instances.fields import Integers
from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ..routing.drafts import Draft
from ..routing.search import PlanSearch
from ..vrprdl.insertion import planned_cost
from ..vrprdl.warm_start import roaming_annealing
from . import Options
from .costing import Costing
from .insertion import insert_cheapest


def run(instance: StochasticVRPRDL, search: PlanSearch, options: Options) -> None:
    costing, customers = Costing(instance, search), len(instance.customers)
    trial, vehicle_cost = np.zeros(customers + 1, np.int64), costing.ceiling * search.counting_vehicles

    def route_cost(route: Integers) -> float:
        return costing.route_cost(route.tolist()) if planned_cost(costing.rules, route) < math.inf else math.inf

    def insert(draft: Draft, customer: int) -> bool:
        search.checkpoint(15 + customers * costing.work_per_route)
        return insert_cheapest(costing.rules, costing.days, draft, customer, vehicle_cost, trial, costing.space)

    rounds = min(customers**2 // 2, 1000) if search.brief else 200 * customers
    roaming_annealing(instance, costing.stops, search, route_cost, insert).run(rounds)
