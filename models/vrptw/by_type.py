"""The arc-flow model with an index for the vehicle type. Each type's block follows its own routes."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..fleet import Fleet
from ..modelling import inflow, outflow, stated
from ..stops import Stops

AddRules = Callable[[Any, Stops], None]


def fleet_model(fleet: Fleet, vehicles_first: bool, add_rules: AddRules) -> pyo.ConcreteModel:
    """`vehicle_type[k].drive[i, j]` is 1 if a vehicle of type k goes from i to j, and `drive[i, j]` if any does.

    Types that are alike share the block of the first. `add_rules` gives a block its rows for times and loads.
    """
    model = pyo.ConcreteModel("vehicle routing")
    model.CUSTOMERS = pyo.Set(initialize=range(1, fleet.customers + 1))
    model.OPTIONAL = pyo.Set(initialize=np.flatnonzero(fleet.optional).tolist())
    model.TYPES = pyo.Set(initialize=[min(counts) for counts in fleet.counts])
    _add_arcs(model, np.any([stops.arcs for stops in fleet.types], axis=0))
    model.left_out = pyo.Var(model.OPTIONAL, domain=pyo.Binary)
    model.vehicle_type = pyo.Block(model.TYPES)
    for block, stops in zip(model.vehicle_type.values(), fleet.types, strict=True):
        _add_flow(block, stops)
        add_rules(block, stops.with_modest_times())

    model.vehicles_used = pyo.Expression(expr=pyo.quicksum(block.vehicles_used for block in parts_of(model, fleet)))
    model.distance = pyo.Expression(expr=pyo.quicksum(block.distance for block in parts_of(model, fleet)))
    model.penalties = pyo.Expression(
        expr=pyo.quicksum(float(fleet.penalties[customer]) * model.left_out[customer] for customer in model.OPTIONAL)
    )
    weight = fleet.vehicle_weight(vehicles_first)
    model.cost = pyo.Objective(expr=weight * model.vehicles_used + model.distance + model.penalties)

    @model.Constraint(model.ARCS)
    def driven_by_one_type(model: Any, i: int, j: int) -> Any:
        return model.drive[i, j] == sum(block.drive[i, j] for block in parts_of(model, fleet) if (i, j) in block.ARCS)

    @model.Constraint(model.CUSTOMERS)
    def served_once(model: Any, j: int) -> Any:
        arriving = pyo.quicksum(model.drive[i, j] for i in range(fleet.customers + 1) if (i, j) in model.ARCS)
        return stated(arriving + (model.left_out[j] if j in model.OPTIONAL else 0) == 1)

    @model.Constraint()
    def fleet_size(model: Any) -> Any:
        return stated(pyo.quicksum(model.drive[i, j] for i, j in model.ARCS if i == 0) <= fleet.size)

    return model


def parts_of(model: Any, fleet: Fleet) -> list[Any]:
    """For each of the fleet's graphs, the part of the model that follows its routes: a block, or the model itself."""
    return [model] if fleet.only_graph else list(model.vehicle_type.values())


def _add_arcs(block: Any, arcs: Any) -> None:
    """Only the stops that some arc touches, as the limits at any other need not be met."""
    block.STOPS = pyo.Set(initialize=(np.flatnonzero((arcs | arcs.T).any(axis=0)[1:]) + 1).tolist())
    block.ARCS = pyo.Set(initialize=[(i, j) for i, j in np.argwhere(arcs).tolist()], dimen=2)
    block.LINKS = pyo.Set(initialize=[(i, j) for i, j in block.ARCS if i and j], dimen=2)
    block.drive = pyo.Var(block.ARCS, domain=pyo.Binary)


def _add_flow(block: Any, stops: Stops) -> None:
    _add_arcs(block, stops.arcs)

    block.vehicles_used = pyo.Expression(expr=outflow(block, stops.arcs, 0))
    block.distance = pyo.Expression(expr=pyo.quicksum(float(stops.distance[a]) * block.drive[a] for a in block.ARCS))

    @block.Constraint(block.STOPS)
    def leave_after_arriving(block: Any, j: int) -> Any:
        return inflow(block, stops.arcs, j) == outflow(block, stops.arcs, j)

    @block.Constraint()
    def within_count(block: Any) -> Any:
        return stated(outflow(block, stops.arcs, 0) <= stops.fleet)
