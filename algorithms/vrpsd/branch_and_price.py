"""Branch-and-price over routes at their exact expected cost. It suits short routes."""

import math

import numpy as np

from ...instances.vrpsd import VRPSD
from ..routing.branch_and_price.engine import branch_and_price
from ..routing.branch_and_price.problem import Column, RouteProblem
from ..routing.capacity import Capacity
from ..routing.search import PlanSearch
from . import Options
from .costing import Costing
from .pricer import RecoursePricer
from .warm_start import annealing_for


def run(instance: VRPSD, search: PlanSearch, options: Options) -> None:
    costing = Costing(instance, search)
    stops, capacity = costing.stops, Capacity(costing.stops)
    start = [route for route in search.plan.routes if route] if search.plan else []
    problem = RouteProblem(
        customer_of=stops.customer_of,
        fleets=(stops.fleet,),
        allowed=stops.arcs,
        cost_ceiling=costing.ceiling,
        pricer=RecoursePricer(costing),
        make_plan=lambda columns: costing.plan_of(column.path[1:-1] for column in columns),
        columns=[Column((0, *route, 0), costing.cost(route)) for route in start],
        arc_costs=stops.distance,
        arc_cuts=capacity.arc_cuts if math.isfinite(stops.capacity) else None,
        improve=annealing_for(costing).improve,
        fewest_routes=capacity.vehicles_for(np.ones(stops.customers, np.bool_)) if stops.customers else 0,
    )
    branch_and_price(problem, search, options)
