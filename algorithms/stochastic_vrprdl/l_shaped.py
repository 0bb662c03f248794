"""The integer L-shaped method: the plan's arc model, with variables that cuts lift to the expected recourse."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ...models.stops import Stops
from ...models.vrprdl.formulation import plan_in
from ...models.vrptw.formulation import arc_model, routes_along
from ..engines.contracts import Separator
from ..engines.cuts import Cut, Point
from ..engines.l_shaped import ClassicCuts, l_shaped
from ..routing.capacity import Capacity
from ..routing.search import PlanSearch
from ..routing.separators import RoundedCapacity, Together
from ..vrprdl.paths import DeadEnds, add_visits
from ..vrprdl.separators import ReachableStops, roaming_separators
from . import Options
from .costing import Costing, along
from .recourse_cuts import RecourseCuts

_UNITS, _MOST_UNITS = 100, 100_000  # units of the recourse variables in a typical cost, and the cap on a cut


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
    stops, master = costing.stops, arc_model(costing.stops)
    add_visits(master, stops)
    known = costing.bounds.alone * (options.cuts and not options.classic_cuts)
    # Where travel changes are charged, the recourse can be negative. Beyond the arcs' lower bounds it never is.
    # A row asks for at most two capped amounts for each stop, so the upper bound cuts off no plan.
    master.recourse = pyo.Var(master.STOPS, bounds=(0, 3 * _MOST_UNITS))
    arcs = pyo.quicksum(costing.bounds.arc.item(arc) * drive for arc, drive in master.drive.items())
    alone = pyo.quicksum(scale.in_units(known.item(stop)) * visit for stop, visit in master.visit.items())
    master.cost.set_value(arcs + scale.unit * (alone + pyo.quicksum(master.recourse.values())))
    optimality: Separator
    if options.classic_cuts:
        recourse = partial(_plan_recourse, costing, master, scale)
        optimality = ClassicCuts(list(master.drive.values()), list(master.recourse.values()), recourse)
    else:
        optimality = RecourseCuts(costing, master, known, scale.in_units)
        if options.cuts and master.CUSTOMERS:
            shares = (scale.in_units(costing.bounds.shared.item(arc)) * drive for arc, drive in master.drive.items())
            master.bounds_add_up = pyo.Constraint(expr=pyo.quicksum(master.recourse.values()) >= pyo.quicksum(shares))
    feasibility = roaming_separators(stops, master.drive, cuts=False)
    tightening = _tightening(stops, master) if options.cuts else []
    if costing.search.counting_vehicles:
        feasibility += tightening
    # A node gets only a few rounds of cuts, so optimality cuts are separated in the same round as the others.
    together = Together([*tightening, optimality])
    l_shaped(master, feasibility, [scale, together], partial(plan_in, costing.instance, master), costing.search)


def _tightening(stops: Stops, master: Any) -> list[Separator]:
    separators: list[Separator] = [DeadEnds(stops, master), ReachableStops(stops, master.drive)]
    if stops.demand.sum() > stops.capacity:
        separators.append(RoundedCapacity(stops, master.drive, Capacity(stops)))
    return separators


def _plan_recourse(costing: Costing, master: Any, scale: _Scale, point: Point) -> float:
    routes = routes_along(point.support(master.drive))
    return scale.in_units(sum(costing.route_cost(route) - along(costing.bounds.arc, route) for route in routes))
