"""Rows for what only some instances have: pickups, and limits on a route's distance and duration."""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..modelling import if_driven
from ..stops import Stops


def add_route_limits(model: Any, stops: Stops) -> None:
    """For a model that has its times already."""
    _add_pickups(model, stops)
    _add_pickups_last(model, stops)
    _add_odometer(model, stops)
    _add_duration(model, stops)


def _add_pickups(model: Any, stops: Stops) -> None:
    """The load on leaving a stop is all that is still to be delivered, plus all that has been collected."""
    if stops.pickups is None or stops.demand.sum() + stops.pickups.sum() <= stops.capacity:
        return
    demand, pickup, most = stops.demand.tolist(), stops.pickups.tolist(), stops.capacity + stops.tolerance
    model.to_deliver = pyo.Var(model.STOPS, bounds=(0, most))
    model.collected = pyo.Var(model.STOPS, bounds=lambda model, i: (min(pickup[i], most), most))

    @model.Constraint(model.LINKS)
    def goods_are_aboard(model: Any, i: int, j: int) -> Any:
        return if_driven(model.drive[i, j], model.to_deliver[j] + demand[j], model.to_deliver[i], most + demand[j])

    @model.Constraint(model.LINKS)
    def pickups_add_up(model: Any, i: int, j: int) -> Any:
        return if_driven(model.drive[i, j], model.collected[i] + pickup[j], model.collected[j], most)

    @model.Constraint(model.STOPS)
    def both_fit(model: Any, i: int) -> Any:
        return model.to_deliver[i] + model.collected[i] <= most


def _add_pickups_last(model: Any, stops: Stops) -> None:
    """No arc leads from a pickup to a demand, but a customer with neither could come between them."""
    if stops.pickups is None or not stops.pickups_last:
        return
    collects = (stops.pickups > 0).tolist()
    model.has_collected = pyo.Var(model.STOPS, bounds=lambda model, i: (int(collects[i]), 1))

    @model.Constraint(model.LINKS)
    def no_demand_after_a_pickup(model: Any, i: int, j: int) -> Any:
        return if_driven(model.drive[i, j], model.has_collected[i], 0 if stops.demand[j] else model.has_collected[j], 1)


def _add_odometer(model: Any, stops: Stops) -> None:
    if stops.odometer is None:
        return
    step = stops.odometer.step * stops.arcs
    if (most := stops.odometer.most) >= step.max(axis=1).sum():
        return
    model.mileage = pyo.Var(model.STOPS, bounds=(0, most))

    @model.Constraint(model.ARCS)
    def distance_adds_up(model: Any, i: int, j: int) -> Any:
        before, after = model.mileage[i] if i else 0.0, model.mileage[j] if j else most
        return if_driven(model.drive[i, j], before + float(step[i, j]), after, step[i, j] + most * bool(i and j))


def _add_duration(model: Any, stops: Stops) -> None:
    """`put_off[i]` is a lower bound on how long after the start of its shift the vehicle that serves i leaves."""
    if stops.max_duration == math.inf:
        return
    latest = np.maximum(stops.earliest, stops.latest + stops.tolerance)
    most, limit = float(latest.max()), stops.max_duration + stops.tolerance
    model.put_off = pyo.Var(model.STOPS, bounds=(0, most))

    @model.Constraint(model.ARCS)
    def lasts_no_longer(model: Any, i: int, j: int) -> Any:
        drive, duration = model.drive[i, j], float(stops.duration[i, j])
        if i == 0:
            return if_driven(drive, model.put_off[j] + duration, model.start[j], most + duration)
        if j == 0:
            return if_driven(drive, model.start[i] + duration, model.put_off[i] + limit, latest[i] + duration - limit)
        return if_driven(drive, model.put_off[j], model.put_off[i], most)
