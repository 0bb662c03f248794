"""The integer L-shaped method: the plan's arc model, with variables that cuts lift to the expected recourse."""

from collections import defaultdict
from functools import partial
from typing import Any

import pyomo.environ as pyo

from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ...models.vrprdl.formulation import read_plan
from ...models.vrptw.formulation import arc_model, routes_along
from ..engines.cuts import Point, Separator
from ..engines.l_shaped import ClassicCuts, l_shaped
from ..engines.search import Search
from ..vrprdl.separators import roaming_separators
from . import Options
from .costing import Costing, along
from .recourse_cuts import RecourseCuts


def run(instance: StochasticVRPRDL, search: Search, options: Options) -> None:
    costing = Costing(instance, search)
    master = arc_model(costing.stops)
    # Where travel changes are charged, the recourse can be negative. Against the arcs' floors it never is.
    most = costing.ceiling - min(0.0, float(costing.floors.arc.min())) * costing.stops.customers
    master.recourse = pyo.Var(master.CUSTOMERS, bounds=(0, most))
    floors = pyo.quicksum(costing.floors.arc.item(arc) * drive for arc, drive in master.drive.items())
    master.cost.set_value(floors + pyo.quicksum(master.recourse.values()))
    optimality: Separator
    if options.optimality_cuts == "classic":
        recourse = partial(_plan_recourse, costing, master)
        optimality = ClassicCuts(list(master.drive.values()), list(master.recourse.values()), recourse)
    else:
        optimality = RecourseCuts(costing, master)
        if options.cuts:
            _add_known_floors(costing, master)
    feasibility = roaming_separators(costing.stops, master.drive, options.cuts)
    l_shaped(master, feasibility, [optimality], partial(read_plan, instance, master), search)


def _plan_recourse(costing: Costing, master: Any, point: Point) -> float:
    routes = routes_along(point.support(master.drive))
    return sum(costing.route_cost(route) - along(costing.floors.arc, route) for route in routes)


def _add_known_floors(costing: Costing, master: Any) -> None:
    """What single stops and arcs are known to cost, before any cut. At most one arc in each sum is driven."""
    floors, shared, customer_of = costing.floors, costing.floors.shared, (costing.stops.customer_of + 1).tolist()
    entering: dict[int, Any] = defaultdict(float)
    joining: dict[tuple[int, int], Any] = defaultdict(float)
    for (i, j), drive in master.drive.items():
        if j and floors.alone[j]:
            entering[customer_of[j]] += floors.alone.item(j) * drive
        if i and j and floors.clash[i, j]:
            pair = min(customer_of[i], customer_of[j]), max(customer_of[i], customer_of[j])
            joining[pair] += floors.clash.item(i, j) * drive

    @master.Constraint(list(entering))
    def missed_even_alone(master: Any, customer: int) -> Any:
        return master.recourse[customer] >= entering[customer]

    @master.Constraint(list(joining))
    def one_of_two_is_missed(master: Any, one: int, other: int) -> Any:
        alone = entering.get(one, 0.0) + entering.get(other, 0.0)
        return master.recourse[one] + master.recourse[other] >= alone + joining[one, other]

    if master.CUSTOMERS:
        shares = pyo.quicksum(shared.item(arc) * drive for arc, drive in master.drive.items())
        master.floors_add_up = pyo.Constraint(
            expr=pyo.quicksum(master.recourse.values()) >= sum(entering.values()) + shares
        )
