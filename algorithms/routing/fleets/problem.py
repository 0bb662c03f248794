"""A fleet as a problem for branch-and-price."""

from collections.abc import Callable, Iterator, Sequence

from ....instances.fields import Floats
from ....models.fleet import Fleet, TypedRoute
from ...engines.search import common_step
from ..branch_and_price.problem import ArcCut, RouteProblem
from ..data import data_of
from ..pricer import LabellingPricer
from ..search import PlanSearch
from ..set_partitioning import PricerOf, route_problem
from ..two_paths import TwoPaths
from .capacity import FleetCapacity
from .graph import FleetGraph
from .pricer import FleetPricer

_MATRICES = 12  # over all pairs of nodes, that a round of pricing and branching holds at once


def fleet_problem(
    fleet: Fleet,
    search: PlanSearch,
    start: Sequence[TypedRoute] | None = None,
    improve: Callable[[float], None] | None = None,
    pricer_of: PricerOf = LabellingPricer,
) -> RouteProblem:
    """`start` holds the routes of a feasible plan. `pricer_of` is called once for each type."""
    if fleet.only_graph or not fleet.customers:
        routes = [stops for _, stops in start or ()]
        return route_problem(
            fleet.types[0],
            search,
            routes,
            lambda found: fleet.plan_of((0, stops) for stops in found),
            improve,
            pricer_of,
        )
    graph = FleetGraph(fleet)
    if _MATRICES * 8 * len(graph.local_of) ** 2 > search.limits.memory_left:
        raise MemoryError
    search.step = common_step(fleet.costs)
    loads = fleet.types[0].demand, fleet.types[0].pickups
    capacities = [FleetCapacity(graph, load) for load in loads if load is not None and load.any()]
    two_paths = TwoPaths([data_of(stops) for stops in fleet.types], search)

    def arc_cuts(flows: Floats) -> Iterator[ArcCut]:
        by_fleet = graph.flows_by_fleet(flows)
        for capacity in capacities:
            yield from capacity.arc_cuts(flows, by_fleet)
        for inside in two_paths.violated_sets(by_fleet.sum(axis=0), most=12):
            yield ArcCut(graph.entering(inside), 2)

    fewest = max([int(not fleet.optional[1:].all()), *(capacity.fewest_routes for capacity in capacities)])
    least, most = max(fewest, search.fleet_floor), search.fleet(fleet.size)
    rows = [ArcCut(graph.departures(1.0), least), ArcCut(graph.departures(-1.0), -most)]
    rows += [row for capacity in capacities for row in capacity.fixed_cost_rows()]
    return RouteProblem(
        customer_of=graph.local_of - 1,
        fleets=graph.sizes,
        allowed=graph.arcs,
        cost_ceiling=fleet.cost_ceiling,
        pricer=FleetPricer(graph, [pricer_of(stops, search) for stops in fleet.types], search),
        make_plan=graph.plan_of,
        columns=[] if start is None else graph.columns_of(start),
        rows=rows,
        fixed_costs=fleet.fixed_costs,
        arc_costs=graph.costs,
        fewest_routes=fewest,
        shortlists=True,
        arc_cuts=arc_cuts,
        improve=improve,
    )
