"""The heuristic on its own, or briefly before an exact method."""

from functools import partial

import numpy as np

from ...instances.vrprdl import VRPRDL
from ...models.stops import Stops
from ...models.vrprdl.nodes import stops_of
from ..routing.search import PlanSearch
from . import Options
from .annealing import Annealing
from .data import rules_of
from .insertion import Draft, insert_shortest, planned_cost


def run(instance: VRPRDL, search: PlanSearch, options: Options) -> None:
    customers = len(instance.customers)
    annealing(instance, stops_of(instance), search).run(
        min(customers**2 // 3, 5000) if search.brief else 300 * customers
    )


def annealing(instance: VRPRDL, stops: Stops, search: PlanSearch) -> Annealing:
    rules, trial = rules_of(stops, stops.distance), np.zeros(stops.customers + 1, np.int64)
    vehicle_cost = (stops.distance_ceiling + 1) * search.counting_vehicles

    def insert(draft: Draft, customer: int) -> bool:
        search.checkpoint(8 + stops.nodes / 50)
        return insert_shortest(rules, draft, customer, vehicle_cost, trial)

    return Annealing(instance, stops, search, partial(planned_cost, rules), insert)
