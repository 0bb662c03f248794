"""The first stage as an integer programme: model (25)–(35) of Saint-Guillain, Solnon and Deville.

The expected number of rejections has no compact linear form. The variable `rejections` stands in for it, and starts
at 0 until optimality cuts lift it.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo

from ...instances.plan import Plan
from ...instances.ss_vrptw_cr import SSVRPTWCR, START
from ..modelling import Values
from ..report import Report

DEPOT = -1  # kept apart from location 0, which may also be a site


def formulate(instance: SSVRPTWCR) -> pyo.ConcreteModel:
    sites, multiple, horizon = sorted(instance.sites), instance.wait_multiple, instance.day_length
    model = pyo.ConcreteModel(instance.name or instance.problem)
    model.SITES = pyo.Set(initialize=sites)
    model.NODES = pyo.Set(initialize=[DEPOT, *sites])
    model.ARCS = pyo.Set(initialize=[(i, j) for i in model.NODES for j in model.NODES if i != j], dimen=2)
    model.VEHICLES = pyo.Set(initialize=range(instance.fleet))
    model.DURATIONS = pyo.Set(initialize=range(multiple, horizon, multiple))

    model.drive = pyo.Var(model.ARCS, model.VEHICLES, domain=pyo.Binary)
    model.visit = pyo.Var(model.NODES, model.VEHICLES, domain=pyo.Binary)
    model.wait = pyo.Var(model.SITES, model.DURATIONS, model.VEHICLES, domain=pyo.Binary)
    model.rank = pyo.Var(model.SITES, bounds=(1, max(1, len(sites))))
    model.rejections = pyo.Var(bounds=(0, instance.expected_requests))
    model.cost = pyo.Objective(expr=model.rejections)

    @model.Constraint(model.NODES, model.VEHICLES)
    def leaves_what_it_visits(model: Any, i: int, k: int) -> Any:
        return sum(model.drive[i, j, k] for j in model.NODES if j != i) == model.visit[i, k]

    @model.Constraint(model.NODES, model.VEHICLES)
    def enters_what_it_visits(model: Any, j: int, k: int) -> Any:
        return sum(model.drive[i, j, k] for i in model.NODES if i != j) == model.visit[j, k]

    @model.Constraint(model.SITES)
    def visited_at_most_once(model: Any, i: int) -> Any:
        return sum(model.visit[i, k] for k in model.VEHICLES) <= 1 if instance.fleet else pyo.Constraint.Skip

    @model.Constraint(model.SITES, model.VEHICLES)
    def one_wait_per_visit(model: Any, i: int, k: int) -> Any:
        return sum(model.wait[i, wait, k] for wait in model.DURATIONS) == model.visit[i, k]

    # A drive as long as the day fits no route. Left any longer, it would magnify the solver's tolerance into hours.
    times = instance.times.clip(max=horizon)

    @model.Constraint(model.VEHICLES)
    def back_in_time(model: Any, k: int) -> Any:
        driving = sum(int(times[max(i, 0), max(j, 0)]) * model.drive[i, j, k] for i, j in model.ARCS)
        waiting = sum(wait * model.wait[i, wait, k] for i in model.SITES for wait in model.DURATIONS)
        return driving + waiting + START * model.visit[DEPOT, k] <= horizon

    # Ranks rise along a route, so every cycle passes the depot.
    @model.Constraint(model.ARCS)
    def no_subtour(model: Any, i: int, j: int) -> Any:
        if DEPOT in (i, j):
            return pyo.Constraint.Skip
        return model.rank[j] >= model.rank[i] + 1 - len(sites) * (1 - sum(model.drive[i, j, k] for k in model.VEHICLES))

    # Vehicles are alike, so they can be numbered by the lowest site of each.
    @model.Constraint(model.SITES, model.VEHICLES)
    def vehicles_in_order(model: Any, i: int, k: int) -> Any:
        return (
            model.visit[i, k] <= sum(model.visit[j, k - 1] for j in model.SITES if j < i) if k else pyo.Constraint.Skip
        )

    return model


def plan_in(instance: SSVRPTWCR, model: Any, values: Values = pyo.value) -> Plan:
    following = {(i, k): j for (i, j, k), drive in model.drive.items() if values(drive) > 0.5}
    duration = {i: wait for (i, wait, _), chosen in model.wait.items() if values(chosen) > 0.5}
    routes = []
    for vehicle in model.VEHICLES:
        route, here = [], DEPOT
        while (here := following.pop((here, vehicle), DEPOT)) != DEPOT:
            route.append(here)
        if route:
            routes.append(route)
    return Plan(routes=routes, waits=[[duration[site] for site in route] for route in routes])


def values_for(instance: SSVRPTWCR, model: Any, plan: Plan, report: Report) -> Iterator[tuple[Any, float]]:
    used = [(route, waits) for route, waits in zip(plan.routes, plan.waits or (), strict=False) if route]
    for vehicle, (route, waits) in enumerate(sorted(used, key=lambda each: min(each[0]))):
        yield from ((model.drive[i, j, vehicle], 1.0) for i, j in pairwise([DEPOT, *route, DEPOT]))
        yield from ((model.visit[site, vehicle], 1.0) for site in [DEPOT, *route])
        yield from ((model.wait[site, round(wait), vehicle], 1.0) for site, wait in zip(route, waits, strict=True))
