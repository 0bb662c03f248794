"""A lower bound that takes no search, and a turn for the L-shaped method where pricing is stuck."""

import numpy as np

from ...instances.vrpsd import VRPSD
from ...models.vrpsd.nodes import stops_of
from ..routing.assignment import arc_costs, assignment_bound, radial_bound
from ..routing.search import PlanSearch
from ..routing.turns import Turns
from . import Options
from .choice import fastest


def quick_bound(instance: VRPSD, search: PlanSearch) -> float:
    """On any day each trip from the depot carries at most the capacity, so the radial bound holds for the means."""
    if not instance.customers:
        return 0.0
    shares = np.array(instance.mean_demands[1:]) / instance.capacity * (1 - 1e-10)  # for the dropped Poisson tails
    assigned = assignment_bound(arc_costs(stops_of(instance)), search.halt, routes=1)
    return max(assigned, radial_bound(np.array(instance.distances), shares))


def arrange(instance: VRPSD, search: PlanSearch, options: Options) -> None:
    def run() -> None:
        with search.limits.clock_stopped():
            from .l_shaped import run as l_shaped
        l_shaped(instance, search, options)

    if fastest(instance) == "branch-and-price" and not search.counting_vehicles:
        Turns(search, "l-shaped", run).arrange()
