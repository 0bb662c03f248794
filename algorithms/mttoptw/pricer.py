"""Prices whole vehicle days: every trip of one vehicle, from the time at which its fleet is available.

A day costs minus its reward or, for the second goal, its duration. Whether it reloads between two customers is the
pricer's own choice, so the master's arcs join customers only.
"""

from collections.abc import Sequence

import numpy as np

from ...instances.fields import Flags, Floats
from ...models.mttoptw.graph import Graph
from ..engines.branch_and_price.problem import Column, Priced, Prices
from ..engines.search import Search
from .labels import BY_RESOURCES, BY_TIME, SAME_CUSTOMERS
from .routes import drive
from .sweeps import Found, Outcome, Sweeps, Workspace

STEPS_PER_LISTED_ROUTE = 2000


class DayPricer:
    def __init__(self, graph: Graph, search: Search, by_duration: bool = False) -> None:
        self.graph, self.by_duration = graph, by_duration
        self.space = Workspace(graph, search)
        self._numbers, self._rewards = graph.numbers.tolist(), graph.reward.tolist()

    def column(self, depot: int, nodes: Sequence[int]) -> Column:
        cost = -sum(self._rewards[node] for node in nodes)
        if self.by_duration:
            cost = drive(self.space.forwards, np.array(nodes), len(nodes), self.graph.opens[depot])[1]
        path = (depot, *(node for node in nodes if node), depot)
        return Column(path, cost, tuple(self._numbers[node] for node in nodes))

    def price(self, prices: Prices, effort: int) -> Priced:
        days: list[Found] = []
        leasts = []
        for sweeps in self.sweeps(prices, -prices.tolerance):
            if effort < 2:
                outcome = sweeps.run(False, self.space.everybody, self.space.no_bounds, (BY_TIME, BY_RESOURCES)[effort])
            else:
                # A sweep whose cheapest day has a cycle forbids it, so sooner or later one is conclusive.
                outcome = next(
                    each for each in sweeps.ever_tighter() if each.days or each.least is None or not each.cyclic
                )
            days += outcome.days
            leasts.append(outcome.least)
        proven = [least for least in leasts if least is not None]
        return Priced([self.column(*day) for day in days], min(proven) if len(proven) == len(leasts) else None)

    def useful_arcs(self, prices: Prices, gap: float) -> Flags:
        """A label that survives the completion bound on an arc marks it. The arcs home stay, alike for all fleets."""
        useful = np.zeros_like(prices.allowed)
        useful[:, self.graph.depots] = True
        for sweeps in self.sweeps(prices, gap):
            outcome = sweeps.run(False, self.space.fine, self._bounds(sweeps.first_bounds()))
            if outcome.least is None:
                return prices.allowed
            useful |= outcome.findings.used
        return useful & prices.allowed

    def routes_within(self, prices: Prices, gap: float, limit: int) -> list[Column] | None:
        cheapest: dict[tuple[int, frozenset[int]], Column] = {}
        for group in self.sweeps(prices, gap):
            completion = self._bounds(group.first_bounds())
            for depot in group.depots:
                sweeps = Sweeps(self.space, prices, group.cost, group.time_cost, [depot], gap, limit + 1)
                sweeps.steps = STEPS_PER_LISTED_ROUTE * limit
                outcome = sweeps.run(False, self.space.everybody, completion, SAME_CUSTOMERS)
                if outcome.least is None or len(cheapest) + len(outcome.days) > limit:
                    return None
                for column in (self.column(*day) for day in outcome.days):
                    key = depot, frozenset(column.path)
                    if key not in cheapest or column.cost < cheapest[key].cost:
                        cheapest[key] = column
        return list(cheapest.values())

    def _bounds(self, outcome: Outcome) -> Floats:
        return self.space.no_bounds if outcome.least is None else outcome.completion

    def sweeps(self, prices: Prices, threshold: float) -> list[Sweeps]:
        """Fleets share a sweep if their arcs home are alike, as a label's future then does not depend on its fleet."""
        cost = -prices.arc_prize - (0.0 if self.by_duration else prices.cost_weight * self.graph.reward)
        groups: dict[bytes, list[int]] = {}
        for depot in self.graph.depots:
            way_home = np.where(prices.allowed[:, depot] & self.space.direct[:, 0], cost[:, depot] + 0.0, np.inf)
            groups.setdefault(way_home.tobytes(), []).append(depot)
        time_cost = prices.cost_weight * self.by_duration
        return [Sweeps(self.space, prices, cost, time_cost, depots, threshold) for depots in groups.values()]
