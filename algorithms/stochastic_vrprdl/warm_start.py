"""Ruin and recreate under simulated annealing. Each insertion chooses the stop too, by its exact expected cost."""

import math

import numpy as np

from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ...models.vrprdl.nodes import plan_of, routes_of
from ..engines.search import Search
from ..options import Options
from .costing import Costing
from .insertion import Draft, insert_cheapest, paid_if_feasible

_MOST_REMOVED = 10
_HOT, _COLD = 0.3, 0.01  # temperatures, in costs per customer


def run(instance: StochasticVRPRDL, search: Search, options: Options) -> None:
    customers = len(instance.customers)
    if customers == 0:
        search.offer(plan_of(instance, []))
        return
    rounds = min(customers**2, 1000) if search.brief else 200 * customers
    _Annealing(Costing(instance, search)).run(rounds)


class _Annealing:
    def __init__(self, costing: Costing) -> None:
        self.costing, self.search, stops = costing, costing.search, costing.stops
        self.rng = np.random.default_rng(self.search.seed)
        self.customer_of = stops.customer_of
        self.first_stop = np.flatnonzero(np.diff(stops.customer_of)) + 1
        self.nearest = np.argsort(np.minimum.reduceat(stops.distance, self.first_stop, axis=1), axis=1, kind="stable")
        self.trial = np.zeros(stops.customers + 1, np.int64)
        self.vehicle_cost = costing.ceiling * self.search.counting_vehicles

    def run(self, rounds: int) -> None:
        customers, fleet = len(self.first_stop), self.costing.fleet
        draft = Draft(np.zeros((fleet, customers + 1), np.int64), np.zeros(fleet, np.int64), np.zeros(fleet))
        for vehicle, route in enumerate(routes_of(self.costing.instance, self.search.plan)):
            self._set_route(draft, vehicle, route)
        left = self._recreate(draft)
        best, offered = (self._rank(draft, left), draft), (math.inf, 0, 0.0)
        try:
            for number in range(rounds):
                # Checking a plan is slow beside a round, so improvements are passed on only now and then.
                if number % 200 == 0 and best[0] < offered and best[0][0] == 0:
                    offered = best[0]
                    self._offer(best[1])
                changed = Draft(*(part.copy() for part in draft))
                self._ruin(changed)
                still_left = self._recreate(changed)
                temperature = _HOT * (_COLD / _HOT) ** (number / rounds) * draft.costs.sum() / customers
                rank, old = self._rank(changed, still_left), self._rank(draft, left)
                if rank <= (*old[:2], old[2] + temperature * self.rng.exponential()):
                    draft, left = changed, still_left
                    best = (rank, draft) if rank < best[0] else best
        finally:
            if best[0] < offered and best[0][0] == 0:
                self._offer(best[1])

    def _offer(self, draft: Draft) -> None:
        routes = [route[:length] for route, length in zip(draft.routes, draft.lengths, strict=True)]
        self.search.offer(plan_of(self.costing.instance, routes))

    def _rank(self, draft: Draft, left: int) -> tuple[float, int, float]:
        return left, int(np.count_nonzero(draft.lengths)) * self.search.counting_vehicles, float(draft.costs.sum())

    def _set_route(self, draft: Draft, vehicle: int, route: list[int]) -> None:
        """Without the triangle inequality a shorter route can be infeasible. It is then given up altogether."""
        draft.routes[vehicle, : len(route)] = route
        feasible = paid_if_feasible(self.costing.first_stage, draft.routes[vehicle], len(route)) < math.inf
        draft.lengths[vehicle] = len(route) * feasible
        draft.costs[vehicle] = self.costing.route_cost(route) if feasible else 0.0

    def _ruin(self, draft: Draft) -> None:
        """Take out the customers nearest to a random stop, or random ones, or a whole route."""
        routes = [route[:length].tolist() for route, length in zip(draft.routes, draft.lengths, strict=True)]
        count, kind = int(self.rng.integers(1, _MOST_REMOVED + 1)), self.rng.random()
        near = self.nearest[self.rng.integers(1, len(self.nearest))]
        removed = set((near if kind < 0.6 else self.rng.permutation(near))[:count].tolist())
        if kind < 0.15 and (used := [route for route in routes if route]):
            removed.update(self.customer_of[used[self.rng.integers(len(used))]].tolist())
        for vehicle, route in enumerate(routes):
            kept = [node for node in route if self.customer_of[node] not in removed]
            if len(kept) < len(route):
                self._set_route(draft, vehicle, kept)

    def _recreate(self, draft: Draft) -> int:
        """Insert the unserved customers in random order. Returns how many found no room."""
        costing, planned = self.costing, draft.routes[np.arange(draft.routes.shape[1]) < draft.lengths[:, None]]
        left = 0
        for node in self.rng.permutation(np.delete(self.first_stop, self.customer_of[planned])).tolist():
            left += not insert_cheapest(
                costing.first_stage, costing.days, draft, node, self.vehicle_cost, self.trial, costing.scratch
            )
            self.search.checkpoint(10 + len(planned) * costing.days.time.shape[2] / 30)
        return left
