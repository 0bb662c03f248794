"""Branch-and-price for the VRPTW, with or without budgeted uncertainty."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...instances.vrptw import MixedFleetInstance
from ...models.catalog import evaluate
from ...models.vrptw.nodes import fleet_of
from ..routing.arc_rows import OnArcs
from ..routing.branch_and_price.engine import branch_and_price
from ..routing.branch_and_price.problem import Column
from ..routing.fleets.annealing import FleetAnnealing
from ..routing.fleets.pricer import FleetPricer
from ..routing.fleets.problem import fleet_problem
from ..routing.search import PlanSearch
from . import Options
from .warm_start import improver


def run(instance: MixedFleetInstance, search: PlanSearch, options: Options) -> None:
    branch_and_price(on_arcs(instance, search).problem, search, options)


def on_arcs(instance: MixedFleetInstance, search: PlanSearch) -> OnArcs:
    fleet = fleet_of(instance)
    start = fleet.routes_in(search.best[1]) if search.best else None
    problem = fleet_problem(fleet, search, start, improver(fleet, search))
    graph = problem.pricer.graph if isinstance(problem.pricer, FleetPricer) else None

    def rebuild(columns: Sequence[Column], work: float, job: PlanSearch) -> None:
        job.evaluate = partial(evaluate, instance)  # a user's model must not be judged in two threads at once
        routes = graph.routes_of(columns) if graph else [(0, column.path[1:-1]) for column in columns]
        FleetAnnealing(fleet, job).rebuild(routes, work)

    problem = replace(problem, rebuild=rebuild)
    if graph is None:
        return OnArcs(problem)
    return OnArcs(problem, np.where(graph.fleet_of < len(fleet.types), graph.local_of, -1))
