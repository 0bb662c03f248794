"""Scenario generation for the robust VRPTW."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from ...instances.robust_vrptw import RobustVRPTW
from ...models.robust_vrptw.evaluate import evaluate
from ...models.robust_vrptw.formulation import add_layer, nominal_model, plan_in, uncertain_resources
from ...models.stops import Stops
from ...models.vrptw.nodes import stops_of
from ..engines.column_and_row import column_and_row
from ..engines.cuts import Point
from ..engines.search import common_step
from ..routing.search import PlanSearch
from ..routing.separators import routing_separators
from . import Options


class Scenario(NamedTuple):
    resource: str  # time or load
    deviating: tuple[Any, ...]  # arcs or customers


class WorstCases:
    """Adds the scenario in which each route fails worst.

    A scenario with g deviations is open only to routes with a budget of g or more, so its limits bind only those.
    Imposing it on every route would cut off plans whose shorter routes are robust.
    """

    def __init__(self, instance: RobustVRPTW, stops: Stops, model: Any) -> None:
        self.instance, self.model, self.resources = instance, model, uncertain_resources(stops)
        self.known: set[Scenario] = set()
        model.scenario = pyo.Block(pyo.Any)

    def add_scenarios(self, point: Point) -> list[Scenario]:
        worst: dict[tuple[int | None, str], Scenario] = {}
        violations = evaluate(self.instance, plan_in(self.instance, self.model, point)).violations
        for violation in sorted(violations, key=lambda violation: violation.amount or 0.0):
            rises = violation.scenario or {}
            if arcs := rises.get("delayed_arcs"):
                worst[violation.route, "time"] = Scenario("time", tuple(sorted(map(tuple, arcs))))
            elif customers := rises.get("raised_demands"):
                worst[violation.route, "load"] = Scenario("load", tuple(sorted(customers)))
        new = [each for each in worst.values() if each not in self.known and each.resource in self.resources]
        for scenario in new:
            self._add(scenario)
        return new

    def _add(self, scenario: Scenario) -> None:
        resource, budget = self.resources[scenario.resource], len(scenario.deviating)
        extra, rise = np.zeros_like(resource.step), 0.0
        for item in scenario.deviating:
            arcs = item if scenario.resource == "time" else (slice(None), item)
            extra[arcs] = resource.deviation[arcs]
            rise += float(extra[arcs].max())
        self.known.add(scenario)
        add_layer(self.model, self.model.scenario[len(self.known)], resource, budget, resource.step + extra, rise)


def run(instance: RobustVRPTW, search: PlanSearch, options: Options) -> None:
    stops = stops_of(instance).with_modest_times()
    search.step = common_step(stops.distance)
    model = nominal_model(stops, vehicles_first=False)
    separators = routing_separators(stops, model.drive) if options.cuts else []
    column_and_row(model, WorstCases(instance, stops, model), partial(plan_in, instance, model), search, separators)
