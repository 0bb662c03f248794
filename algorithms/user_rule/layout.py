"""The problems that take a rule, in one form: a graph for each vehicle type, and what a plan calls each node."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...instances.base import Instance
from ...instances.fields import Floats
from ...instances.plan import Plan
from ...instances.vrprdl import VRPRDL
from ...instances.vrptw import MixedFleetInstance
from ...models.fleet import TypedRoute
from ...models.stops import Stops
from ...models.vrprdl import nodes as roaming
from ...models.vrptw.nodes import fleet_of
from ..routing.branch_and_price.problem import RouteProblem
from ..routing.fleets.problem import fleet_problem
from ..routing.search import PlanSearch
from ..routing.set_partitioning import route_problem
from ..vrprdl.branch_and_price import MOST_LISTED


class Layout(NamedTuple):
    types: tuple[Stops, ...]  # over the same nodes
    entries: list[int]  # by node
    penalties: Floats  # by customer, counted from 0: the cost of leaving it out, or infinity
    vehicles: int  # of all types together
    routes: Callable[[], list[TypedRoute]]  # of the search's best plan, in the order of its timetables
    plan_of: Callable[[Iterable[TypedRoute]], Plan]
    problem: Callable[..., RouteProblem]  # without the rule; takes `improve` and `pricer_of`


def layout_of(instance: Instance, search: PlanSearch) -> Layout:
    if isinstance(instance, VRPRDL):
        return _roaming(instance, search)
    assert isinstance(instance, MixedFleetInstance)
    fleet = fleet_of(instance)

    def routes() -> list[TypedRoute]:
        return fleet.routes_in(search.best[1] if search.best else None)

    return Layout(
        fleet.types,
        list(range(fleet.customers + 1)),
        fleet.penalties[1:],
        search.fleet(fleet.size),
        routes,
        fleet.plan_of,
        lambda **parts: fleet_problem(fleet, search, routes() if search.best else None, **parts),
    )


def _roaming(instance: VRPRDL, search: PlanSearch) -> Layout:
    stops, plan_of = roaming.stops_of(instance), partial(roaming.plan_of, instance)

    def problem(**parts: Any) -> RouteProblem:
        whole = route_problem(stops, search, roaming.routes_of(instance, search.plan), plan_of, **parts)
        return replace(whole, most_listed=MOST_LISTED)

    return Layout(
        (stops,),
        roaming.locations_of(instance),
        np.full(stops.customers, math.inf),
        search.fleet(stops.fleet),
        lambda: [(0, route) for route in roaming.routes_of(instance, search.plan)],
        lambda routes: plan_of(nodes for _, nodes in routes),
        problem,
    )
