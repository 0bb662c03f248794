"""A search for plans. Under `vehicles-then-distance`, one stage counts vehicles and the next keeps to that fleet."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...instances.plan import Plan
from ...models.report import Report
from ..engines.search import Search
from .branch_and_price.observers import Observer


@dataclass
class PlanSearch(Search[Plan]):
    evaluate: Callable[[Plan], Report]
    best: tuple[Plan, Report] | None = None
    brief: bool = False  # a warm start before an exact method, which must not dominate an easy solve
    counting_vehicles: bool = False  # the cost is the number of vehicles; the objective only breaks ties
    fleet_limit: int | None = None  # a limit on vehicles beyond the instance's own
    method: str | None = None  # the one that finished the proof, where `auto` tried several
    fleet_floor: int = 0  # proven: every plan uses at least this many vehicles
    extra_costs: bool = False  # a user's rule adds to the objective, so no step of the distances holds for it
    restricted: bool = False  # a user's constraints may reject a plan that the instance allows
    observer: Observer | None = None  # records the proof, so only the tree of branch-and-price may raise the bound

    @property
    def plan(self) -> Plan | None:
        return self.best[0] if self.best else None

    @property
    def _step(self) -> float:
        return 1.0 if self.counting_vehicles else 0.0 if self.extra_costs else self.step

    @property
    def first_stage_only(self) -> bool:
        return self.counting_vehicles

    def fleet(self, vehicles: int) -> int:
        """How many of these vehicles a plan may use."""
        return vehicles if self.fleet_limit is None else min(vehicles, self.fleet_limit)

    def goal(self, model: Any, cost: Any) -> Any:
        return model.vehicles_used if self.counting_vehicles else cost

    def side_rows(self, model: Any) -> list[tuple[float, Any, float]]:
        return [] if self.fleet_limit is None else [(self.fleet_floor, model.vehicles_used, self.fleet_limit)]

    def cost_of(self, report: Report) -> float:
        if report.objective is None or (self.fleet_limit is not None and report.vehicles > self.fleet_limit):
            return math.inf
        return report.vehicles if self.counting_vehicles else self.sign * report.objective

    def _announce(self, plan: Plan, cost: float) -> None:
        if self.trace and self.best:
            driven = [[day.depot, *(visit.location for visit in day.visits)] for day in self.best[1].timetables]
            self.note("plan", cost=cost, routes=plan.routes, locations=[list(map(int, route)) for route in driven])

    def note_stage(self, name: str) -> None:
        self.note("stage", name=name, counting=self.counting_vehicles, sign=self.sign, cost=self.upper)

    def side_search(self, evaluate: Callable[[Plan], Report]) -> "PlanSearch":
        """A search of a related instance under the same limits, with a plan and a bound of its own."""
        return PlanSearch(evaluate, self.limits, self.sign, self.seed, statistics=self.statistics, halt=self.halt)
