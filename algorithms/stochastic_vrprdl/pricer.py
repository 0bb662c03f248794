"""Pricing with the recourse inside: every column is a real route with its exact expected cost."""

import math
from collections.abc import Iterator

import numpy as np

from ...instances.fields import Flags
from ..engines.branch_and_price.problem import Column, Priced, Prices
from ..vrprdl.insertion import RouteRules
from .completion import Completions, completions, memory_of
from .costing import Costing
from .walk import Finds, Goal, new_trail, walk

COLUMNS_WANTED = 60
NEIGHBOURS, LABELS_PER_NODE = 8, 400  # of the completion bounds: less of either only weakens them
_BATCH, _PATIENCE = 256, 20_000  # finds and prefixes between two returns from the kernel
_PREFIXES_PER_LISTED_ROUTE = 1000
_LOADS_THAT_BIND = 10  # capacity enters the completion bounds if fewer average demands than this fit

Found = tuple[float, Column]  # with its reduced cost


class ScenarioPricer:
    """Effort 0 looks only at routes that keep their windows under mean times. Any higher effort is exact."""

    def __init__(self, costing: Costing) -> None:
        self.costing, self.search = costing, costing.search
        rules, days = costing.rules, costing.days
        self.cautious = rules._replace(
            duration=np.maximum(rules.duration, days.service[:, None] + days.time.mean(axis=2)),
            opens=np.maximum(rules.opens, days.opens.mean(axis=1)),
        )
        self.memory = memory_of(costing.stops, NEIGHBOURS)

    def price(self, prices: Prices, effort: int) -> Priced:
        threshold, best = -prices.tolerance, dict[frozenset[int], Found]()
        patience = 10 * _PATIENCE if effort == 0 else 50 * _PATIENCE
        hunt = _Hunt(self, self.cautious if effort == 0 else self.costing.rules, prices, threshold)
        while not hunt.complete and not (hunt.played > patience and (best or effort == 0)):
            for found in hunt.advance():
                served = self._customers(found[1])
                best[served] = min(found, best.get(served, found))
            if len(best) > COLUMNS_WANTED:
                best = dict(sorted(best.items(), key=lambda item: item[1])[:COLUMNS_WANTED])
                hunt.threshold = max(found[0] for found in best.values())
        ranked = sorted(best.values())
        least = ranked[0][0] if ranked else threshold
        return Priced([column for _, column in ranked], least if effort > 0 and hunt.complete else None)

    def routes_within(self, prices: Prices, gap: float, limit: int) -> list[Column] | None:
        cheapest: dict[frozenset[int], Column] = {}
        hunt = _Hunt(self, self.costing.rules, prices, gap)
        while not hunt.complete:
            for _, column in hunt.advance():
                served = self._customers(column)
                if served not in cheapest or column.cost < cheapest[served].cost:
                    cheapest[served] = column
            if len(cheapest) > limit or hunt.played > limit * _PREFIXES_PER_LISTED_ROUTE:
                return None
        return list(cheapest.values())

    def _customers(self, column: Column) -> frozenset[int]:
        return frozenset(map(self.costing.stops.customer_of.item, column.path))


class _Hunt:
    """One depth-first search, taken a batch at a time. The threshold may be lowered between batches."""

    def __init__(self, pricer: ScenarioPricer, rules: RouteRules, prices: Prices, threshold: float) -> None:
        self.pricer, self.rules, self.threshold, self.played = pricer, rules, threshold, 0
        customers = pricer.costing.stops.customers
        self.goal, self.ways_home = self._bounds(prices, prices.allowed & pricer.costing.stops.arcs)
        self.trail = new_trail(customers, len(prices.subset_penalty))
        self.finds = Finds(np.zeros((_BATCH, customers + 1), np.int64), np.zeros(_BATCH), np.zeros(_BATCH))

    @property
    def complete(self) -> bool:
        return bool(self.trail.position[0] < 0)

    def advance(self) -> Iterator[Found]:
        costing, finds = self.pricer.costing, self.finds
        days = (costing.days, costing.prefix_days or costing.days)
        count, played = walk(
            self.rules, *days, self.goal, self.ways_home, self.trail, finds, costing.scratch, self.threshold, _PATIENCE
        )
        self.played += played
        costing.search.statistics["prefixes"] += played
        costing.search.checkpoint(played * costing.work_per_route + 5 * count)
        for route, cost, reduced_cost in zip(*(values[:count].tolist() for values in finds), strict=True):
            if reduced_cost < self.threshold:
                yield reduced_cost, Column((0, *route[: route.index(0)], 0), cost)

    def _bounds(self, prices: Prices, allowed: Flags) -> tuple[Goal, Completions]:
        costing, weight, rules = self.pricer.costing, float(prices.cost_weight), self.rules
        stops, floors = costing.stops, costing.floors
        floor = np.where(allowed, weight * floors.arc - prices.arc_prize, math.inf)
        # Labels add up times and loads backwards, and so round differently: the second tolerance makes up for that.
        binding = stops.capacity < _LOADS_THAT_BIND * stops.demand[1:].mean()
        relaxed = rules._replace(closes=rules.closes + stops.tolerance, demand=rules.demand * (1 - 1e-12) * binding)
        earliest, alone = np.maximum(stops.earliest, rules.opens), weight * floors.alone
        ways_home = completions(
            relaxed,
            earliest,
            floor + weight * floors.shared,
            alone,
            self.pricer.memory,
            LABELS_PER_NODE,
            costing.search.halt,
        )
        costing.search.checkpoint(10 * int(ways_home.count.sum()))
        promise = floor + np.where(ways_home.count > 0, ways_home.labels["cost"][:, 0], math.inf)
        promise[:, 0] = math.inf
        successors = np.argsort(promise, axis=1, kind="stable")
        promise = np.take_along_axis(promise, successors, axis=1)
        successors[np.isinf(promise)] = 0
        subsets = (np.array(flags.T, np.bool_, order="C") for flags in (prices.subset_members, prices.subset_memory))
        prize, penalties = np.array(prices.arc_prize, order="C"), np.array(prices.subset_penalty, np.float64)
        return Goal(
            weight, prize, floor, alone, successors, promise, self.pricer.memory.own, penalties, *subsets
        ), ways_home
