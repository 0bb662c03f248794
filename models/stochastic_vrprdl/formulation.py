"""The two-stage extensive form: the plan's model, and one block for the trips driven in each scenario.

A block chooses its trips freely, so this is the problem under the recourse `optimal`; `route_model.py` serves the fixed
rules. A planned route is named after its first customer. On the day it makes at most one trip, and that stays among
the route's own customers.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...instances.errors import InputError
from ...instances.plan import Plan
from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ..modelling import if_driven, inflow, outflow, stated
from ..report import Report
from ..stops import Stops
from ..vrprdl import formulation as first_stage
from ..vrprdl.formulation import plan_in as plan_in
from ..vrprdl.nodes import services_of, stops_of
from ..vrptw.formulation import add_positions, add_times
from .day import Day
from .recourse import play
from .route_model import add_routes
from .scenarios import Scenarios, cost_ceiling, scenarios_of

Links = dict[tuple[int, int], Any]


def formulate(instance: StochasticVRPRDL) -> pyo.ConcreteModel:
    if instance.recourse == "optimal":
        return extensive_form(instance, instance.vehicles_first)
    model = first_stage.formulate(instance)
    _set_objective(model, instance, add_routes(model, instance), instance.vehicles_first)
    return model


def values_for(instance: StochasticVRPRDL, model: Any, plan: Plan, report: Report) -> Iterator[tuple[Any, float]]:
    yield from first_stage.values_for(instance, model, plan, report)
    if instance.recourse == "optimal":
        for block, times in zip(model.day.values(), instance.each_scenario(), strict=True):
            trips = Plan(routes=[play(Day(instance, times), route).served for route in plan.routes if route])
            yield from first_stage.values_for(instance, block, trips, report)


def extensive_form(instance: StochasticVRPRDL, vehicles_first: bool = False) -> pyo.ConcreteModel:
    if instance.recourse != "optimal":
        raise InputError(
            f"recourse: the extensive form and the method milp need 'optimal', not {instance.recourse!r}; "
            "add --set recourse=optimal, or solve a fixed rule by branch-and-price or l-shaped"
        )
    model, stops, count = first_stage.formulate(instance), stops_of(instance), instance.scenario_count
    scenarios = scenarios_of(instance, instance.each_scenario(), count)
    _add_route_membership(model, _links(model, stops))
    model.DAYS = pyo.Set(initialize=range(count))
    model.day = pyo.Block(model.DAYS)
    for day, block in model.day.items():
        day_stops = _stops_on(instance, stops, scenarios, day)
        _add_trips(block, model, day_stops)
        _keep_trips_within_routes(block, model, _links(block, day_stops))
        _add_costs(block, instance, day_stops)
    recourse = pyo.quicksum(block.recourse for block in model.day.values()) / count
    _set_objective(model, instance, recourse, vehicles_first)
    return model


def _set_objective(model: Any, instance: StochasticVRPRDL, recourse: Any, vehicles_first: bool) -> None:
    model.expected_cost = pyo.Expression(expr=recourse + (0 if instance.charges_travel else model.distance))
    vehicle_cost = 0
    if vehicles_first:
        scenarios = scenarios_of(instance, instance.each_scenario(), instance.scenario_count)
        vehicle_cost = math.floor(cost_ceiling(instance, stops_of(instance), scenarios)) + 1
    model.cost.set_value(vehicle_cost * model.vehicles_used + model.expected_cost)


def _stops_on(instance: StochasticVRPRDL, stops: Stops, scenarios: Scenarios, day: int) -> Stops:
    """A scenario is a deterministic instance with other windows. The plan has already seen to capacity."""
    duration = services_of(instance)[:, None] + scenarios.time[:, :, day]
    opens, closes = scenarios.opens[:, day], np.append(np.inf, scenarios.closes[1:, day])
    return Stops(stops.customer_of, stops.distance, duration, opens, closes, stops.demand, math.inf)


def _links(part: Any, stops: Stops) -> Links:
    """For each pair of customers, with 0 for the depot, whether a vehicle goes from the one to the other."""
    links: Links = defaultdict(int)
    for (i, j), drive in part.drive.items():
        links[int(stops.customer_of[i]) + 1, int(stops.customer_of[j]) + 1] += drive
    return dict(links)


def _add_route_membership(model: Any, planned: Links) -> None:
    """`on_route[c, first]` is 1 if c's route begins with `first`. Binary arcs make it binary."""
    model.on_route = pyo.Var(model.CUSTOMERS, model.CUSTOMERS, bounds=(0, 1))

    @model.Constraint(model.CUSTOMERS)
    def on_one_route(model: Any, customer: int) -> Any:
        return pyo.quicksum(model.on_route[customer, :]) == 1

    @model.Constraint(model.CUSTOMERS)
    def first_names_the_route(model: Any, first: int) -> Any:
        return model.on_route[first, first] == planned.get((0, first), 0)

    _share_a_route(model, model, planned)


