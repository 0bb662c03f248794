"""Roaming delivery locations as an arc-flow model: the VRPTW's, with a node for each stop of each itinerary.

One arc enters each customer, but flow and time are kept for each stop, so a vehicle leaves from where it arrived.
"""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from ...instances.plan import Plan
from ...instances.vrprdl import RoamingInstance
from ..modelling import Values
from ..report import Report
from ..vrptw.formulation import compact_model, driven_along, routes_driven
from .nodes import locations_of, plan_of, routes_of, stops_of


def formulate(instance: RoamingInstance) -> pyo.ConcreteModel:
    """`model.location[i]` is the location that node i stands for."""
    model = compact_model(stops_of(instance), instance.vehicles_first)
    locations = locations_of(instance)
    model.location = pyo.Param(model.STOPS, initialize=lambda model, node: locations[node])
    return model


def plan_in(instance: RoamingInstance, model: Any, values: Values = pyo.value) -> Plan:
    """The plan that a solved model holds."""
    return plan_of(instance, routes_driven(model, values))


def values_for(instance: RoamingInstance, model: Any, plan: Plan, report: Report) -> Iterator[tuple[Any, float]]:
    return driven_along(model.drive, routes_of(instance, plan))
