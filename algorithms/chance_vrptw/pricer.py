"""Pricing: label the relaxation backwards for bounds, then search real routes forwards within them."""

import numpy as np

from ...instances.fields import Flags
from ..routing.branch_and_price.problem import Column, Priced, Prices
from ..routing.search import PlanSearch
from .bounds import Bounds
from .data import Data
from .depth_first import new_stack, search_routes
from .duals import duals_of
from .relaxation import Relaxation
from .route_pool import RoutePool, contents, new_pool

_COLUMNS = 2_000  # room for the routes of one pricing round
_QUICK, _PATIENT = 200, 2_000  # steps for each first customer, where a complete search is not needed
_STEPS_PER_LISTED_ROUTE = 100
_CHEAPEST_ARCS = 6
_ENDLESS = 2**62


class ChancePricer:
    """Efforts 0 and 1 follow rough labels a short way, 0 over the cheapest arcs only. Higher efforts are exact."""

    def __init__(self, data: Data, relaxation: Relaxation, search: PlanSearch) -> None:
        self.data, self.relaxation, self.search = data, relaxation, search
        self.bounds = Bounds(data, relaxation, search)

    def price(self, prices: Prices, effort: int) -> Priced:
        rough = effort < 2
        if effort == 0:
            prices = prices._replace(allowed=self._cheapest_arcs(prices))
        duals, pool = duals_of(prices, self.relaxation), new_pool(len(self.data.nodes), _COLUMNS)
        guide = self.bounds.rough(duals) if rough else self.bounds.below(duals, -prices.tolerance)[0]
        stack = new_stack(self.data, guide.duals)
        least, patience = -prices.tolerance, _QUICK if rough else _PATIENT
        unfinished = np.flatnonzero(np.isfinite(guide.duals.arc_cost[0])).tolist()
        # Taking turns with growing patience keeps a first customer with no good route from holding up the rest.
        while unfinished and not pool.size[0]:
            firsts, unfinished = unfinished, []
            for first in firsts:
                arguments = (first, -prices.tolerance, True, patience, self.search.halt)
                complete, steps, best = search_routes(self.data, guide, stack, pool, *arguments)
                self._count(steps)
                least = min(least, best)
                if not complete:
                    unfinished.append(first)
            if rough:
                return Priced(_columns(pool), None)
            patience = min(8 * patience, _ENDLESS)
        return Priced(_columns(pool), None if unfinished else least)

    def useful_arcs(self, prices: Prices, gap: float) -> Flags:
        return prices.allowed & self.bounds.below(duals_of(prices, self.relaxation), gap)[1]

    def routes_within(self, prices: Prices, gap: float, limit: int) -> list[Column] | None:
        guide, _ = self.bounds.below(duals_of(prices, self.relaxation), gap)
        pool = new_pool(len(self.data.nodes), limit)
        stack, patience = new_stack(self.data, guide.duals), limit * _STEPS_PER_LISTED_ROUTE
        for first in np.flatnonzero(np.isfinite(guide.duals.arc_cost[0])).tolist():
            complete, steps, _ = search_routes(
                self.data, guide, stack, pool, first, float(gap), False, patience, self.search.halt
            )
            self._count(steps)
            patience -= steps
            if not complete:
                return None
        return _columns(pool)

    def _cheapest_arcs(self, prices: Prices) -> Flags:
        """The arcs at the depot, and the few into and out of each customer that cost least with their forced waits."""
        relaxation, allowed = self.relaxation, prices.allowed & self.relaxation.allowed
        wait = np.maximum(relaxation.opens - relaxation.steps - self.data.nodes["closes"][:, None], 0.0)
        cost = relaxation.costs + relaxation.time_cost * (relaxation.steps + wait)
        cost = np.where(allowed, prices.cost_weight * cost - prices.arc_prize, np.inf)
        ranks = [cost.argsort(axis, kind="stable").argsort(axis) for axis in (0, 1)]
        cheapest = np.minimum(*ranks) < _CHEAPEST_ARCS
        cheapest[0] = cheapest[:, 0] = True
        return np.asarray(allowed & cheapest)

    def _count(self, steps: int) -> None:
        self.search.statistics["route tests"] += steps
        self.search.checkpoint(10 + steps * self.data.effort)


def _columns(pool: RoutePool) -> list[Column]:
    return [Column((0, *route, 0), cost) for route, cost in contents(pool).items()]
