"""The first stage as an integer programme: model (25)–(35) of Saint-Guillain, Solnon and Deville.

The expected number of rejections has no compact linear form. The variable `rejections` stands in for it, and starts
at 0 until optimality cuts lift it.
"""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from ...instances.plan import Plan
from ...instances.ss_vrptw_cr import SSVRPTWCR, START

DEPOT = -1  # kept apart from location 0, which may also be a site


def formulate(instance: SSVRPTWCR) -> Any:
    sites, multiple, horizon = sorted(instance.sites), instance.wait_multiple, instance.day_length
    model = pyo.ConcreteModel(instance.name or instance.problem)
    model.sites = pyo.Set(initialize=sites)
    model.nodes = pyo.Set(initialize=[DEPOT, *sites])
    model.arcs = pyo.Set(initialize=[(i, j) for i in model.nodes for j in model.nodes if i != j], dimen=2)
    model.vehicles = pyo.Set(initialize=range(instance.fleet))
    model.durations = pyo.Set(initialize=range(multiple, horizon, multiple))

    model.drives = pyo.Var(model.arcs, model.vehicles, domain=pyo.Binary)
    model.visits = pyo.Var(model.nodes, model.vehicles, domain=pyo.Binary)
    model.waits = pyo.Var(model.sites, model.durations, model.vehicles, domain=pyo.Binary)
    model.rank = pyo.Var(model.sites, bounds=(1, max(1, len(sites))))
    model.rejections = pyo.Var(bounds=(0, instance.expected_requests))
    model.objective = pyo.Objective(expr=model.rejections)

    @model.Constraint(model.nodes, model.vehicles)
    def leaves_what_it_visits(m: Any, i: int, k: int) -> Any:
        return sum(m.drives[i, j, k] for j in m.nodes if j != i) == m.visits[i, k]

    @model.Constraint(model.nodes, model.vehicles)
    def enters_what_it_visits(m: Any, j: int, k: int) -> Any:
        return sum(m.drives[i, j, k] for i in m.nodes if i != j) == m.visits[j, k]

    @model.Constraint(model.sites)
    def visited_at_most_once(m: Any, i: int) -> Any:
        return sum(m.visits[i, k] for k in m.vehicles) <= 1 if instance.fleet else pyo.Constraint.Skip

    @model.Constraint(model.sites, model.vehicles)
    def one_wait_per_visit(m: Any, i: int, k: int) -> Any:
        return sum(m.waits[i, wait, k] for wait in m.durations) == m.visits[i, k]

    # A drive as long as the day fits no route. Left any longer, it would magnify the solver's tolerance into hours.
    times = instance.times.clip(max=horizon)

    @model.Constraint(model.vehicles)
    def back_in_time(m: Any, k: int) -> Any:
        driving = sum(int(times[max(i, 0), max(j, 0)]) * m.drives[i, j, k] for i, j in m.arcs)
        waiting = sum(wait * m.waits[i, wait, k] for i in m.sites for wait in m.durations)
        return driving + waiting + START * m.visits[DEPOT, k] <= horizon

    # Ranks rise along a route, so every cycle passes the depot.
    @model.Constraint(model.arcs)
    def no_subtour(m: Any, i: int, j: int) -> Any:
        if DEPOT in (i, j):
            return pyo.Constraint.Skip
        return m.rank[j] >= m.rank[i] + 1 - len(sites) * (1 - sum(m.drives[i, j, k] for k in m.vehicles))

    # Vehicles are alike, so they can be numbered by the lowest site of each.
    @model.Constraint(model.sites, model.vehicles)
    def vehicles_in_order(m: Any, i: int, k: int) -> Any:
        return m.visits[i, k] <= sum(m.visits[j, k - 1] for j in m.sites if j < i) if k else pyo.Constraint.Skip

    return model


def read_plan(instance: SSVRPTWCR, model: Any, values: Callable[[Any], float] = pyo.value) -> Plan:
    following = {(i, k): j for (i, j, k), drive in model.drives.items() if values(drive) > 0.5}
    duration = {i: wait for (i, wait, _), chosen in model.waits.items() if values(chosen) > 0.5}
    routes = []
    for vehicle in model.vehicles:
        route, here = [], DEPOT
        while (here := following.pop((here, vehicle), DEPOT)) != DEPOT:
            route.append(here)
        if route:
            routes.append(route)
    return Plan(routes=routes, waits=[[duration[site] for site in route] for route in routes])
