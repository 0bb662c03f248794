"""A lower bound that takes no search."""

from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ...models.stochastic_vrprdl.scenarios import penalties_of
from ...models.vrprdl.nodes import stops_of
from ..routing.assignment import assignment_bound
from ..routing.search import PlanSearch
from ..vrprdl import quick_bound as first_stage


def quick_bound(instance: StochasticVRPRDL, search: PlanSearch) -> float:
    if not instance.charges_travel:  # the recourse is never negative
        return first_stage.quick_bound(instance, search)
    # Each day pays for the trips that are driven, over any arcs, and for each customer that they leave out.
    stops = stops_of(instance)
    penalties = penalties_of(instance)[stops.customer_of.searchsorted(range(stops.customers))]
    return assignment_bound(stops.distance, search.halt, stops.customer_of, penalties=penalties)
