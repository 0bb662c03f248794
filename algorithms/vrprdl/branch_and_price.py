"""Set partitioning over routes, priced by labelling over the stops of all itineraries."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from ...instances.vrprdl import VRPRDL
from ...models.vrprdl.nodes import plan_of, routes_of, stops_of
from ..engines.branch_and_price.engine import branch_and_price
from ..engines.branch_and_price.problem import Column, Prices
from ..engines.search import Search
from ..options import Options
from ..routing.pricer import LabellingPricer
from ..routing.set_partitioning import route_problem
from .warm_start import annealing

_WORK_PER_ROUND = 200
_MOST_LISTED = 10_000


class _RoamingPricer(LabellingPricer):
    def routes_within(self, prices: Prices, gap: float, limit: int) -> Sequence[Column] | None:
        """A set of customers has a label for every choice of stops, so a long list costs more than branching does."""
        return super().routes_within(prices, gap, min(limit, _MOST_LISTED))


def run(instance: VRPRDL, search: Search, options: Options) -> None:
    heuristic = cache(partial(annealing, instance, search))

    def improve(work: float) -> None:
        heuristic().run(int(work / _WORK_PER_ROUND))

    stops, start = stops_of(instance), routes_of(instance, search.plan)
    problem = route_problem(stops, search, start, partial(plan_of, instance), improve)
    branch_and_price(replace(problem, pricer=_RoamingPricer(stops, search)), search, options)
