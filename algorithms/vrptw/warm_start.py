"""The heuristic on its own, or briefly before an exact method."""

import math
from collections.abc import Callable
from functools import cache, partial

from ...instances.vrptw import MixedFleetInstance
from ...models.fleet import Fleet
from ...models.stops import Stops
from ...models.vrptw.nodes import fleet_of
from ..routing.fleets.annealing import FleetAnnealing
from ..routing.neighbourhood_search import NeighbourhoodSearch
from ..routing.search import PlanSearch
from . import Options

PAPERS_PATIENCE = (200, 400)


def run(instance: MixedFleetInstance, search: PlanSearch, options: Options) -> None:
    fleet = fleet_of(instance)
    customers = fleet.customers
    if customers == 0 or fleet.size == 0:
        search.offer(fleet.plan_of([]))
    elif (stops := _plain_graph(fleet)) is None:
        FleetAnnealing(fleet, search).run(min(3 * customers**2, 30_000) if search.brief else 4000 * customers)
    elif search.brief and not search.counting_vehicles:
        FleetAnnealing(fleet, search).run(customers**2)
    elif search.brief:
        NeighbourhoodSearch(stops, search).run((30, 5), work=6 * customers**2 + 4000)
    else:
        NeighbourhoodSearch(stops, search).run(PAPERS_PATIENCE)


def improver(fleet: Fleet, search: PlanSearch) -> Callable[[float], None]:
    """The heuristic as an exact method calls it, with the work that it may spend."""
    if (stops := _plain_graph(fleet)) is None or not search.counting_vehicles:
        annealing = cache(partial(FleetAnnealing, fleet, search))
        return lambda work: annealing().improve(work)
    heuristic = cache(partial(NeighbourhoodSearch, stops, search))
    return lambda work: heuristic().run(PAPERS_PATIENCE, work)


def _plain_graph(fleet: Fleet) -> Stops | None:
    """The paper's neighbourhood search knows one type and its capacity, and is made for customers with windows."""
    stops = fleet.only_graph
    return stops if stops and stops.plain and (stops.closes[1:] < math.inf).any() else None
