"""Set partitioning over routes, priced by labelling over the stops of all itineraries."""

from functools import partial

from ...instances.vrprdl import VRPRDL
from ...models.vrprdl.nodes import plan_of, routes_of, stops_of
from ..engines.branch_and_price.engine import branch_and_price
from ..engines.search import Search
from ..options import Options
from ..routing.set_partitioning import route_problem


def run(instance: VRPRDL, search: Search, options: Options) -> None:
    problem = route_problem(stops_of(instance), search, routes_of(instance, search.plan), partial(plan_of, instance))
    branch_and_price(problem, search, options)
