"""Voccia's model (3.39)–(3.51), with a copy of every arc for each trip of each vehicle.

Unlike the thesis, it rules out the subtours that take no time, which (3.42) admits. It also limits loads, makes each
trip last at least as long as its arcs, and works out each big-M from the windows of its arc.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...instances.mttoptw import MTTOPTW
from ...instances.plan import Plan
from ..modelling import Values
from ..report import Report
from .graph import Graph, graph_of

DEPOT = 0
INSTANT = 1e-4  # of the horizon: an arc this quick is within the solver's tolerance on a big-M row


def formulate(instance: MTTOPTW) -> pyo.ConcreteModel:
    """The model. Its expression `duration` sums each vehicle's time from being available to its last return."""
    graph = graph_of(instance)
    model = pyo.ConcreteModel(instance.name or "mttoptw")
    node = {int(graph.numbers[each]): each for each in (DEPOT, *graph.customers)}
    available = {
        vehicle: float(graph.opens[fleet])
        for fleet, vehicles in enumerate(graph.fleets)
        for vehicle in vehicles[: len(graph.customers)]
    }
    drivable = graph.direct_arcs()
    model.VEHICLES = pyo.Set(initialize=sorted(available))
    model.TRIPS = pyo.Set(initialize=range(most_trips(graph)))
    model.CUSTOMERS = pyo.Set(initialize=[number for number in node if number])
    model.ARCS = pyo.Set(dimen=2, initialize=[(i, j) for i in node for j in node if drivable[node[i], node[j]]])
    model.drive = pyo.Var(model.ARCS, model.VEHICLES, model.TRIPS, domain=pyo.Binary)
    _add_routing(model, graph, node)
    _add_schedule(model, graph, node, available)
    _add_positions(model, graph, node)
    model.reward = pyo.Expression(expr=sum(float(graph.reward[node[i]]) * model.served[i] for i in model.CUSTOMERS))
    model.most_reward = pyo.Objective(expr=model.reward, sense=pyo.maximize)
    return model


def most_trips(graph: Graph) -> int:
    """H, a number of trips that no vehicle needs to exceed."""
    customers = list(graph.customers)
    round_trips = np.sort((graph.quickest[0] + graph.service + graph.quickest[:, 0])[customers])
    fitting = int(np.sum(np.cumsum(round_trips) <= graph.closes[0] - graph.opens[0] + graph.slack))
    if graph.demand.any() or np.any((graph.via_depot < graph.travel)[np.ix_(customers, customers)]):
        return min(graph.max_trips, fitting)
    # Without loads or short cuts by the depot, a trip can absorb the next one unless that waits for a later release.
    return min(graph.max_trips, fitting, len(np.unique(np.maximum(graph.release[customers], graph.opens[0]))))


def _add_routing(model: Any, graph: Graph, node: dict[int, int]) -> None:
    @model.Expression(list(node), model.VEHICLES, model.TRIPS)
    def leaves(model: Any, i: int, vehicle: int, trip: int) -> Any:
        return sum(model.drive[i, j, vehicle, trip] for j in node if (i, j) in model.ARCS)

    @model.Constraint(model.CUSTOMERS, model.VEHICLES, model.TRIPS)
    def flow_is_kept(model: Any, i: int, vehicle: int, trip: int) -> Any:  # (3.41)
        enters = sum(model.drive[j, i, vehicle, trip] for j in node if (j, i) in model.ARCS)
        return enters == model.leaves[i, vehicle, trip]

    model.served = pyo.Var(model.CUSTOMERS, bounds=(0, 1))

    @model.Constraint(model.CUSTOMERS)
    def served_at_most_once(model: Any, i: int) -> Any:  # (3.43)
        return model.served[i] == sum(model.leaves[i, :, :])

    @model.Constraint(model.VEHICLES, model.TRIPS)
    def trips_are_used_in_order(model: Any, vehicle: int, trip: int) -> Any:  # (3.40) and (3.47)
        return model.leaves[DEPOT, vehicle, trip] <= (model.leaves[DEPOT, vehicle, trip - 1] if trip else 1)

    @model.Constraint(model.VEHICLES, model.TRIPS)
    def load_fits(model: Any, vehicle: int, trip: int) -> Any:
        load = sum(float(graph.demand[node[i]]) * model.leaves[i, vehicle, trip] for i in model.CUSTOMERS)
        return load <= graph.capacity if graph.demand.any() else pyo.Constraint.Skip


