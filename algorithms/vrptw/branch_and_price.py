"""Branch-and-price for the VRPTW, with or without budgeted uncertainty."""

from functools import cache

from ...instances.vrptw import DeliveryInstance
from ...models.vrptw.nodes import stops_of
from ..routing.branch_and_price.engine import branch_and_price
from ..routing.neighbourhood_search import NeighbourhoodSearch
from ..routing.search import PlanSearch
from ..routing.set_partitioning import route_problem
from . import Options
from .warm_start import PAPERS_PATIENCE


def run(instance: DeliveryInstance, search: PlanSearch, options: Options) -> None:
    stops = stops_of(instance)
    heuristic = cache(lambda: NeighbourhoodSearch(stops, search))

    def improve(work: float) -> None:
        heuristic().run(PAPERS_PATIENCE, work)

    start = search.plan.routes if search.plan else ()
    branch_and_price(route_problem(stops, search, start, improve=improve), search, options)
