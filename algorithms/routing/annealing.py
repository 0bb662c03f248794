"""Ruin and recreate under simulated annealing (Schrimpf et al. 2000). It finds plans and proves nothing.

A problem says only what a route costs and where a customer fits best. One that is put back may get another stop.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ...instances.plan import Plan
from .drafts import Draft
from .search import PlanSearch

_MOST_REMOVED = 12
_HOT, _COLD = 0.3, 0.01  # temperatures, in costs per customer
_ROUNDS_PER_OFFER = 50  # checking a plan is slow beside a round


class Rank(NamedTuple):
    """Less is better. `vehicles` is 0 unless the search counts them."""

    unserved: int
    vehicles: int
    cost: float


@dataclass
class Annealing:
    """Routes are nodes without the depot, which is node 0. Unless told otherwise, a plan lists those nodes."""

    search: PlanSearch
    customer_of: Integers  # by node, counted from 0, with −1 for the depot
    apart: Floats  # between nodes; customers that are near each other are taken out together
    vehicles: int
    route_cost: Callable[[Integers], float]  # of a route that is not empty; infinite if it is infeasible
    insert: Callable[[Draft, int], bool]  # adds a customer to the draft if there is room, and counts its work
    plan_of: Callable[[list[list[int]]], Plan] = lambda routes: Plan(routes=routes)
    routes_of: Callable[[Plan], Sequence[Sequence[int]]] = lambda plan: plan.routes

    def __post_init__(self) -> None:
        self.rng, self.customers = np.random.default_rng(self.search.seed), int(self.customer_of.max()) + 1
        to_customers = np.full((self.customers, len(self.apart)), np.inf)
        np.minimum.at(to_customers, self.customer_of[1:], self.apart.T[1:])
        self.nearest = np.argsort(to_customers.T, axis=1, kind="stable")  # from each node

    def improve(self, work: float) -> None:
        """Anneal afresh from the search's best plan, and cool as this much work is spent."""
        limits, began = self.search.limits, self.search.limits.work
        self._anneal(lambda rounds: (limits.work - began) / max(work, 1.0))

    def run(self, rounds: int) -> None:
        """The same for a number of rounds."""
        self._anneal(lambda done: done / rounds if rounds else 1.0)

    def _anneal(self, progress_after: Callable[[int], float]) -> None:
        fleet, plan = self.search.fleet(self.vehicles), self.search.plan
        draft = Draft(np.zeros((fleet, self.customers + 1), np.int64), np.zeros(fleet, np.int64), np.zeros(fleet))
        for vehicle, route in enumerate(filter(None, self.routes_of(plan) if plan else ())):
            self._set_route(draft, vehicle, np.array(route, np.int64))
        rank = best_rank = self._recreate(draft)
        waiting: Draft | None = draft  # the best draft, until it has been offered
        rounds = 0
        while self.customers and (progress := progress_after(rounds)) < 1:
            if rounds % _ROUNDS_PER_OFFER == 0:
                self._offer(waiting)
                waiting = None
            changed = Draft(draft.routes.copy(), draft.lengths.copy(), draft.costs.copy())
            self._ruin(changed)
            new_rank, rounds = self._recreate(changed), rounds + 1
            temperature = _HOT * (_COLD / _HOT) ** progress * rank.cost / self.customers
            if new_rank <= rank._replace(cost=rank.cost + temperature * self.rng.exponential()):
                draft, rank = changed, new_rank
            if rank < best_rank:
                waiting, best_rank = draft, rank
        self._offer(waiting)

    def _offer(self, draft: Draft | None) -> None:
        if draft is not None and draft.lengths.sum() == self.customers:
            routes = [route[:length].tolist() for route, length in zip(draft.routes, draft.lengths, strict=True)]
            self.search.offer(self.plan_of([route for route in routes if route]))

    def _set_route(self, draft: Draft, vehicle: int, route: Integers) -> None:
        """Without the triangle inequality a shorter route can be infeasible. It is then given up altogether."""
        cost = self.route_cost(route) if len(route) else 0.0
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
