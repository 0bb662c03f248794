"""The paper's model: choose feasible routes of least total cost that serve each customer once."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import pyomo.environ as pyo

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.errors import InputError
from ...instances.plan import Plan
from ..modelling import Values
from ..report import Report
from ..rules import exceeds
from .approximation import route_cost
from .route_test import assess

MOST_TESTS = 500_000


def formulate(instance: ChanceVRPTW, routes: Mapping[tuple[int, ...], float] | None = None) -> pyo.ConcreteModel:
    """Set partitioning over the given routes and their costs or, by default, over all feasible routes."""
    costs = dict(feasible_routes(instance) if routes is None else routes)
    listed = list(costs)
    serving = defaultdict(list)
    for index, stops in enumerate(listed):
        for customer in stops:
            serving[customer].append(index)

    model = pyo.ConcreteModel(instance.name or instance.problem)
    model.CUSTOMERS = pyo.Set(initialize=range(1, len(instance.customers) + 1))
    model.ROUTES = pyo.Set(initialize=range(len(listed)))
    model.stops = pyo.Param(model.ROUTES, initialize=dict(enumerate(listed)), within=pyo.Any)
    model.drive = pyo.Var(model.ROUTES, domain=pyo.Binary)
    model.routes_driven = pyo.Var(bounds=(0, instance.vehicles))
    model.nothing = pyo.Var(bounds=(0, 0))  # Pyomo refuses a row without variables
    model.vehicles_used = pyo.Expression(expr=model.routes_driven)
    model.cost = pyo.Objective(
        expr=pyo.quicksum(costs[stops] * model.drive[route] for route, stops in enumerate(listed))
    )

    @model.Constraint(model.CUSTOMERS)
    def served_once(model: Any, customer: int) -> Any:
        return pyo.quicksum([model.drive[route] for route in serving[customer]] or [model.nothing]) == 1

    model.one_vehicle_per_route = pyo.Constraint(expr=pyo.quicksum(model.drive.values()) == model.routes_driven)
    return model


def plan_in(instance: ChanceVRPTW, model: Any, values: Values = pyo.value) -> Plan:
    return Plan(routes=[model.stops[route] for route in model.ROUTES if values(model.drive[route]) > 0.5])


def feasible_routes(instance: ChanceVRPTW) -> Iterator[tuple[tuple[int, ...], float]]:
    """Every feasible route with its cost. Later stops do not change the risks of earlier ones, so a start can fail."""
    everyone = range(1, len(instance.customers) + 1)
    untested: list[tuple[int, ...]] = [(customer,) for customer in reversed(everyone)]
    for _ in range(MOST_TESTS):
        if not untested:
            return
        stops = untested.pop()
        found = assess(instance, stops)
        load = sum(instance.customers[stop - 1].demand for stop in stops)
        if exceeds(load, instance.load_limit) or exceeds(found.risk_before_return, instance.risk):
            continue
        if not exceeds(found.risk, instance.risk):
            yield stops, route_cost(instance, found.legs)
        untested += [(*stops, customer) for customer in reversed(everyone) if customer not in stops]
    raise InputError(f"the routes are too many to list in {MOST_TESTS:,} tests; branch-and-price needs no list")


def values_for(instance: ChanceVRPTW, model: Any, plan: Plan, report: Report) -> Iterator[tuple[Any, float]]:
    routes = set(map(tuple, plan.routes))
    return ((model.drive[route], 1.0) for route in model.ROUTES if model.stops[route] in routes)
