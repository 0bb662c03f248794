"""A lower bound that takes no search."""

from ...instances.vrprdl import RoamingInstance
from ...models.vrprdl.nodes import stops_of
from ..routing.assignment import arc_costs, assignment_bound
from ..routing.search import PlanSearch


def quick_bound(instance: RoamingInstance, search: PlanSearch) -> float:
    stops = stops_of(instance)
    return assignment_bound(arc_costs(stops), search.halt, stops.customer_of, routes=1)
