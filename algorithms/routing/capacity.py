"""Rounded capacity cuts: as many vehicles must enter a set of customers as its worst-case demand needs."""

import math
from collections.abc import Iterator

import numpy as np

from ...instances.fields import Flags, Floats
from ...models.stops import Stops
from ..engines.kernel import kernel
from .branch_and_price.problem import ArcCut

_LEAST_VIOLATION = 0.02


class Capacity:
    """Works on customers, so that one with several nodes counts once, and with its least demand."""

    def __init__(self, stops: Stops) -> None:
        self.customer_of, self.capacity = stops.customer_of, stops.capacity + 2 * stops.tolerance
        self.demand, self.surge = np.full(stops.customers, np.inf), np.zeros(stops.customers)
        np.minimum.at(self.demand, stops.customer_of[1:], stops.demand[1:])
        self.budget = np.zeros(stops.customers + 1, np.int64)
        if stops.surges:
            self.surge, self.budget = np.full(stops.customers, np.inf), stops.surges.budget
            np.minimum.at(self.surge, stops.customer_of[1:], stops.surges.deviation[1:])
        sizes = np.arange(1, stops.customers + 1)
        self.least_share = float((self.budget[1:] / sizes).min(initial=1.0))
        self.sure_surges = int((self.budget[1:] >= sizes).cumprod().sum())
        self.belongs = np.eye(stops.customers + 1)[stops.customer_of + 1]

    def least_load(self, members: Flags) -> float:
        """A lower bound on the worst-case loads of the routes that serve these customers, however they are split.

        Together the routes must allow for at least the least share of all surges, and also for the few largest: a
        route that holds some of those has a budget for them all.
        """
        return self._loads(members)[0]

    def vehicles_for(self, members: Flags) -> int:
        """A lower bound on the routes that serve these customers. One route alone has the budget of the whole set."""
        split, alone = self._loads(members)
        return max(math.ceil(split / self.capacity - 1e-9), 2 if alone > self.capacity else 1)

    def _loads(self, members: Flags) -> tuple[float, float]:
        demand, surges = float(self.demand[members].sum()), -np.sort(-self.surge[members])
        shared = max(self.least_share * float(surges.sum()), float(surges[: self.sure_surges].sum()))
        return demand + shared, demand + float(surges[: self.budget[len(surges)]].sum())

    def violated_sets(self, flows: Floats, most: int) -> list[tuple[Flags, int]]:
        """Sets of nodes that too little flow enters, each with the vehicles that it needs."""
        links = self.belongs.T @ flows @ self.belongs
        entering, between = links.sum(axis=0)[1:], (links + links.T)[1:, 1:].copy()
        # Sets are sought with a generous share of the surges, and then held to the true bound.
        weights = (self.demand + min(1.0, 1.5 * self.least_share) * self.surge) / self.capacity
        found: dict[bytes, Flags] = {}
        for estimate in (weights, self.demand / self.capacity)[: 1 + bool(self.surge.any())]:
            sets = np.zeros((2 * len(between), len(between)), np.bool_)
            _grow_sets(between, entering, estimate, sets)
            found |= {members.tobytes(): members for members in sets[sets.any(axis=1)]}
        found[b"everyone"] = np.ones(len(between), np.bool_)
        violated = []
        for members in found.values():
            needed = self.vehicles_for(members)
            shortage = needed - entering[members].sum() + (members @ between @ members) / 2
            if shortage > _LEAST_VIOLATION:
                violated.append(
                    (shortage / math.sqrt(members.sum()), np.append(members, False)[self.customer_of], needed)
                )
        return [cut[1:] for cut in sorted(violated, key=lambda cut: -cut[0])[:most]]

    def arc_cuts(self, flows: Floats) -> Iterator[ArcCut]:
        for inside, needed in self.violated_sets(flows, most=12):
            yield ArcCut(~inside[:, None] & inside, needed)


@kernel
def _grow_sets(between: Floats, entering: Floats, weights: Floats, sets: Flags) -> None:
    """From each customer, keep adding the one most tightly linked. Note the first and the most violated set."""
    customers = len(between)
    for seed in range(customers):
        inside, link = np.zeros(customers, np.bool_), np.zeros(customers)
        inflow, load, worst, newest, first = 0.0, 0.0, _LEAST_VIOLATION, seed, True
        while newest >= 0:
            inside[newest] = True
            inflow += entering[newest] - link[newest]
            load += weights[newest]
            shortage = max(1.0, math.ceil(load - 1e-9)) - inflow
            if shortage > worst:
                worst = shortage + 1e-6
                for customer in range(customers):
                    sets[2 * seed + first, customer] = inside[customer]
                first = False
            added, newest, strongest = newest, -1, 0.0
            for customer in range(customers):
                link[customer] += between[added, customer]
                if not inside[customer] and link[customer] > 1e-6 and link[customer] + weights[customer] > strongest:
                    newest, strongest = customer, link[customer] + weights[customer]