def _share_a_route(part: Any, model: Any, links: Links) -> None:
    @part.Constraint([link for link in links if 0 not in link], model.CUSTOMERS)
    def neighbours_share_a_route(part: Any, one: int, other: int, first: int) -> Any:
        adjacent = links[one, other] + links.get((other, one), 0)
        return model.on_route[other, first] >= model.on_route[one, first] + adjacent - 1


def _add_trips(block: Any, model: Any, stops: Stops) -> None:
    block.STOPS = pyo.Set(initialize=range(1, stops.nodes))
    block.ARCS = pyo.Set(initialize=[(i, j) for i, j in np.argwhere(stops.arcs).tolist()], dimen=2)
    block.LINKS = pyo.Set(initialize=[(i, j) for i, j in block.ARCS if i and j], dimen=2)
    block.drive = pyo.Var(block.ARCS, domain=pyo.Binary)
    block.missed = pyo.Var(model.CUSTOMERS, bounds=(0, 1))

    @block.Constraint(model.CUSTOMERS)
    def served_or_missed(block: Any, customer: int) -> Any:
        own_stops = np.flatnonzero(stops.customer_of == customer - 1).tolist()
        return sum(inflow(block, stops.arcs, j) for j in own_stops) + block.missed[customer] == 1

    @block.Constraint(block.STOPS)
    def leave_after_arriving(block: Any, i: int) -> Any:
        return stated(inflow(block, stops.arcs, i) == outflow(block, stops.arcs, i))

    add_times(block, stops)
    add_positions(block, stops, only_where_needed=True)


def _keep_trips_within_routes(block: Any, model: Any, driven: Links) -> None:
    """`opens_trip[c, first]` is 1 if the trip of the route named `first` goes to c first."""
    block.opens_trip = pyo.Var(model.CUSTOMERS, model.CUSTOMERS, bounds=(0, 1))
    _share_a_route(block, model, driven)

    @block.Constraint(model.CUSTOMERS)
    def trip_has_a_route(block: Any, customer: int) -> Any:
        return pyo.quicksum(block.opens_trip[customer, :]) == driven.get((0, customer), 0)

    @block.Constraint(model.CUSTOMERS, model.CUSTOMERS)
    def trip_starts_on_its_route(block: Any, customer: int, first: int) -> Any:
        return block.opens_trip[customer, first] <= model.on_route[customer, first]

    @block.Constraint(model.CUSTOMERS)
    def one_trip_a_route(block: Any, first: int) -> Any:
        return pyo.quicksum(block.opens_trip[:, first]) <= model.on_route[first, first]


def _add_costs(block: Any, instance: StochasticVRPRDL, stops: Stops) -> None:
    excess = (stops.latest + stops.tolerance + stops.duration[:, 0] - instance.latest_return).tolist()
    block.LATE_ENDS = pyo.Set(initialize=[i for i, j in block.ARCS if j == 0 and excess[i] > 0])
    block.overtime = pyo.Var(block.LATE_ENDS, bounds=lambda block, i: (0, excess[i]))

    @block.Constraint(block.LATE_ENDS)
    def overtime_on_the_way_home(block: Any, i: int) -> Any:
        back = block.start[i] + float(stops.duration[i, 0])
        return if_driven(block.drive[i, 0], back, instance.latest_return + block.overtime[i], excess[i])

    cost = pyo.quicksum(penalty * block.missed[customer] for customer, penalty in instance.penalties.items())
    cost += instance.overtime_cost * pyo.quicksum(block.overtime.values())
    if instance.charges_travel:
        cost += pyo.quicksum(float(stops.distance[arc]) * block.drive[arc] for arc in block.ARCS)
    block.recourse = pyo.Expression(expr=cost)
