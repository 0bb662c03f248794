"""The master of the L-shaped method: routes on mean demands, and a variable for the recourse at each customer.

The expected recourse has no compact linear form. The objective is a lower bound, which optimality cuts make exact.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...instances.fields import Flags
from ...instances.plan import Plan
from ...instances.vrpsd import VRPSD
from ..modelling import Values, inflow, outflow, stated
from ..report import Report
from ..stops import Stops
from ..vrptw.formulation import add_loads, add_positions, arc_model, driven_along, routes_driven
from .nodes import stops_of


def formulate(instance: VRPSD) -> pyo.ConcreteModel:
    """Every plan is a solution, valued at no more than its expected distance."""
    stops = stops_of(instance)
    model = arc_model(stops, instance.vehicles_first)
    add_loads(model, stops)
    add_positions(model, stops)
    add_recourse(model)
    return model


def plan_in(instance: VRPSD, model: Any, values: Values = pyo.value) -> Plan:
    """The plan that a solved model holds."""
    return Plan(routes=routes_driven(model, values))


def values_for(instance: VRPSD, model: Any, plan: Plan, report: Report) -> Iterator[tuple[Any, float]]:
    return driven_along(model.drive, plan.routes)


def master(stops: Stops, arcs: Flags, undirected: bool) -> pyo.ConcreteModel:
    """Only the degree constraints, over these arcs: subtours and loads are left to cuts.

    If `undirected`, `drive[i, j]` has i < j and counts both directions, so it is 2 for a route with one customer.
    That halves the model, and spares the search from meeting each route twice.
    """
    model = pyo.ConcreteModel("stochastic demands")
    arcs = np.triu(arcs | arcs.T) if undirected else arcs
    model.CUSTOMERS = pyo.Set(initialize=range(1, stops.nodes))
    model.ARCS = pyo.Set(initialize=[(i, j) for i, j in np.argwhere(arcs).tolist()], dimen=2)
    model.drive = pyo.Var(model.ARCS, domain=pyo.Integers, bounds=lambda _, i, j: (0, 2 if undirected and not i else 1))

    arriving, leaving = partial(inflow, model, arcs), partial(outflow, model, arcs)

    model.vehicles_used = pyo.Var(domain=pyo.Integers, bounds=(0, stops.fleet))
    model.cost = pyo.Objective(expr=pyo.quicksum(float(stops.distance[arc]) * model.drive[arc] for arc in model.ARCS))
    model.routes_start = pyo.Constraint(expr=leaving(0) == (1 + undirected) * model.vehicles_used)

    @model.Constraint(model.CUSTOMERS)
    def two_arcs_meet(model: Any, i: int) -> Any:
        return stated(arriving(i) + leaving(i) == 2)

    @model.Constraint(model.CUSTOMERS)
    def one_of_them_leaves(model: Any, i: int) -> Any:
        return pyo.Constraint.Skip if undirected else stated(leaving(i) == 1)

    return model


def add_recourse(model: Any, unit: float = 1.0, most: float | None = None) -> None:
    """`recourse[i]` stands for the expected cost of reaching i and of failing there, beyond the arcs' lower bounds."""
    model.recourse = pyo.Var(model.CUSTOMERS, bounds=(0, most))
    model.cost.set_value(model.cost.expr + unit * pyo.quicksum(model.recourse.values()))
