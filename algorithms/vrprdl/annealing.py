"""Ruin and recreate under simulated annealing. A customer that is put back may get another stop."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...instances.fields import Integers
from ...instances.vrprdl import RoamingInstance
from ...models.stops import Stops
from ...models.vrprdl.nodes import plan_of, routes_of
from ..routing.search import PlanSearch
from .insertion import Draft

_MOST_REMOVED = 12
_HOT, _COLD = 0.3, 0.01  # temperatures, in costs per customer
_ROUNDS_PER_OFFER = 50  # checking a plan is slow beside a round


class Rank(NamedTuple):
    """Less is better. `vehicles` is 0 unless the search counts them."""

    unserved: int
    vehicles: int
    cost: float


class Annealing:
    """`route_cost` is infinite for an infeasible route. `insert` adds a customer to a draft if there is room."""

    def __init__(
        self,
        instance: RoamingInstance,
        stops: Stops,
        search: PlanSearch,
        route_cost: Callable[[Integers], float],
        insert: Callable[[Draft, int], bool],
    ) -> None:
        self.instance, self.search, self.route_cost, self.insert = instance, search, route_cost, insert
        self.rng = np.random.default_rng(search.seed)
        self.customer_of, self.customers = stops.customer_of, stops.customers
        self.fleet = search.fleet(stops.fleet)
        apart = np.minimum.reduceat(stops.distance, np.flatnonzero(np.diff(stops.customer_of)) + 1, axis=1)
        self.nearest = np.argsort(apart, axis=1, kind="stable")  # customers, from each node

    def run(self, rounds: int) -> None:
        """Start from the search's best plan, if it has one."""
        routes = np.zeros((self.fleet, self.customers + 1), np.int64)
        draft = Draft(routes, np.zeros(self.fleet, np.int64), np.zeros(self.fleet))
        for vehicle, route in enumerate(routes_of(self.instance, self.search.plan)):
            self._set_route(draft, vehicle, np.array(route, np.int64))
        rank = best_rank = self._recreate(draft)
        waiting: Draft | None = draft  # the best draft, until it has been offered
        for number in range(rounds if self.customers else 0):
            if number % _ROUNDS_PER_OFFER == 0:
                self._offer(waiting)
                waiting = None
            changed = Draft(draft.routes.copy(), draft.lengths.copy(), draft.costs.copy())
            self._ruin(changed)
            new_rank = self._recreate(changed)
            temperature = _HOT * (_COLD / _HOT) ** (number / rounds) * rank.cost / self.customers
            if new_rank <= rank._replace(cost=rank.cost + temperature * self.rng.exponential()):
                draft, rank = changed, new_rank
            if rank < best_rank:
                waiting, best_rank = draft, rank
        self._offer(waiting)

    def _offer(self, draft: Draft | None) -> None:
        if draft is not None and draft.lengths.sum() == self.customers:
            routes = [route[:length] for route, length in zip(draft.routes, draft.lengths, strict=True)]
            self.search.offer(plan_of(self.instance, routes))

    def _set_route(self, draft: Draft, vehicle: int, route: Integers) -> None:
        """Without the triangle inequality a shorter route can be infeasible. It is then given up altogether."""
        cost = self.route_cost(route)
        draft.routes[vehicle, : len(route)] = route
        draft.lengths[vehicle], draft.costs[vehicle] = (len(route), cost) if cost < math.inf else (0, 0.0)

    def _ruin(self, draft: Draft) -> None:
        """Take out the customers nearest to a random stop, or random ones, and now and then a whole route too."""
        count, kind = self.rng.integers(1, _MOST_REMOVED + 1), self.rng.random()
        near = self.nearest[self.rng.integers(1, len(self.nearest))]
        removed, used = np.zeros(self.customers, np.bool_), np.flatnonzero(draft.lengths)
        removed[(near if kind < 0.7 else self.rng.permutation(near))[:count]] = True
        if kind < 0.15 and len(used):
            vehicle = self.rng.choice(used)
            removed[self.customer_of[draft.routes[vehicle, : draft.lengths[vehicle]]]] = True
        for vehicle in used.tolist():
            route = draft.routes[vehicle, : draft.lengths[vehicle]]
            kept = route[~removed[self.customer_of[route]]]
            if len(kept) < len(route):
                self._set_route(draft, vehicle, kept)

    def _recreate(self, draft: Draft) -> Rank:
        """Insert the unserved customers in random order."""
        used = np.flatnonzero(draft.lengths)
        planned = draft.routes[used][np.arange(self.customers + 1) < draft.lengths[used, None]]
        waiting = self.rng.permutation(np.delete(np.arange(self.customers), self.customer_of[planned]))
        unserved = sum(not self.insert(draft, customer) for customer in waiting.tolist())
        self.search.checkpoint(100)
        vehicles = int(np.count_nonzero(draft.lengths)) * self.search.counting_vehicles
        return Rank(unserved, vehicles, float(draft.costs.sum()))
