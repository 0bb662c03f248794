"""Stops as a problem for branch-and-price."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...instances.fields import Floats
from ...instances.plan import Plan
from ...models.stops import Stops
from ..engines.search import common_step
from .branch_and_price.problem import ArcCut, Column, Pricer, RouteProblem
from .capacity import Capacity
from .data import Routing, data_of
from .pricer import LabellingPricer
from .search import PlanSearch
from .two_paths import TwoPaths

PricerOf = Callable[[Stops, PlanSearch], Pricer]


def route_problem(
    stops: Stops,
    search: PlanSearch,
    start: Iterable[Iterable[int]] = (),
    make_plan: Callable[[Routing], Plan] = lambda routes: Plan(routes=routes),
    improve: Callable[[float], None] | None = None,
    pricer_of: PricerOf = LabellingPricer,
) -> RouteProblem:
    """Serve every customer at the least distance. `start` holds feasible routes, as nodes."""
    search.step = common_step(stops.distance)
    paths = [(0, *route, 0) for route in start if route]
    capacities = [Capacity(stops), *([] if stops.pickups is None else [Capacity(replace(stops, demand=stops.pickups))])]
    two_paths, everyone = TwoPaths([data_of(stops)], search), np.ones(stops.customers, np.bool_)

    def arc_cuts(flows: Floats) -> Iterator[ArcCut]:
        for capacity in capacities if math.isfinite(stops.capacity) else ():
            yield from capacity.arc_cuts(flows)
        if stops.nodes == stops.customers + 1:
            for inside in two_paths.violated_sets(flows, most=12):
                yield ArcCut(~inside[:, None] & inside, 2)

    return RouteProblem(
        customer_of=stops.customer_of,
        fleets=(stops.fleet,),
        allowed=stops.arcs,
        cost_ceiling=stops.distance_ceiling,
        pricer=pricer_of(stops, search),
        make_plan=lambda columns: make_plan(sorted(list(column.path[1:-1]) for column in columns)),
        columns=[Column(path, float(stops.distance[path[:-1], path[1:]].sum())) for path in paths],
        arc_costs=stops.distance,
        arc_cuts=arc_cuts,
        improve=improve,
        fewest_routes=max(capacity.vehicles_for(everyone) for capacity in capacities) if stops.customers else 0,
    )
