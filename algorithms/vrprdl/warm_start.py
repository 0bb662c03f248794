"""The heuristic on its own, or briefly before an exact method."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...instances.fields import Integers
from ...instances.vrprdl import VRPRDL, RoamingInstance
from ...models.stops import Stops
from ...models.vrprdl.nodes import plan_of, routes_of, stops_of
from ..routing.annealing import Annealing
from ..routing.drafts import Draft
from ..routing.search import PlanSearch
from . import Options
from .data import rules_of
from .insertion import insert_shortest, planned_cost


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

    return roaming_annealing(instance, stops, search, partial(planned_cost, rules), insert)


def roaming_annealing(
    instance: RoamingInstance,
    stops: Stops,
    search: PlanSearch,
    route_cost: Callable[[Integers], float],
    insert: Callable[[Draft, int], bool],
) -> Annealing:
    """A roaming plan lists locations, not nodes."""
    plans = partial(plan_of, instance), partial(routes_of, instance)
    return Annealing(search, stops.customer_of, stops.distance, stops.fleet, route_cost, insert, *plans)
