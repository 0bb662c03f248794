"""Set partitioning over routes, priced by labelling over the stops of all itineraries."""

from dataclasses import replace
from functools import cache, partial

from ...instances.vrprdl import VRPRDL
from ...models.vrprdl.nodes import plan_of, routes_of, stops_of
from ..routing.arc_rows import OnArcs
from ..routing.branch_and_price.engine import branch_and_price
from ..routing.search import PlanSearch
from ..routing.set_partitioning import route_problem
from . import Options
from .warm_start import annealing

MOST_LISTED = 10_000  # a set of customers has a label for every choice of stops, so listing is slow


def run(instance: VRPRDL, search: PlanSearch, options: Options) -> None:
    branch_and_price(on_arcs(instance, search).problem, search, options)


def on_arcs(instance: VRPRDL, search: PlanSearch) -> OnArcs:
    stops, start = stops_of(instance), routes_of(instance, search.plan)
    heuristic = cache(partial(annealing, instance, stops, search))

    def improve(work: float) -> None:
        heuristic().improve(work)

    problem = route_problem(stops, search, start, partial(plan_of, instance), improve)
    return OnArcs(replace(problem, most_listed=MOST_LISTED))
