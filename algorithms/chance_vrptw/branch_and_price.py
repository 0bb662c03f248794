"""Branch-and-price over real routes, for instances whose routes are too many to list."""

import math

import numpy as np

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.plan import Plan
from ...models.vrptw.nodes import stops_of
from ..routing.branch_and_price.engine import branch_and_price
from ..routing.branch_and_price.problem import Column, RouteProblem
from ..routing.capacity import Capacity
from ..routing.search import PlanSearch
from . import Options
from .data import Data
from .hybrid import run_method
from .pricer import ChancePricer
from .relaxation import relax
from .warm_start import annealing


def run(instance: ChanceVRPTW, search: PlanSearch, options: Options) -> None:
    run_method(_solve, instance, search, options)


def _solve(instance: ChanceVRPTW, data: Data, search: PlanSearch, options: Options) -> None:
    relaxation = relax(instance, data)
    heuristic = annealing(instance, data, relaxation, search)

    problem = RouteProblem(
        customer_of=np.arange(-1, len(instance.customers)),
        fleets=(search.fleet(instance.fleet),),
        allowed=relaxation.allowed,
        cost_ceiling=relaxation.ceiling,
        pricer=ChancePricer(data, relaxation, search),
        make_plan=lambda columns: Plan(routes=sorted(column.path[1:-1] for column in columns)),
        columns=_best_columns(search),
        arc_costs=relaxation.driving,
        # The completion bounds price the clock, and take the service out of it again.
        hidden_size=2 * relaxation.time_cost * float(data.nodes["service"].sum()),
        # Capacity is deterministic, so its cuts hold as they are. They read no times.
        arc_cuts=Capacity(stops_of(instance)).arc_cuts if math.isfinite(instance.load_limit) else None,
        improve=heuristic.improve,
    )
    branch_and_price(problem, search, options)


def _best_columns(search: PlanSearch) -> list[Column]:
    timetables = search.best[1].timetables if search.best else ()
    return [Column((0, *route.stops, 0), route.figures["cost"]) for route in timetables]
