"""Set partitioning over routes whose cost includes their expected recourse."""

from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ...models.vrprdl.nodes import plan_of, routes_of
from ..routing.arc_rows import OnArcs
from ..routing.branch_and_price.engine import branch_and_price
from ..routing.branch_and_price.problem import Column, RouteProblem
from ..routing.search import PlanSearch
from . import Options
from .costing import Costing
from .pricer import ScenarioPricer


def run(instance: StochasticVRPRDL, search: PlanSearch, options: Options) -> None:
    branch_and_price(on_arcs(instance, search).problem, search, options)


def on_arcs(instance: StochasticVRPRDL, search: PlanSearch) -> OnArcs:
    costing = Costing(instance, search)
    stops, start = costing.stops, routes_of(instance, search.plan)
    problem = RouteProblem(
        customer_of=stops.customer_of,
        fleets=(stops.fleet,),
        allowed=stops.arcs,
        cost_ceiling=costing.ceiling,
        pricer=ScenarioPricer(costing),
        make_plan=lambda columns: plan_of(instance, sorted(column.path[1:-1] for column in columns)),
        arc_costs=costing.rules.paid,
        columns=[Column((0, *route, 0), costing.route_cost(route)) for route in start],
    )
    return OnArcs(problem)