def _add_schedule(model: Any, graph: Graph, node: dict[int, int], available: dict[int, float]) -> None:
    horizon = float(graph.closes[DEPOT] + graph.slack)
    takes = {(i, j): float(graph.service[node[i]] + graph.travel[node[i], node[j]]) for i, j in model.ARCS}

    def window(model: Any, i: int) -> tuple[float, float]:  # (3.48) and (3.49)
        return float(graph.opens[node[i]]), float(graph.closes[node[i]] + graph.slack)

    def working_day(model: Any, vehicle: int, trip: int) -> tuple[float, float]:  # (3.45)
        return min(available[vehicle], horizon), horizon

    # A customer is on one trip at most, so one start time serves for all its copies.
    model.start = pyo.Var(model.CUSTOMERS, bounds=window)
    model.departure = pyo.Var(model.VEHICLES, model.TRIPS, bounds=working_day)
    model.back = pyo.Var(model.VEHICLES, model.TRIPS, bounds=working_day)

    @model.Constraint(model.ARCS, model.VEHICLES, model.TRIPS)
    def time_passes(model: Any, i: int, j: int, vehicle: int, trip: int) -> Any:  # (3.42)
        before = model.start[i] if i else model.departure[vehicle, trip]
        after = model.start[j] if j else model.back[vehicle, trip]
        big_m = max(0.0, before.ub + takes[i, j] - after.lb)
        return before + takes[i, j] - after <= big_m * (1 - model.drive[i, j, vehicle, trip])

    @model.Constraint(model.VEHICLES, model.TRIPS)
    def trip_lasts(model: Any, vehicle: int, trip: int) -> Any:
        busy = sum(takes[i, j] * model.drive[i, j, vehicle, trip] for i, j in model.ARCS)
        return model.departure[vehicle, trip] + busy <= model.back[vehicle, trip]

    @model.Constraint(model.VEHICLES, model.TRIPS)
    def trips_follow_each_other(model: Any, vehicle: int, trip: int) -> Any:  # (3.44)
        return model.back[vehicle, trip - 1] <= model.departure[vehicle, trip] if trip else pyo.Constraint.Skip

    @model.Constraint(model.CUSTOMERS, model.VEHICLES, model.TRIPS)
    def goods_are_released(model: Any, i: int, vehicle: int, trip: int) -> Any:  # (3.46)
        return float(graph.release[node[i]]) * model.leaves[i, vehicle, trip] <= model.departure[vehicle, trip]

    last = len(model.TRIPS) - 1
    model.duration = pyo.Expression(expr=sum(model.back[m, last] - available[m] for m in model.VEHICLES if last >= 0))


def _add_positions(model: Any, graph: Graph, node: dict[int, int]) -> None:
    count = len(model.CUSTOMERS)
    model.position = pyo.Var(model.CUSTOMERS, bounds=(1, count))

    @model.Constraint(model.ARCS)
    def no_subtour(model: Any, i: int, j: int) -> Any:
        """Time passes along every other arc, so only a subtour of instant arcs needs positions to rule it out."""
        if DEPOT in (i, j) or graph.service[node[i]] + graph.travel[node[i], node[j]] > INSTANT * graph.closes[DEPOT]:
            return pyo.Constraint.Skip
        driven = sum(model.drive[i, j, vehicle, trip] for vehicle in model.VEHICLES for trip in model.TRIPS)
        return model.position[i] + 1 - model.position[j] <= count * (1 - driven)


def plan_in(instance: MTTOPTW, model: Any, values: Values = pyo.value) -> Plan:
    following = {(i, m, h): j for (i, j, m, h), drive in model.drive.items() if values(drive) > 0.5}

    def entries(vehicle: int) -> Iterator[int]:
        for trip in model.TRIPS:
            stop = following.pop((DEPOT, vehicle, trip), DEPOT)
            if stop and trip:
                yield DEPOT
            while stop:
                yield stop
                stop = following.pop((stop, vehicle, trip), DEPOT)

    used = max((vehicle for _, vehicle, _ in following), default=-1)
    return Plan(routes=[list(entries(vehicle)) for vehicle in range(used + 1)])


def values_for(instance: MTTOPTW, model: Any, plan: Plan, report: Report) -> Iterator[tuple[Any, float]]:
    for vehicle, route in enumerate(plan.routes):
        trip = 0
        for i, j in pairwise([DEPOT, *route, DEPOT]):
            if (i, j) != (DEPOT, DEPOT):
                yield model.drive[i, j, vehicle, trip], 1.0
                trip += j == DEPOT
