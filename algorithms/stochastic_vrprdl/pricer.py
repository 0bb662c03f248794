"""Pricing with the recourse inside: every column is a real route with its exact expected cost."""

import math

import numpy as np

from ..routing.branch_and_price.problem import Column, Priced, Prices
from ..vrprdl.data import RouteRules
from .completion import completions, memory_of
from .costing import Costing
from .depth_first import search_routes
from .search_state import Pricing, new_batch, new_stack

COLUMNS_WANTED = 60
NEIGHBOURS, LABELS_PER_NODE = 8, 400  # of the completion bounds: less of either only weakens them
_ROUTES_AT_ONCE, _PREFIXES_AT_ONCE = 128, 10_000
_QUICK_PREFIXES, _PATIENT_PREFIXES = 200_000, 1_000_000  # caps: at effort 0, and once an exact search has a column
_PREFIXES_PER_LISTED_ROUTE, _PREFIXES_PER_FOUND = 100, 30  # listing's budget, and the cost of each route found
_LOADS_THAT_BIND = 10  # capacity enters the completion bounds if fewer average demands than this fit

Found = tuple[float, Column]  # with its reduced cost


class ScenarioPricer:
    """Effort 0 looks only at routes that keep their windows under mean times. Any higher effort is exact."""

    def __init__(self, costing: Costing) -> None:
        self.costing, self.memory = costing, memory_of(costing.stops, NEIGHBOURS)
        rules, days = costing.rules, costing.days
        self.cautious = rules._replace(
            duration=np.maximum(rules.duration, days.service[:, None] + days.time.mean(axis=2)),
            opens=np.maximum(rules.opens, days.opens.mean(axis=1)),
        )

    def price(self, prices: Prices, effort: int) -> Priced:
        quick = min(_QUICK_PREFIXES, 2**self.costing.stops.customers)  # no more than there are sets of customers
        rules, patience = (self.costing.rules, _PATIENT_PREFIXES) if effort else (self.cautious, quick)
        depth_first = _DepthFirstSearch(self.costing, rules, self._pricing(rules, prices, -prices.tolerance))
        best: dict[frozenset[int], Found] = {}
        while not depth_first.complete and not (depth_first.played > patience and (best or effort == 0)):
            for found in depth_first.advance(min(patience, _PREFIXES_AT_ONCE)):
                served = self._customers(found[1])
                best[served] = min(found, best.get(served, found))
            if len(best) > COLUMNS_WANTED:
                # From here on only better routes matter, so the best of all is still found.
                best = dict(sorted(best.items(), key=lambda item: item[1])[:COLUMNS_WANTED])
                depth_first.pricing = depth_first.pricing._replace(threshold=max(best.values())[0])
        ranked = sorted(best.values())
        least = ranked[0][0] if ranked else -prices.tolerance
        return Priced([column for _, column in ranked], least if effort > 0 and depth_first.complete else None)

    def routes_within(self, prices: Prices, gap: float, limit: int) -> list[Column] | None:
        depth_first = _DepthFirstSearch(
            self.costing, self.costing.rules, self._pricing(self.costing.rules, prices, gap)
        )
        cheapest: dict[frozenset[int], Column] = {}
        while not depth_first.complete:
            for _, column in depth_first.advance():
                served = self._customers(column)
                if served not in cheapest or column.cost < cheapest[served].cost:
                    cheapest[served] = column
            if (
                len(cheapest) > limit
                or depth_first.played + _PREFIXES_PER_FOUND * depth_first.found > limit * _PREFIXES_PER_LISTED_ROUTE
            ):
                return None
        return list(cheapest.values())

    def _customers(self, column: Column) -> frozenset[int]:
        return frozenset(map(self.costing.stops.customer_of.item, column.path))

    def _pricing(self, rules: RouteRules, prices: Prices, threshold: float) -> Pricing:
        stops, bounds, search = self.costing.stops, self.costing.bounds, self.costing.search
        weight = float(prices.cost_weight)
        arc_cost = np.where(prices.allowed & stops.arcs, weight * bounds.arc - prices.arc_prize, math.inf)
        # Labels add up times and loads backwards, and so round differently. A little more room makes up for that.
        binding = stops.capacity < _LOADS_THAT_BIND * stops.demand[1:].mean()
        relaxed = rules._replace(closes=rules.closes + stops.tolerance, demand=rules.demand * (1 - 1e-12) * binding)
        earliest = np.maximum(stops.earliest, rules.opens)
        alone, with_conflicts = weight * bounds.alone, arc_cost + weight * bounds.shared
        backward = completions(relaxed, earliest, with_conflicts, alone, self.memory, LABELS_PER_NODE, search.halt)
        search.checkpoint(5 * int(backward.sizes.sum()))
        successor_bounds = arc_cost + np.where(backward.sizes > 0, backward.labels["cost"][:, 0], math.inf)
        successor_bounds[:, 0] = math.inf
        successors = np.argsort(successor_bounds, axis=1, kind="stable")
        return Pricing(
            threshold=float(threshold),
            weight=weight,
            prize=np.array(prices.arc_prize, np.float64, order="C"),
            arc_cost=arc_cost,
            alone=alone,
            backward=backward,
            successors=successors,
            successor_bounds=np.take_along_axis(successor_bounds, successors, axis=1),
            own_bit=self.memory.own,
            subset_penalty=np.array(prices.subset_penalty, np.float64),
            subset_members=np.array(prices.subset_members.T, np.bool_, order="C"),
            subset_memory=np.array(prices.subset_memory.T, np.bool_, order="C"),
        )


class _DepthFirstSearch:
    """One depth-first search, taken a batch at a time. The threshold may be lowered between batches."""

    def __init__(self, costing: Costing, rules: RouteRules, pricing: Pricing) -> None:
        self.costing, self.rules, self.pricing = costing, rules, pricing
        self.stack = new_stack(costing.stops.customers, costing.instance.scenario_count, len(pricing.subset_penalty))
        self.batch = new_batch(costing.stops.customers, _ROUTES_AT_ONCE)
        self.played = self.found = 0

    @property
    def complete(self) -> bool:
        return bool(self.stack.depth[0] < 0)

    def advance(self, most: int = _PREFIXES_AT_ONCE) -> list[Found]:
        costing = self.costing
        days, prefix_days = costing.days, costing.prefix_days or costing.days
        found, played = search_routes(
            self.rules, days, prefix_days, self.pricing, self.stack, self.batch, costing.space, most
        )
        self.played, self.found = self.played + played, self.found + found
        costing.search.statistics["prefixes"] += played
        costing.search.checkpoint(played * costing.work_per_route / 2 + 5 * found)
        rows = zip(*(values[:found].tolist() for values in self.batch), strict=True)
        return [
            (reduced_cost, Column((0, *route[: route.index(0)], 0), cost))
            for route, cost, reduced_cost in rows
            if reduced_cost < self.pricing.threshold
        ]
