"""The VRPTW as a two-index arc-flow model, in which drive[i, j] is 1 if a vehicle goes from i to j.

    minimise    Σ distance[i, j]·drive[i, j]
    subject to  one arc enters each customer, one leaves each stop that is entered, and at most `fleet` leave the depot
                start[j] ≥ start[i] + duration[i, j]          if drive[i, j] = 1, with `start` within the windows
                load_after[j] ≥ load_after[i] + demand[j]     if drive[i, j] = 1, with `load_after` within the capacity

Each "if" is a big-M row. Where vehicles are identical, arcs need no vehicle index; `by_type.py` adds one where they are
not. No vehicle is forced out of the depot. The parts work on `Stops`, where a customer may have several nodes, so that
related problems can build on them.
"""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...instances.plan import Plan
from ...instances.vrptw import MixedFleetInstance
from ..fleet import Fleet
from ..modelling import Values, if_driven, inflow, outflow, stated
from ..report import Report
from ..stops import Stops
from .by_type import AddRules, fleet_model, parts_of
from .nodes import fleet_of
from .route_limits import add_route_limits


def formulate(instance: MixedFleetInstance) -> pyo.ConcreteModel:
    return model_for(fleet_of(instance), instance.vehicles_first)


def add_limits(model: Any, stops: Stops) -> None:
    add_times(model, stops)
    add_loads(model, stops)
    add_route_limits(model, stops)
    add_positions(model, stops, only_where_needed=True)


def model_for(fleet: Fleet, vehicles_first: bool = False, add_rules: AddRules = add_limits) -> pyo.ConcreteModel:
    if stops := fleet.only_graph:
        return compact_model(stops, vehicles_first, add_rules)
    return fleet_model(fleet, vehicles_first, add_rules)


def compact_model(stops: Stops, vehicles_first: bool = False, add_rules: AddRules = add_limits) -> pyo.ConcreteModel:
    stops = stops.with_modest_times()
    model = arc_model(stops, vehicles_first)
    add_rules(model, stops)
    return model


def arc_model(stops: Stops, vehicles_first: bool = False) -> pyo.ConcreteModel:
    """Flow alone: `drive[i, j]` is 1 if a vehicle goes from i to j. Subtours, times and loads are still free."""
    model = pyo.ConcreteModel("vehicle routing")
    model.CUSTOMERS = pyo.Set(initialize=range(1, stops.customers + 1))
    model.STOPS = pyo.Set(initialize=range(1, stops.nodes))
    model.ARCS = pyo.Set(initialize=[(i, j) for i, j in np.argwhere(stops.arcs).tolist()], dimen=2)
    model.LINKS = pyo.Set(initialize=[(i, j) for i, j in model.ARCS if i and j], dimen=2)
    model.drive = pyo.Var(model.ARCS, domain=pyo.Binary)

    arriving, leaving = partial(inflow, model, stops.arcs), partial(outflow, model, stops.arcs)

    model.vehicles_used = pyo.Expression(expr=leaving(0))
    model.distance = pyo.Expression(expr=pyo.quicksum(float(stops.distance[a]) * model.drive[a] for a in model.ARCS))
    # One vehicle outweighs any distance, which makes the two objectives lexicographic.
    vehicle_cost = math.floor(stops.distance_ceiling) + 1 if vehicles_first else 0
    model.cost = pyo.Objective(expr=vehicle_cost * model.vehicles_used + model.distance)

    @model.Constraint(model.CUSTOMERS)
    def served_once(model: Any, customer: int) -> Any:
        return stated(sum(arriving(j) for j in np.flatnonzero(stops.customer_of == customer - 1).tolist()) == 1)

    @model.Constraint(model.STOPS)
    def leave_after_arriving(model: Any, i: int) -> Any:
        return stated(arriving(i) == leaving(i))

    @model.Constraint()
    def fleet_size(model: Any) -> Any:
        return stated(leaving(0) <= stops.fleet)

    return model


def add_times(model: Any, stops: Stops) -> None:
    earliest, latest = stops.earliest.tolist(), np.maximum(stops.earliest, stops.latest + stops.tolerance).tolist()
    model.start = pyo.Var(model.STOPS, bounds=lambda model, i: (earliest[i], latest[i]))

    @model.Constraint(model.ARCS)
    def travel_takes_time(model: Any, i: int, j: int) -> Any:
        before, most = (model.start[i], latest[i]) if i else (0.0, 0.0)
        after, least = (model.start[j], earliest[j]) if j else (latest[0], latest[0])
        return if_driven(
            model.drive[i, j], before + float(stops.duration[i, j]), after, most + stops.duration[i, j] - least
        )


def add_loads(model: Any, stops: Stops) -> None:
    if stops.demand.sum() <= stops.capacity:
        return
    demand, most = stops.demand.tolist(), stops.capacity + stops.tolerance
    model.load_after = pyo.Var(model.STOPS, bounds=lambda model, i: (min(demand[i], most), most))

    @model.Constraint(model.LINKS)
    def load_adds_up(model: Any, i: int, j: int) -> Any:
        return if_driven(model.drive[i, j], model.load_after[i] + demand[j], model.load_after[j], most)


def add_positions(model: Any, stops: Stops, only_where_needed: bool = False) -> None:
    """Each stop's position on its route, which forbids subtours (Miller, Tucker and Zemlin).

    The rows for time already forbid a subtour that takes some. `only_where_needed` keeps to the arcs that take none.
    """
    instant = 1e-4 * max(1.0, float(stops.latest.max()))
    links = [link for link in model.LINKS if not only_where_needed or stops.duration[link] <= instant]
    if links:
        model.position = pyo.Var(model.STOPS, bounds=(1, stops.customers))

        @model.Constraint(links)
        def no_subtour(model: Any, i: int, j: int) -> Any:
            return if_driven(model.drive[i, j], model.position[i] + 1, model.position[j], stops.customers)


def routes_along(arcs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The routes that the driven arcs form from the depot. Subtours are left out."""
    driven = sorted(arcs)
    following = {i: j for i, j in driven if i}
    routes = []
    for stop in (j for i, j in driven if i == 0):
        routes.append([stop])
        while stop := following.pop(stop, 0):
            routes[-1].append(stop)
    return routes


def routes_driven(model: Any, values: Values) -> list[list[int]]:
    """The routes of a solved model, or of one of its blocks, as nodes."""
    return routes_along(arc for arc, drive in model.drive.items() if values(drive) > 0.5)


def plan_in(instance: MixedFleetInstance, model: Any, values: Values = pyo.value) -> Plan:
    """The plan that a solved model holds."""

    if instance.vehicle_types is None:
        return Plan(routes=routes_driven(model, values))
    fleet = fleet_of(instance)
    parts = enumerate(parts_of(model, fleet))
    return fleet.plan_of((kind, route) for kind, part in parts for route in routes_driven(part, values))


def driven_along(drive: Any, routes: Iterable[Iterable[int]]) -> Iterator[tuple[Any, float]]:
    return ((drive[arc], 1.0) for route in routes for arc in pairwise([0, *route, 0]) if arc != (0, 0))


def values_for(instance: MixedFleetInstance, model: Any, plan: Plan, report: Report) -> Iterator[tuple[Any, float]]:
    yield from driven_along(model.drive, plan.routes)
    if hasattr(model, "TYPES"):
        fleet = fleet_of(instance)
        for kind, route in fleet.routes_in(report):
            yield from driven_along(parts_of(model, fleet)[kind].drive, [route])
