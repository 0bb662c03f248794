"""Prices routes by bidirectional labelling over ng-routes.

An ng-route may come back to a customer, but only after passing a node that is not its neighbour. These routes
include all real ones, so their least reduced cost is a valid bound, and far fewer labels need to be kept.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ...models.stops import Stops
from ..engines.blocks import BLOCK
from ..engines.side_jobs import side_by_side
from .branch_and_price.problem import MAX_EFFORT, Column, Priced, Prices
from .branch_and_price.routes import Routes
from .data import data_of
from .joining import join, new_joins, paths_of
from .labeller import Labeller
from .labelling import COST_ONLY, EXACT, RESOURCES, SAME_CUSTOMERS, Rules
from .main_resource import with_tightest_as_time
from .ng_routes import Neighbourhoods
from .search import PlanSearch

_NO_LIMIT = 2**62
_WORTH_A_THREAD = 500_000  # steps
_SHORT_LIST = 10_000  # routes
# By effort: the dominance rule, how many of each node's cheapest arcs are searched, and the steps that the last exact
# search must have taken for this one to be worth trying first.
_HEURISTICS = ((COST_ONLY, 12, 0), (RESOURCES, 15, 1_000_000), (EXACT, 7, 10_000_000))


def cheapest_arcs(costs: Floats, allowed: Flags, most: int) -> Flags:
    """About so many of each node's allowed arcs, and those of the depot."""
    if most >= len(allowed) - 1:
        return allowed
    costs = np.where(allowed, costs, math.inf)
    kept = costs <= np.partition(costs, most, axis=1)[:, most, None]
    kept |= costs <= np.partition(costs, most // 3, axis=0)[most // 3]
    kept[0], kept[:, 0] = True, True
    useful: Flags = kept & allowed
    return useful


def cheapest_of_each_set(served: Integers, costs: Floats) -> Integers:
    """The rows of the routes to keep, one for each set of customers."""
    order = np.lexsort((costs, *served.T))
    cheapest = np.ones(len(order), np.bool_)
    cheapest[1:] = (served[order[1:]] != served[order[:-1]]).any(axis=1)
    return order[cheapest]


class LabellingPricer:
    """A route costs its distance."""

    def __init__(self, stops: Stops, search: PlanSearch) -> None:
        self.data = data_of(with_tightest_as_time(stops))
        route_length = stops.customers / max(1, search.best[1].vehicles) if search.best else 0.0
        self.search, self.neighbourhoods = search, Neighbourhoods(stops, route_length)
        self.tighten, self.admits = self.neighbourhoods.tighten, self.neighbourhoods.admits
        self.forward, self.backward = Labeller(self.data, search, False), Labeller(self.data, search, True)
        self.halfway = self.data.horizon / 2
        self.columns = max(40, min(150, 2 * stops.customers))
        self.loads_bind = stops.pickups is not None  # until they are seen to, exact searches relax the capacity
        self.exact_steps = 1000 * stops.nodes**2  # a first guess
        self._bounded_for: Floats | None = None

    def price(self, prices: Prices, effort: int) -> Priced:
        if effort < MAX_EFFORT:
            dominance, arcs, worthwhile_from = _HEURISTICS[effort]
            if self.exact_steps < worthwhile_from:
                return Priced([], None)
            allowed = cheapest_arcs(self._arc_costs(prices), prices.allowed, arcs)
            return Priced(self._search(prices, allowed, dominance, True)[0], None)
        routes, least = self._search(prices, prices.allowed, EXACT, self.loads_bind)
        self.exact_steps = self.forward.steps + self.backward.steps
        self._balance()
        if not self.loads_bind and len(routes):
            fitting = self._within_capacity(routes)
            if fitting.mean() < 0.3:
                self.loads_bind = True
                return self.price(prices, MAX_EFFORT)
            routes = routes.take(fitting)
        return Priced(routes, least)

    def _arc_costs(self, prices: Prices) -> Floats:
        return prices.cost_weight * self.data.distance - prices.arc_prize

    def _set_prices(self, prices: Prices, allowed: Flags, elementary: bool = False) -> None:
        self._bounded_for, costs = None, self._arc_costs(prices)
        for side in (self.forward, self.backward):
            side.set_prices(
                prices, costs, allowed, self.neighbourhoods.everyone if elementary else self.neighbourhoods.words
            )

    def _rules(self, dominance: int, loads: bool, until: float = math.inf) -> Rules:
        return Rules(dominance, loads, False, until, math.inf, 0.0, _NO_LIMIT, _NO_LIMIT)

    @property
    def _backward_until(self) -> float:
        return self.data.horizon - self.halfway + 2 * self.data.tolerance

    def _search(self, prices: Prices, allowed: Flags, dominance: int, loads: bool) -> tuple[Routes, float]:
        # Where dominance ignores the memory, a full one costs nothing and yields real routes.
        self._set_prices(prices, allowed, elementary=dominance != EXACT)
        forward = partial(self.forward.grow, self._rules(dominance, loads, self.halfway), self.backward.labels)
        backward = partial(self.backward.grow, self._rules(dominance, loads, self._backward_until), self.forward.labels)
        if self.search.limits.threads > 1 and dominance != COST_ONLY and self.exact_steps > _WORTH_A_THREAD:
            side_by_side(self.search, forward, backward)
        else:
            forward()
            backward()
        joins = new_joins(self.columns)
        join(self.forward.direction, self.backward.labels, self.halfway, -prices.tolerance, joins, self.search.halt)
        self.search.checkpoint(150 + self.forward.kept / 4)
        found = int(joins.heap.size[0])
        paths = paths_of(self.forward.labels, self.backward.labels, joins.ends[:found])
        return Routes.along(paths, self.data.distance), float(joins.cost[:found].min(initial=-prices.tolerance))

    def _balance(self) -> None:
        """Move the halfway time so that both directions have about the same work."""
        ratio = (self.forward.steps + 1000) / (self.backward.steps + 1000)
        shift = float(np.clip(-0.02 * math.log(ratio), -0.05, 0.05)) * self.data.horizon
        self.halfway = min(max(self.halfway + shift, 0.0), self.data.horizon)

    def _within_capacity(self, routes: Routes) -> Flags:
        data, nodes = self.data, np.maximum(routes.paths, 0)
        budgets = data.surge_budget[np.minimum((nodes > 0).sum(axis=1), data.most_stops)]
        surges = -np.sort(-data.surge[nodes], axis=1) * (np.arange(nodes.shape[1]) < budgets[:, None])
        fitting: Flags = data.demand[nodes].sum(axis=1) + surges.sum(axis=1) <= data.capacity + data.tolerance
        return fitting

    def useful_arcs(self, prices: Prices, gap: float) -> Flags:
        """Label the whole horizon in both directions, keeping only labels that can be completed within the gap."""
        self._set_prices(prices, prices.allowed)
        rules = self._rules(EXACT, self.loads_bind)._replace(gap=gap)
        self.backward.grow(rules._replace(until=self._backward_until), self.forward.labels)
        rules = rules._replace(step_limit=30 * self.exact_steps + 3_000_000)
        if not self.forward.grow(rules._replace(bounded_after=self.halfway), self.backward.labels):
            return prices.allowed
        if not self.backward.grow(rules._replace(bounded_after=-1.0), self.forward.labels):
            return prices.allowed
        self._bounded_for = prices.arc_prize
        useful = self.backward.used_arcs.T.copy()
        useful[0] = True  # a backward label is never extended to the depot
        return useful

    def _list(self, gap: float, limit: int) -> bool:
        rules = Rules(SAME_CUSTOMERS, True, False, math.inf, -1.0, gap, 1500 * limit, 3 * limit)
        return self.forward.grow(rules, self.backward.labels)

    def _worth_listing(self, gap: float, limit: int) -> bool:
        """A list that fails is dear. Labels grow about as a power of the gap, so two narrow gaps foretell the rest."""
        if limit <= _SHORT_LIST:
            return True
        if not self._list(0.36 * gap, limit // 30):
            return False
        narrow = self.forward.kept + 100
        return self._list(0.6 * gap, limit // 6) and self.forward.kept**2 / narrow < 2 * limit

    def routes_within(self, prices: Prices, gap: float, limit: int) -> Sequence[Column] | None:
        """Label forward again without repeating customers. The backward labels of `useful_arcs` bound the rest."""
        if self._bounded_for is not prices.arc_prize:
            return None
        forward, everyone = self.forward, self.neighbourhoods.everyone
        forward.set_prices(prices, self._arc_costs(prices), prices.allowed, everyone)
        if not self._worth_listing(gap, limit) or not self._list(gap, limit):
            return None
        homeward = prices.allowed.copy()
        homeward[:, 1:] = False
        forward.set_prices(prices, self._arc_costs(prices), homeward, everyone)
        joins = new_joins(forward.kept + 1)
        join(forward.direction, self.backward.labels, math.inf, gap, joins, self.search.halt)
        self.search.checkpoint(200 + forward.kept / 2)
        ends = joins.ends[: joins.heap.size[0]]
        served = forward.labels.memory[:, ends[:, 0]].T
        costs = forward.labels.distance[ends[:, 0]] + self.data.distance[forward.labels.node_of[ends[:, 0] // BLOCK], 0]
        ends = ends[cheapest_of_each_set(served, costs)]
        return Routes.along(paths_of(forward.labels, self.backward.labels, ends), self.data.distance)
