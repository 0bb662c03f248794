"""Pricing by labels that carry the recourse, pruned by completion bounds from quicker labellings without the recourse.

With independent demands the labels run backward, since a restocking decision depends on the rest of the route, and
over ng-routes. With scenarios they run forward, and over routes that repeat no customer.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..routing.branch_and_price.problem import MAX_EFFORT, Column, Priced, Prices
from ..routing.branch_and_price.routes import Routes
from ..routing.ng_routes import Neighbourhoods
from .costing import Costing
from .data import coarsened
from .labeller import Labeller, Run, no_bounds
from .labels import BY_DAY, BY_LOAD, EXACT, HEURISTIC, LISTING, NO_RECOURSE, SAME_CUSTOMERS, Rules

_COLUMNS = 60
_STEPS_PER_LISTED = 15


class RecoursePricer:
    def __init__(self, costing: Costing) -> None:
        self.costing, self.data, self.coarse = costing, costing.data, coarsened(costing.data)
        self.labeller, self.backward = Labeller(costing), not costing.data.by_day
        self.state = NO_RECOURSE if costing.search.counting_vehicles else BY_LOAD if self.backward else BY_DAY
        self.neighbourhoods = Neighbourhoods(costing.stops)
        # A cycle through customers that take next to nothing of the limit could go round almost for ever.
        light = 2 * costing.stops.customers * self.labeller.weight[1:] < self.labeller.limit
        self.neighbourhoods.members[:, light | (not self.labeller.limited)] = True
        self.neighbourhoods.tighten([])
        self.tighten, self.admits = self.neighbourhoods.tighten, self.neighbourhoods.admits
        self._bounds: tuple[Floats, float, Floats] | None = None
        self.exact_work = 0.0

    def price(self, prices: Prices, effort: int) -> Priced:
        threshold, everyone = -prices.tolerance, self.neighbourhoods.everyone
        if effort == 0:
            rules, unbounded = Rules(self.state, HEURISTIC, threshold, math.inf), no_bounds(len(everyone))
            run = self.labeller.run(self.coarse, prices, rules, self.backward, everyone, unbounded)
            return Priced(self._best(run, prices), None)
        if effort < MAX_EFFORT:
            return Priced([], None)
        before = self.costing.search.limits.work
        run = self._exact(prices, threshold, math.inf)
        self.exact_work = self.costing.search.limits.work - before
        return Priced(self._best(run, prices), float(run.closed.min(initial=threshold)) if run.complete else None)

    def useful_arcs(self, prices: Prices, gap: float) -> Flags:
        run = self._exact(prices, gap, 10 * self.exact_work + 1e5)
        return run.arcs_below(gap) if run.complete else prices.allowed

    def routes_within(self, prices: Prices, gap: float, limit: int) -> Sequence[Column] | None:
        rules, bounds = Rules(self.state, LISTING, gap, _STEPS_PER_LISTED * float(limit)), self._completion(prices, gap)
        run = self.labeller.run(self.data, prices, rules, self.backward, self.neighbourhoods.everyone, bounds)
        if not run.complete:
            return None
        ends = np.flatnonzero(run.closed < gap)
        costs, served = run.closed_cost[ends], run.labels.visited[ends]
        order = np.lexsort((costs, *served.T))
        cheapest = np.ones(len(order), np.bool_)
        cheapest[1:] = (served[order[1:]] != served[order[:-1]]).any(axis=1)
        kept = order[cheapest]
        return Routes(run.paths(ends[kept]), costs[kept], np.empty(len(kept), np.object_))

    def _exact(self, prices: Prices, threshold: float, most_steps: float) -> Run:
        by_day = self.state == BY_DAY
        rules = Rules(self.state, SAME_CUSTOMERS if by_day else EXACT, threshold, most_steps)
        remembers = self.neighbourhoods.everyone if by_day else self.neighbourhoods.words
        return self.labeller.run(
            self.data, prices, rules, self.backward, remembers, self._completion(prices, threshold)
        )

    def _completion(self, prices: Prices, threshold: float) -> Floats:
        """Completion bounds for the routes below the threshold. They leave out the recourse, which is not negative."""
        if self._bounds and self._bounds[0] is prices.arc_prize and self._bounds[1] == threshold:
            return self._bounds[2]
        rules, remembers = Rules(NO_RECOURSE, EXACT, threshold, math.inf), self.neighbourhoods.words
        bounds = no_bounds(len(remembers))
        if len(prices.subset_penalty):  # a first run without the cuts is quick, and prunes the one with them
            plain = prices._replace(subset_members=prices.subset_members[:0], subset_memory=prices.subset_memory[:0])
            bounds = self.labeller.run(self.data, plain, rules, self.backward, remembers, bounds).completion
        bounds = self.labeller.run(self.data, prices, rules, not self.backward, remembers, bounds).completion
        self._bounds = prices.arc_prize, threshold, bounds
        return bounds

    def _best(self, run: Run, prices: Prices) -> Routes:
        """The run's best routes at their exact costs, where those still leave a negative reduced cost."""
        closed = run.closed
        ends: Integers = np.flatnonzero(closed < 0)
        paths = run.paths(ends[np.argsort(closed[ends], kind="stable")[:_COLUMNS]])
        costs = [self.costing.cost(path[path > 0].tolist()) for path in paths]
        routes = Routes(paths, np.array(costs, np.float64), np.empty(len(costs), np.object_))
        return routes.take(routes.reduced_costs(prices) < -prices.tolerance)
