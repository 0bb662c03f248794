"""A neighbourhood search on mean demands without the recourse, and then ruin and recreate at expected costs."""

from dataclasses import replace

import numpy as np

from ...instances.fields import TOLERANCE, Integers
from ...instances.vrpsd import VRPSD
from ..routing.annealing import Annealing
from ..routing.drafts import Draft
from ..routing.neighbourhood_search import NeighbourhoodSearch
from ..routing.search import PlanSearch
from . import Options
from .costing import Costing
from .data import coarsened
from .insertion import insert_cheapest, route_cost
from .recursion import new_space

_FEW = 20  # customers; with more, ruin and recreate alone cannot untangle long routes


def run(instance: VRPSD, search: PlanSearch, options: Options) -> None:
    costing, customers = Costing(instance, search), len(instance.customers)
    if customers > _FEW:
        stops, vehicle_load = costing.stops, max(float(instance.capacity), *instance.mean_demands)
        # Even where the limit allows more, routes of about one vehicle load are the better start.
        if vehicle_load < stops.capacity and stops.fleet == customers and not search.counting_vehicles:
            stops = replace(stops, capacity=vehicle_load + TOLERANCE)
        NeighbourhoodSearch(stops, search).run((customers, customers))
    annealing_for(costing).run(min(customers**2 // 2, 2000) if search.brief else 200 * customers)


def annealing_for(costing: Costing) -> Annealing:
    search, stops, data = costing.search, costing.stops, coarsened(costing.data)
    space, trials, work = new_space(data), np.zeros((2, stops.nodes), np.int64), data.steps_per_stop
    limit, vehicle_cost = stops.capacity + TOLERANCE / 2, costing.ceiling * search.counting_vehicles

    def cost(route: Integers) -> float:
        return route_cost(data, route, space)

    def insert(draft: Draft, customer: int) -> bool:
        search.checkpoint(30 + 3 * int(draft.lengths.max(initial=0)) * work)
        return insert_cheapest(data, stops.demand, limit, draft, customer + 1, vehicle_cost, trials, space)

    return Annealing(search, stops.customer_of, data.arc_bound, stops.fleet, cost, insert)
