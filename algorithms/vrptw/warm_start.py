"""The heuristic on its own, or briefly before an exact method."""

from ...instances.plan import Plan
from ...instances.vrptw import DeliveryInstance
from ...models.vrptw.nodes import stops_of
from ..routing.neighbourhood_search import NeighbourhoodSearch
from ..routing.search import PlanSearch
from . import Options

PAPERS_PATIENCE = (200, 400)


def run(instance: DeliveryInstance, search: PlanSearch, options: Options) -> None:
    customers = len(instance.customers)
    if customers == 0:
        search.offer(Plan(routes=[]))
    elif search.brief:
        NeighbourhoodSearch(stops_of(instance), search).run((30, 5), work=6 * customers**2 + 4000)
    else:
        NeighbourhoodSearch(stops_of(instance), search).run(PAPERS_PATIENCE)
