"""Pricing: label the relaxation backwards for bounds, then search real routes forwards within them."""

import math

import numpy as np

from ...instances.fields import Flags
from ..engines.branch_and_price.problem import Column, Priced, Prices
from ..engines.search import Search
from .completion import LABEL, Detail, blind_completions, label_backwards, no_completions
from .data import RouteData
from .descent import Guide, descend, empty_stack
from .duals import duals_of
from .relaxation import Relaxation
from .route_pool import RoutePool, contents, empty_pool

NEIGHBOURS = 8
LABELS_PER_NODE = 8_000
LABELS_MADE = 1_000_000
_COLUMNS = 2_000  # room for the finds of one pricing round
_QUICK, _PATIENT = 200, 2_000  # steps for each first customer, where a complete search is not needed
_STEPS_PER_LISTED_ROUTE = 100
_CHEAPEST_ARCS = 6
_ENDLESS = 2**62


class ChancePricer:
    """Efforts 0 and 1 follow rough labels a short way, 0 over the cheapest arcs only. Higher efforts are exact."""

    def __init__(self, data: RouteData, relaxation: Relaxation, search: Search) -> None:
        self.data, self.relaxation, self.search = data, relaxation, search
        self.completions = no_completions(len(data.nodes), LABELS_PER_NODE)
        self.made = np.zeros(LABELS_MADE, dtype=LABEL)
        self.details = [_detail(data, relaxation, NEIGHBOURS), _detail(data, relaxation, 1)._replace(cuts=0)]

    def price(self, prices: Prices, effort: int) -> Priced:
        rough = effort < 2
        if effort == 0:
            prices = prices._replace(allowed=self._cheapest_arcs(prices))
        guide, pool = self._guide(prices, rough), empty_pool(len(self.data.nodes), _COLUMNS)
        stack = empty_stack(self.data, guide.duals)
        least, patience = -prices.tolerance, _QUICK if rough else _PATIENT
        unfinished = np.flatnonzero(np.isfinite(guide.duals.floor[0])).tolist()
        # Taking turns with growing patience keeps one barren first customer from holding up the others.
        while unfinished and not pool.size[0]:
            firsts, unfinished = unfinished, []
            for first in firsts:
                arguments = (first, -prices.tolerance, True, patience, self.search.halt)
                complete, steps, best = descend(self.data, guide, stack, pool, *arguments)
                self._count(steps)
                least = min(least, best)
                if not complete:
                    unfinished.append(first)
            if rough:
                return Priced(_columns(pool), None)
            patience = min(8 * patience, _ENDLESS)
        return Priced(_columns(pool), None if unfinished else least)

    def routes_within(self, prices: Prices, gap: float, limit: int) -> list[Column] | None:
        guide, pool = self._guide(prices, rough=False), empty_pool(len(self.data.nodes), limit)
        stack, patience = empty_stack(self.data, guide.duals), limit * _STEPS_PER_LISTED_ROUTE
        for first in np.flatnonzero(np.isfinite(guide.duals.floor[0])).tolist():
            complete, steps, _ = descend(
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
        self.search.checkpoint(10 + steps)

    def _guide(self, prices: Prices, rough: bool) -> Guide:
        """Bounds in the most detail that there is room for."""
        relaxation, duals = self.relaxation, duals_of(prices, self.relaxation)
        for detail in self.details:
            detail = detail._replace(rough=rough)
            work = label_backwards(relaxation, duals, detail, self.completions, self.made, self.search.halt)
            self.search.statistics["labels"] += int(self.completions.count.sum())
            self.search.checkpoint(abs(work) / 500)
            if work > 0:
                return Guide(relaxation, duals, detail, self.completions)
        return Guide(relaxation, duals, self.details[-1], blind_completions(relaxation, duals))


def _columns(pool: RoutePool) -> list[Column]:
    return [Column((0, *route, 0), cost) for route, cost in contents(pool).items()]


def _detail(data: RouteData, relaxation: Relaxation, size: int) -> Detail:
    """Each customer remembers those with which it forms the quickest cycles."""
    nodes, steps, allowed = len(data.nodes), relaxation.steps, relaxation.allowed
    cycle = steps + steps.T + np.where(allowed & allowed.T, 0.0, 2 * np.abs(steps).max())
    np.fill_diagonal(cycle, math.inf)
    neighbours = 1 + np.argsort(cycle[:, 1:], axis=1, kind="stable")[:, : max(0, min(size, nodes - 2))]
    bit = np.zeros((nodes, nodes), dtype=np.int64)
    np.put_along_axis(bit, neighbours, 1 << np.arange(neighbours.shape[1]), axis=1)

    # Loads multiply the labels, so they are kept only if capacity ends a typical route before time does.
    demand, entering = np.array(data.nodes["demand"]), np.where(allowed, steps, math.inf)[:, 1:].min(axis=0)
    entering = entering[np.isfinite(entering)]
    day = relaxation.latest[1:][allowed[1:] & (np.arange(nodes) == 0)].max(initial=0.0)
    day = min(day, relaxation.latest[:, 1:][allowed[:, 1:]].max(initial=0.0))
    typical_stops = day / entering.mean() if len(entering) and entering.mean() > 0 else math.inf
    if demand.sum() * min(1.0, typical_stops / nodes) <= 1.1 * data.capacity:
        demand[:] = 0.0
    time_ends_cycles = day < 4 * nodes * entering.min(initial=math.inf)
    load_ends_cycles = data.capacity < 4 * nodes * demand[1:].min(initial=math.inf)
    # Labels add up loads backwards, and so round differently.
    capacity = data.capacity * (1 + 1e-12)
    stop_weight = 0 if time_ends_cycles or load_ends_cycles else 1
    return Detail(np.ascontiguousarray(neighbours), bit, demand, capacity, stop_weight, cuts=-1, rough=False)
