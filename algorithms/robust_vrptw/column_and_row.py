"""Column-and-row generation for the robust VRPTW: the master gains each scenario that breaks its optimum."""

from functools import partial

import pyomo.environ as pyo

from ...instances.robust_vrptw import RobustVRPTW
from ...models.fleet import Fleet
from ...models.robust_vrptw.formulation import add_nominal_rules, plan_in
from ...models.stops import Stops
from ...models.vrptw.formulation import arc_model, model_for
from ...models.vrptw.nodes import fleet_of
from ..engines.column_and_row import column_and_row
from ..engines.growing_tree import GrowingTree
from ..engines.search import common_step
from ..routing.search import PlanSearch
from ..routing.separators import routing_separators
from ..vrptw.warm_start import improver
from . import Options
from .fleet_cut import fewest_vehicles
from .scenarios import LocalWorstCases, WorstCases
from .two_path_cuts import TwoPathCuts


def run(instance: RobustVRPTW, search: PlanSearch, options: Options) -> None:
    fleet = fleet_of(instance)
    search.step, stops = common_step(fleet.costs), fleet.only_graph
    if (
        options.cuts and stops and stops.customers and stops.odometer is None
    ):  # the cuts need one vehicle type, no odometer
        _in_one_tree(instance, stops.with_modest_times(), search, options)
    else:
        _master_by_master(instance, fleet, search)


def _master_by_master(instance: RobustVRPTW, fleet: Fleet, search: PlanSearch) -> None:
    """The method as Agra et al. (2013) give it, with HiGHS's own tree for each master."""
    model = model_for(fleet, add_rules=add_nominal_rules)
    column_and_row(model, WorstCases(instance, fleet, model), partial(plan_in, instance, model), search)


def _in_one_tree(instance: RobustVRPTW, stops: Stops, search: PlanSearch, options: Options) -> None:
    """The master is the arc model. Scenarios remove the plans that are not robust, and cuts tighten the rest."""
    model = arc_model(stops)
    if search.counting_vehicles and stops.arcs[0].any():
        model.fleet_cut = pyo.Constraint(expr=model.vehicles_used >= fewest_vehicles(stops, search))
    subtours, *others = routing_separators(stops, model.drive)
    separators = [subtours, TwoPathCuts(stops, model.drive, search), *others]
    improve = improver(fleet_of(instance), search) if options.warm_start else None
    adversary = LocalWorstCases(instance, stops, model)
    GrowingTree(model, adversary, separators, partial(plan_in, instance, model), search, improve).run()
