"""The integer L-shaped method: the plan's arc model, with variables that cuts lift to the expected recourse."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ...models.vrprdl.formulation import plan_in
from ...models.vrptw.formulation import arc_model, routes_along
from ..engines.contracts import Separator
from ..engines.cuts import Cut, Point
from ..engines.l_shaped import ClassicCuts, l_shaped
from ..routing.search import PlanSearch
from ..vrprdl.separators import roaming_separators
from . import Options
from .costing import Costing, along
from .recourse_cuts import RecourseCuts

_UNITS, _MOST_UNITS = 100, 100_000  # of the recourse variables: in a typical cost, and at most


class _Outgrown(Exception):
    """The bound has reached the cap on the recourse variables."""


@dataclass
class _Scale:
    """A cut with a penalty of 1e9 beside distances of 10 makes HiGHS call feasible programmes infeasible.

    So the recourse variables have a unit, and cuts ask for at most so many units, which only weakens them. If the
    optimum turns out to be that large, the search starts again with a larger unit.
    """

    typical: float
    search: PlanSearch

    @property
    def unit(self) -> float:
        return self.typical / _UNITS

    def in_units(self, cost: float) -> float:
        return min(cost / self.unit, _MOST_UNITS)

    def separate(self, point: Point) -> list[Cut]:
        if self.search.bound > self.unit * _MOST_UNITS / 2:
            raise _Outgrown
        return []


def run(instance: StochasticVRPRDL, search: PlanSearch, options: Options) -> None:
    costing = Costing(instance, search)
    typical = max(1.0, float(np.median(costing.stops.distance)))
    while True:
        try:
            return _solve(costing, _Scale(typical, search), options)
        except _Outgrown:
            typical = search.bound


def _solve(costing: Costing, scale: _Scale, options: Options) -> None:
    master = arc_model(costing.stops)
    # Where travel changes are charged, the recourse can be negative. Against the arcs' floors it never is.
    # A row asks for at most three capped amounts for each customer, so the upper bound cuts off no plan.
    master.recourse = pyo.Var(master.CUSTOMERS, bounds=(0, 3 * _MOST_UNITS))
    floors = pyo.quicksum(costing.floors.arc.item(arc) * drive for arc, drive in master.drive.items())
    master.cost.set_value(floors + scale.unit * pyo.quicksum(master.recourse.values()))
    optimality: Separator
    if options.classic_cuts:
        recourse = partial(_plan_recourse, costing, master, scale)
        optimality = ClassicCuts(list(master.drive.values()), list(master.recourse.values()), recourse)
    else:
        optimality = RecourseCuts(costing, master, scale.in_units)
        if options.cuts:
            _add_known_floors(costing, master, scale)
    feasibility = roaming_separators(costing.stops, master.drive, options.cuts)
    l_shaped(master, feasibility, [scale, optimality], partial(plan_in, costing.instance, master), costing.search)


def _plan_recourse(costing: Costing, master: Any, scale: _Scale, point: Point) -> float:
    routes = routes_along(point.support(master.drive))
    return scale.in_units(sum(costing.route_cost(route) - along(costing.floors.arc, route) for route in routes))


def _add_known_floors(costing: Costing, master: Any, scale: _Scale) -> None:
    """What single stops and arcs are known to cost, before any cut. At most one arc in each sum is driven."""
    floors, shared, customer_of = costing.floors, costing.floors.shared, (costing.stops.customer_of + 1).tolist()
    entering: dict[int, Any] = defaultdict(float)
    joining: dict[tuple[int, int], Any] = defaultdict(float)
    for (i, j), drive in master.drive.items():
        if j and floors.alone[j]:
            entering[customer_of[j]] += scale.in_units(floors.alone.item(j)) * drive
        if i and j and floors.clash[i, j]:
            pair = min(customer_of[i], customer_of[j]), max(customer_of[i], customer_of[j])
            joining[pair] += scale.in_units(floors.clash.item(i, j)) * drive

    @master.Constraint(list(entering))
    def missed_even_alone(master: Any, customer: int) -> Any:
        return master.recourse[customer] >= entering[customer]

    @master.Constraint(list(joining))
    def one_of_two_is_missed(master: Any, one: int, other: int) -> Any:
        alone = entering.get(one, 0.0) + entering.get(other, 0.0)
        return master.recourse[one] + master.recourse[other] >= alone + joining[one, other]

    if master.CUSTOMERS:
        shares = pyo.quicksum(scale.in_units(shared.item(arc)) * drive for arc, drive in master.drive.items())
        master.floors_add_up = pyo.Constraint(
            expr=pyo.quicksum(master.recourse.values()) >= sum(entering.values()) + shares
        )
