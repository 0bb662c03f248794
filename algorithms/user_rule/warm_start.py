"""Ruin and recreate under a rule, on its own or briefly before branch-and-price.

Each vehicle type has its own copy of the nodes, so a route shows its type. One more copy stands for leaving a customer
out, in a route of its own that costs the penalty.
"""

import math

import numpy as np

from ...instances.base import Instance
from ...instances.fields import LARGEST, Integers
from ...instances.plan import Plan
from ..options import PricingOptions
from ..routing.annealing import Annealing
from ..routing.drafts import Draft, place
from ..routing.search import PlanSearch
from . import Ruling
from .insertion import cheapest_place, drive, new_driver
from .layout import Layout, layout_of
from .stepper import Stepper, with_stepper

_SERVED_ANYWAY = 0.3  # the share of insertions that ignore a penalty, as one customer seldom pays for a vehicle
_ARCS_PER_WORK = 15


def run(ruling: Ruling, instance: Instance, search: PlanSearch, options: PricingOptions) -> None:
    layout = layout_of(instance, search)
    customers = len(layout.penalties)

    def anneal(stepper: Stepper) -> None:
        heuristic = RuleAnnealing(layout, search, stepper)
        heuristic.run(min(3 * customers, 200) if search.brief else 100 * customers)

    if np.isfinite(layout.penalties).all():
        search.offer(layout.plan_of([]))
    if customers:
        with_stepper(ruling, layout.entries, search, anneal)


class RuleAnnealing(Annealing):
    def __init__(self, layout: Layout, search: PlanSearch, stepper: Stepper) -> None:
        self.layout, self.stepper, self.kinds = layout, stepper, len(layout.types)
        local = layout.types[0].customer_of
        self.copy_size, optional = len(local) - 1, int(np.isfinite(layout.penalties).sum())
        self.stops_of = [np.flatnonzero(local == customer) for customer in range(len(layout.penalties))]
        self.drivers = [new_driver(stops, stepper.steps, k * self.copy_size) for k, stops in enumerate(layout.types)]
        nodes = np.append(0, np.tile(np.arange(1, len(local)), self.kinds + bool(optional)))
        apart = np.min([stops.distance for stops in layout.types], axis=0)[np.ix_(nodes, nodes)]
        parts = self._route_cost, self._insert, self._plan_of, self._routes_of
        super().__init__(search, local[nodes], apart, layout.vehicles + optional, *parts)

    def _route_cost(self, route: Integers) -> float:
        kind = (route[0] - 1) // self.copy_size
        if kind == self.kinds:
            return float(self.layout.penalties[self.customer_of[route[0]]])
        cost = drive(self.drivers[kind], route, len(route), 0, math.inf)
        self.stepper.raise_failure()
        return cost

    def _insert(self, draft: Draft, customer: int) -> bool:
        used = np.bincount((draft.routes[draft.lengths > 0, 0] - 1) // self.copy_size, minlength=self.kinds)
        spare, penalty = used[: self.kinds].sum() < self.layout.vehicles, float(self.layout.penalties[customer])
        best = (penalty if penalty < math.inf and self.rng.random() > _SERVED_ANYWAY else math.inf), -1, 0, 0, 0.0
        for driver, stops, count in zip(self.drivers, self.layout.types, used, strict=False):
            opening = LARGEST * self.search.counting_vehicles if spare and count < stops.fleet else math.inf
            found = cheapest_place(driver, draft, self.stops_of[customer], float(opening), best[0])
            self.stepper.raise_failure()
            self.search.checkpoint(40 + driver.arcs_driven[0] / _ARCS_PER_WORK)
            best, driver.arcs_driven[0] = found if found[1] >= 0 else best, 0
        if best[1] >= 0:
            place(draft, *best[1:])
        elif penalty < math.inf:
            place(draft, int(draft.lengths.argmin()), 0, self.kinds * self.copy_size + customer + 1, penalty)
        return best[1] >= 0 or penalty < math.inf

    def _plan_of(self, routes: list[list[int]]) -> Plan:
        self.stepper.between_searches()
        kinds = [(route[0] - 1) // self.copy_size for route in routes]
        return self.layout.plan_of(
            (kind, [node - kind * self.copy_size for node in route])
            for kind, route in zip(kinds, routes, strict=True)
            if kind < self.kinds
        )

    def _routes_of(self, _: Plan) -> list[list[int]]:
        return [[node + kind * self.copy_size for node in route] for kind, route in self.layout.routes()]
