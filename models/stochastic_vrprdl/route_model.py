"""The model for a fixed recourse rule: the plan's model, and a variable for each route with its expected cost.

A rule is a simulation, which has no compact linear form. So the routes are listed, in every order, as a constraint on
arcs may need any of them. Where they are too many, one variable stands in for their costs, as in an L-shaped master.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ..remembering import once_per_instance
from ..stops import Stops
from ..vrprdl.nodes import locations_of, stops_of
from .day import Day
from .recourse import play

MOST_ROUTES, MOST_PLAYS = 50_000, 1_000_000  # a play is one route on one day

Route = tuple[int, ...]


def add_routes(model: Any, instance: StochasticVRPRDL) -> Any:
    """Returns the mean of what the days cost: the recourse and, if travel is charged, the distance driven."""
    if (costs := _route_costs(instance)) is None:
        model.recourse = pyo.Var(bounds=(0, None))
        return model.recourse
    locations, using = locations_of(instance), defaultdict(list)
    model.ROUTES = pyo.Set(initialize=range(len(costs)))
    as_locations = {number: tuple(locations[node] for node in route) for number, route in enumerate(costs)}
    model.stops = pyo.Param(model.ROUTES, initialize=as_locations, within=pyo.Any)
    model.route = pyo.Var(model.ROUTES, bounds=(0, 1))  # binary arcs make it binary
    for number, route in enumerate(costs):
        for arc in pairwise([0, *route, 0]):
            using[arc].append(model.route[number])
    model.arcs_form_routes = pyo.Constraint(
        model.ARCS, rule=lambda _, *arc: model.drive[arc] == pyo.quicksum(using[arc])
    )
    return pyo.quicksum(cost * model.route[number] for number, cost in enumerate(costs.values()) if cost)


@once_per_instance  # `solve_model` formulates the instance a second time
def _route_costs(instance: StochasticVRPRDL) -> dict[Route, float] | None:
    """Every feasible route with its expected cost, or None if they are too many."""
    most = min(MOST_ROUTES, MOST_PLAYS // instance.scenario_count)
    prefixes = list(islice(_prefixes(stops_of(instance)), most + 1))
    if len(prefixes) > most:
        return None
    routes, locations = [route for route, returns in prefixes if returns], locations_of(instance)
    as_locations, totals = [[locations[node] for node in route] for route in routes], np.zeros(len(routes))
    for times in instance.each_scenario():
        day = Day(instance, times)
        totals += [play(day, route).paid for route in as_locations]
    return dict(zip(routes, (totals / instance.scenario_count).tolist(), strict=True))


def _prefixes(stops: Stops) -> Iterator[tuple[Route, bool]]:
    """Each feasible beginning of a route, and whether it can return to the depot at once."""
    heads = [(np.flatnonzero(row[1:]) + 1).tolist() for row in stops.arcs]
    duration, opens, demand = stops.duration.tolist(), stops.opens.tolist(), stops.demand.tolist()
    customer, deadlines = stops.customer_of.tolist(), (stops.deadlines + 2 * stops.tolerance).tolist()
    waiting: list[tuple[Route, float, float]] = [((), 0.0, 0.0)]
    while waiting:
        route, start, load = waiting.pop()
        here, served = route[-1] if route else 0, {customer[node] for node in route}
        if route:
            yield route, bool(stops.arcs[here, 0] and start + duration[here][0] <= stops.closes[0] + stops.tolerance)
        for head in heads[here]:
            then, more = max(start + duration[here][head], opens[head]), load + demand[head]
            if customer[head] not in served and then <= deadlines[head] and more <= stops.capacity + stops.tolerance:
                waiting.append(((*route, head), then, more))
