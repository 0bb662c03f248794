"""The adversaries: each finds the scenario in which a route fails worst, and adds its variables and rows to the master.

A route's budget can grow with its length. A scenario with g deviations binds only routes whose budget is g or more.
Imposing it on every route would cut off plans whose shorter routes are robust.
"""

from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from ...instances.fields import Floats
from ...instances.robust_vrptw import RobustVRPTW
from ...models.fleet import Fleet
from ...models.modelling import if_driven
from ...models.report import Violation
from ...models.robust_vrptw.evaluate import evaluate
from ...models.robust_vrptw.formulation import Resource, add_layer, plan_in, uncertain_resources
from ...models.stops import Stops
from ...models.vrptw.by_type import parts_of
from ..engines.cuts import Point


class Scenario(NamedTuple):
    resource: str  # time or load
    deviating: tuple[Any, ...]  # arcs or customers

    def steps(self, resource: Resource) -> tuple[Floats, float]:
        """What each arc adds to the resource, and the most that the deviations add to a route."""
        extra, rise = np.zeros_like(resource.step), 0.0
        for item in self.deviating:
            arcs = item if self.resource == "time" else (slice(None), item)
            extra[arcs] = resource.deviation[arcs]
            rise += float(extra[arcs].max())
        return resource.step + extra, rise


def scenario_of(violation: Violation) -> Scenario | None:
    rises = violation.scenario or {}
    if arcs := rises.get("delayed_arcs"):
        return Scenario("time", tuple(sorted(map(tuple, arcs))))
    customers = rises.get("raised_demands")
    return Scenario("load", tuple(sorted(customers))) if customers else None


class WorstCases:
    """For a model with `add_nominal_rules`. A scenario gets a layer over all customers, for the type that it breaks."""

    def __init__(self, instance: RobustVRPTW, fleet: Fleet, model: Any) -> None:
        self.instance, self.fleet, self.model, self.parts = instance, fleet, model, parts_of(model, fleet)
        self.resources = [uncertain_resources(stops.with_modest_times()) for stops in fleet.types]
        self.known: set[tuple[int, Scenario]] = set()
        model.scenario = pyo.Block(pyo.Any)

    def add_scenarios(self, point: Point) -> list[Scenario]:
        report = evaluate(self.instance, plan_in(self.instance, self.model, point))
        kinds = [kind for kind, _ in self.fleet.routes_in(report)]
        worst: dict[tuple[int, str], tuple[int, Scenario]] = {}
        for violation in sorted(report.violations, key=lambda violation: violation.amount or 0.0):
            if (scenario := scenario_of(violation)) and violation.route:
                worst[violation.route, scenario.resource] = kinds[violation.route - 1], scenario
        new = []
        for kind, scenario in worst.values():
            if (kind, scenario) not in self.known and (resource := self.resources[kind].get(scenario.resource)):
                self.known.add((kind, scenario))
                layer = self.model.scenario[len(self.known)]
                add_layer(self.parts[kind], layer, resource, len(scenario.deviating), *scenario.steps(resource))
                new.append(scenario)
        return new


class LocalWorstCases:
    """For `arc_model`. A scenario follows only the customers of the route that it breaks, up to where it does so.

    It binds a plan that serves those customers in a row, in any order. They are so many that any route with all of
    them has the budget for the scenario.
    """

    def __init__(self, instance: RobustVRPTW, stops: Stops, model: Any) -> None:
        self.instance, self.stops, self.model, self.resources = instance, stops, model, uncertain_resources(stops)
        self.blocks: dict[tuple[Scenario, frozenset[int]], Any] = {}
        model.scenario = pyo.Block(pyo.Any)

    def worst_cases(self, point: Point) -> list[tuple[Scenario, Any]]:
        """One for each route that fails: that of its first violation."""
        plan = plan_in(self.instance, self.model, point)
        if sum(map(len, plan.routes)) < self.stops.customers:  # subtours are left to cuts
            return []
        report, worst = evaluate(self.instance, plan), []
        routes = {timetable.route: list(timetable.stops) for timetable in report.timetables}
        for violation in report.violations:
            scenario = scenario_of(violation)
            if scenario and scenario.resource in self.resources and violation.route in routes:
                route, resource = routes.pop(violation.route), self.resources[scenario.resource]
                reached = route.index(violation.stop) + 1 if violation.stop in route else len(route)
                stretch = route[: max(reached, resource.shortest_route_with(len(scenario.deviating)))]
                if (key := (scenario, frozenset(stretch))) not in self.blocks:
                    self.blocks[key] = self.model.scenario[len(self.blocks)]
                    self._fill(self.blocks[key], sorted(stretch), resource, scenario)
                worst.append((scenario, self.blocks[key]))
        return worst

    def _fill(self, block: Any, stretch: list[int], resource: Resource, scenario: Scenario) -> None:
        drive, (step, rise) = self.model.drive, scenario.steps(resource)
        least = resource.least.tolist()
        most = np.maximum(resource.least, np.minimum(resource.most + rise, resource.limit)).tolist()
        arcs = [arc for arc in permutations([0, *stretch], 2) if self.stops.arcs[arc]]
        block.level = pyo.Var(stretch, bounds=lambda block, i: (least[i], most[i]))
        block.in_a_row = pyo.Var(bounds=(0, 1))
        # Only one unbroken stretch has so many arcs among its customers.
        within = pyo.quicksum(drive[i, j] for i, j in arcs if i and j)
        block.binds = pyo.Constraint(expr=within <= len(stretch) - 2 + block.in_a_row)

        @block.Constraint(arcs)
        def grows(block: Any, i: int, j: int) -> Any:
            before, highest = (block.level[i], most[i]) if i else (0.0, 0.0)
            after, lowest = (block.level[j], least[j]) if j else (float(resource.limit[0]),) * 2
            both = drive[i, j] + block.in_a_row - 1
            return if_driven(both, before + float(step[i, j]), after, highest + step[i, j] - lowest)
