"""Prices whole vehicle days: every trip of one vehicle, from the time at which its fleet is available.

A day costs minus its reward or, for the second goal, its duration. Whether it reloads between two customers is the
pricer's own choice, so the master's arcs join customers only.
"""

from collections.abc import Sequence

import numpy as np

from ...instances.fields import Flags, Floats
from ...models.mttoptw.graph import Graph
from ..routing.branch_and_price.problem import Column, Priced, Prices
from ..routing.search import PlanSearch
from .labels import RESOURCES, SAME_CUSTOMERS, TIME_ONLY
from .sweeps import Outcome, Sweeps, Workspace

HEURISTICS = ((6, TIME_ONLY), (12, RESOURCES))  # by effort: the arcs kept at each customer, and the dominance
FIRST_BOUND, BOUND_INTERVAL = 500_000, 3  # work before an exact round is due: at first, and as a multiple of the last
STEPS_PER_LISTED_ROUTE = 2000


class DayPricer:
    def __init__(self, graph: Graph, search: PlanSearch, by_duration: bool = False) -> None:
        self.graph, self.by_duration = graph, by_duration
        self.space = Workspace(graph, search)
        self._number_at, self._reward_at = graph.numbers.tolist().__getitem__, graph.reward.tolist().__getitem__
        driving = np.where(self.space.direct, graph.travel, graph.via_depot)
        idle = graph.opens - ((graph.opens + graph.closes) / 2 + graph.service)[:, None]
        self._takes = np.maximum(driving, idle) + graph.service + 1e-9  # by arc: a typical time until its head is done
        self._next_exact_round = search.limits.work + FIRST_BOUND

    def column(self, depot: int, nodes: Sequence[int], duration: float) -> Column:
        cost = duration if self.by_duration else -sum(map(self._reward_at, nodes))
        return Column((depot, *filter(None, nodes), depot), cost, tuple(map(self._number_at, nodes)))

    def price(self, prices: Prices, effort: int) -> Priced:
        limits = self.space.search.limits
        # Now and then a round is exact anyway, so that a search that is stopped has a bound to show.
        if effort >= len(HEURISTICS) or limits.work > self._next_exact_round:
            before, outcomes = limits.work, [_conclusive(sweeps) for sweeps in self.sweeps(prices, -prices.tolerance)]
            self._next_exact_round = limits.work + max(FIRST_BOUND, BOUND_INTERVAL * (limits.work - before))
        else:
            successors, dominance = HEURISTICS[effort]
            prices = prices._replace(allowed=self._promising(prices, successors))
            outcomes = [
                sweeps.run(not self.by_duration, self.space.everybody, self.space.no_bounds, dominance)
                for sweeps in self.sweeps(prices, -prices.tolerance)
            ]
        proven = [outcome.least for outcome in outcomes if outcome.least is not None]
        columns = [self.column(*day) for outcome in outcomes for day in outcome.days]
        return Priced(columns, min(proven) if len(proven) == len(outcomes) else None)

    def _promising(self, prices: Prices, count: int) -> Flags:
        """The allowed arcs at the depots, and those out of or into each customer that earn most for their time."""
        graph, space = self.graph, self.space
        yields = (
            np.where(prices.allowed & (space.direct | space.reload), -self._arc_costs(prices), -np.inf) / self._takes
        )
        keep: Flags = (graph.numbers == 0) | (graph.numbers == 0)[:, None]
        nodes = np.arange(len(keep))
        keep[nodes[:, None], np.argsort(-yields, axis=1, kind="stable")[:, :count]] = True
        keep[np.argsort(-yields, axis=0, kind="stable")[:count], nodes] = True
        return keep & prices.allowed

    def _arc_costs(self, prices: Prices) -> Floats:
        return -prices.arc_prize - (0.0 if self.by_duration else prices.cost_weight * self.graph.reward)

    def useful_arcs(self, prices: Prices, gap: float) -> Flags:
        """Arc elimination: keep the arcs on which some label passes its completion bound, and all arcs home."""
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
        cost = self._arc_costs(prices)
        groups: dict[bytes, list[int]] = {}
        for depot in self.graph.depots:
            home_costs = np.where(prices.allowed[:, depot] & self.space.direct[:, 0], cost[:, depot] + 0.0, np.inf)
            groups.setdefault(home_costs.tobytes(), []).append(depot)
        time_cost = prices.cost_weight * self.by_duration
        return [Sweeps(self.space, prices, cost, time_cost, depots, threshold) for depots in groups.values()]


def _conclusive(sweeps: Sweeps) -> Outcome:
    """The first sweep that finds days or shows that there are none. Each forbids more cycles, so one of them does."""
    return next(each for each in sweeps.ever_tighter() if each.days or each.least is None or each.conclusive)
