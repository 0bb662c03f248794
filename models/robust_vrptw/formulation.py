"""The robust VRPTW as one compact model: the worst-case recursion, written as rows (after Munari et al. 2019).

Time and load each get one layer of variables per budget. Layer g holds the worst value at each customer when g values
deviate. Its limits bind only on routes that are long enough to have a budget of g.
"""

from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from ...instances.fields import Floats, Integers
from ...instances.robust_vrptw import RobustVRPTW
from ..modelling import if_driven
from ..stops import Stops
from ..vrptw.formulation import add_loads, add_positions, add_times, model_for
from ..vrptw.formulation import plan_in as plan_in
from ..vrptw.formulation import values_for as values_for
from ..vrptw.nodes import fleet_of
from ..vrptw.route_limits import add_route_limits


class Resource(NamedTuple):
    """Time or load, as something that grows along arcs. Entry 0 of `limit` applies on return to the depot."""

    step: Floats
    deviation: Floats
    least: Floats
    most: Floats  # without deviations
    limit: Floats
    budgets: Integers  # by length of route

    def shortest_route_with(self, budget: int) -> int:
        return max(1, int(np.searchsorted(self.budgets, budget)))


def uncertain_resources(stops: Stops) -> dict[str, Resource]:
    resources, lengths = {}, slice(stops.most_stops + 1)
    if stops.delays and np.isfinite(stops.closes).any():
        most, limit = np.maximum(stops.earliest, stops.latest + stops.tolerance), stops.deadlines + stops.tolerance
        delays = stops.delays.deviation * stops.arcs
        resources["time"] = Resource(stops.duration, delays, stops.earliest, most, limit, stops.delays.budget[lengths])
    if stops.surges and np.isfinite(stops.capacity):
        step, surges = np.tile(stops.demand, (stops.nodes, 1)), np.tile(stops.surges.deviation, (stops.nodes, 1))
        limit = np.full(stops.nodes, stops.capacity + stops.tolerance)
        most = np.maximum(limit, stops.demand)
        resources["load"] = Resource(step, surges, stops.demand, most, limit, stops.surges.budget[lengths])
    return resources


def formulate(instance: RobustVRPTW) -> pyo.ConcreteModel:
    return model_for(fleet_of(instance), instance.vehicles_first, _add_robust_rules)


def _add_robust_rules(model: Any, stops: Stops) -> None:
    add_nominal_rules(model, stops)
    for name, resource in uncertain_resources(stops).items():
        layers = pyo.Block(range(int(resource.budgets[-1]) + 1))
        model.add_component(f"worst_{name}", layers)
        for budget, layer in layers.items():
            add_layer(model, layer, resource, budget, resource.step, budget * float(resource.deviation.max()))
            if budget > 0:
                layer.one_more_deviates = _growth(model, layers[budget - 1], layer, resource.step + resource.deviation)


def add_nominal_rules(model: Any, stops: Stops) -> None:
    """The VRPTW's, plus `long[i, m]`: 1 if customer i's route has at least m customers."""
    add_times(model, stops)
    add_loads(model, stops)
    add_route_limits(model, stops)
    resources = uncertain_resources(stops).values()
    lengths = sorted({each.shortest_route_with(budget) for each in resources for budget in each.budgets} - {1})
    add_positions(model, stops, only_where_needed=not lengths)
    model.LENGTHS = pyo.Set(initialize=lengths)
    model.long = pyo.Var(model.STOPS, model.LENGTHS, domain=pyo.Binary)
    if model.LINKS:

        @model.Constraint(model.STOPS, model.LENGTHS)
        def late_place_means_long(model: Any, i: int, length: int) -> Any:
            return model.position[i] <= length - 1 + (stops.customers - length + 1) * model.long[i, length]

        @model.Constraint(model.LINKS, model.LENGTHS)
        def whole_route_is_long(model: Any, i: int, j: int, length: int) -> Any:
            return if_driven(model.drive[i, j], model.long[j, length], model.long[i, length], 1)


def add_layer(model: Any, layer: Any, resource: Resource, budget: int, step: Floats, rise: float) -> None:
    """Follow the resource along the routes with these steps, which add at most `rise` to its nominal value."""
    length = resource.shortest_route_with(budget)
    most = resource.most + rise
    if length == 1:
        most = np.maximum(resource.least, np.minimum(most, resource.limit))
    layer.level = pyo.Var(model.STOPS, bounds=lambda layer, i: (float(resource.least[i]), float(most[i])))
    layer.limit = pyo.Param(initialize=float(resource.limit[0]), within=pyo.Any)
    layer.length = pyo.Param(initialize=length)
    layer.grows = _growth(model, layer, layer, step)

    @layer.Constraint(model.STOPS)
    def within_limit(layer: Any, i: int) -> Any:
        return if_driven(_binds(model, layer, i), layer.level[i], float(resource.limit[i]), most[i] - resource.limit[i])


def _binds(model: Any, layer: Any, i: int) -> Any:
    """1 if customer i's route is long enough to have the layer's budget."""
    return model.long[i, layer.length.value] if layer.length.value > 1 else 1


def _growth(model: Any, source: Any, target: Any, step: Floats) -> Any:
    """Along each driven arc, the level in the target layer is at least that in the source layer plus the step."""

    def rule(block: Any, i: int, j: int) -> Any:
        before, most = (source.level[i], source.level[i].ub) if i else (0.0, 0.0)
        if j:
            excess = most + step[i, j] - target.level[j].lb
            return if_driven(model.drive[i, j], before + float(step[i, j]), target.level[j], excess)
        returns_long = model.drive[i, 0] + _binds(model, target, i) - 1
        limit = target.limit.value
        return if_driven(returns_long, before + float(step[i, 0]), limit, most + step[i, 0] - limit)

    return pyo.Constraint(model.ARCS, rule=rule)
