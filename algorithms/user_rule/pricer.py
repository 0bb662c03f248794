"""Prices routes under a rule.

Filtering the usual pricer's routes would prove nothing, as its dominance has dropped labels that the rule may need. So
the rule's state goes into the forward labels. Under a monotone rule they are ng-routes, and otherwise they are
elementary. The usual backward labels only prune them.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...instances.fields import Flags, Floats
from ...models.stops import Stops
from ..routing.branch_and_price.problem import MAX_EFFORT, Column, Priced, Prices
from ..routing.data import data_of
from ..routing.labeller import Labeller
from ..routing.labelling import COST_ONLY, EXACT, RESOURCES, SAME_CUSTOMERS, Rules
from ..routing.main_resource import with_tightest_as_time
from ..routing.ng_routes import Neighbourhoods
from ..routing.pricer import cheapest_arcs, cheapest_of_each_set
from ..routing.search import PlanSearch
from .labeller import RuleLabeller
from .stepper import Stepper

_NO_LIMIT = 2**62
_FEWEST_STEPS = 300_000  # no search gets a lower limit on its steps
# By effort: the dominance rule, how many of each node's cheapest arcs are searched, and the steps that the last exact
# search must have taken for this one to be worth trying first.
_HEURISTICS = ((COST_ONLY, 12, 0), (RESOURCES, 15, 300_000), (EXACT, 7, 3_000_000))


class RulePricer:
    """A route costs its distance and, if they are `charged`, its extra costs."""

    def __init__(self, stepper: Stepper, charged: bool, stops: Stops, search: PlanSearch) -> None:
        self.data, self.monotone = data_of(with_tightest_as_time(stops)), stepper.rule.monotone
        self.neighbourhoods = Neighbourhoods(stops)
        self.tighten, self.admits = self.neighbourhoods.tighten, self.neighbourhoods.admits
        self.forward = RuleLabeller(self.data, search, stepper, charged)
        self.backward = Labeller(self.data, search, backward=True)
        self.columns = max(40, min(150, 2 * stops.customers))
        self.exact_steps = 1000 * stops.nodes**2  # a first guess
        self._within_gap: tuple[Floats, Floats] | None = None
        self.arcs, self.least_extra = stops.arcs, np.zeros(stops.arcs.shape)
        # By arc, the least extra cost that any route pays there, or infinity if the rule lets none drive it. With all
        # duals zero few labels survive dominance, and a dominated label would have paid no less than its dominator.
        if self._explore(prize=0.0, routes=0):
            self.least_extra = self.forward.extra_met

    def most_stops(self) -> int:
        """An upper bound on a route's stops. Under a monotone rule, pricing with a prize of 1 a stop finds it."""
        complete = self.monotone and self._explore(prize=1.0, routes=1)
        self.forward.lengths = self.data.growing_budgets  # the cycles of that search say nothing about later ones
        if not complete:
            return self.data.most_stops
        return round(-self.forward.finds.joins.cost[0]) if len(self.forward.ends) else 0

    def _explore(self, prize: float, routes: int) -> bool:
        """A short search in which a stop earns the prize and nothing costs anything. Returns whether it is complete."""
        prizes, no_cuts = np.full(self.arcs.shape, prize), np.zeros((0, len(self.arcs)), np.bool_)
        prizes[:, 0] = 0.0
        prices = Prices(0.0, prizes, self.arcs, np.zeros(0), no_cuts, no_cuts, 0.0)
        self._label_backward(prices, self.least_extra, step_limit=-1)
        rules = self._rules(EXACT, math.inf, 300 * self.arcs.size + _FEWEST_STEPS)
        return self._label_forward(prices, self.least_extra, rules, routes, forgetful=prize > 0)

    def price(self, prices: Prices, effort: int) -> Priced:
        self._within_gap, step_limit = None, max(_FEWEST_STEPS, 2 * self.exact_steps)
        if effort == MAX_EFFORT:
            return self._price_exactly(prices, step_limit)
        dominance, arcs, worthwhile_from = _HEURISTICS[effort]
        if self.exact_steps < worthwhile_from:
            return Priced([], None)
        allowed = prices.allowed & np.isfinite(self.least_extra)
        prices = prices._replace(allowed=cheapest_arcs(self._arc_costs(prices, self.least_extra), allowed, arcs))
        self._label_backward(prices, self.least_extra, step_limit=-1)
        self._label_forward(
            prices, self.least_extra, self._rules(dominance, -prices.tolerance, step_limit), self.columns
        )
        return Priced(self.forward.routes(self.backward.labels), None)

    def _price_exactly(self, prices: Prices, step_limit: int) -> Priced:
        """Either direction may be by far the harder, so both get a limit, which grows until there is an answer."""
        bounded = False
        while True:
            bounded = bounded or self._label_backward(prices, self.least_extra, step_limit // 2)
            rules = self._rules(EXACT, -prices.tolerance, step_limit, bounded)
            complete = self._label_forward(prices, self.least_extra, rules, self.columns)
            routes = self.forward.routes(self.backward.labels)
            if complete:
                self.exact_steps = self.forward.steps + bounded * self.backward.steps
                least = self.forward.finds.joins.cost[: len(routes)].min(initial=-prices.tolerance)
                return Priced(routes, float(least))
            self.exact_steps = max(self.exact_steps, step_limit // 2)
            if len(routes):
                return Priced(routes, None)
            step_limit *= 4

    def useful_arcs(self, prices: Prices, gap: float) -> Flags:
        """Label backward, forward and backward again, each time keeping what the last labels complete within the gap.

        The forward search also finds the least extra cost that a route within the gap pays on each arc.
        """
        self._within_gap, step_limit = None, 10 * self.exact_steps + 10 * _FEWEST_STEPS
        bounded = self._label_backward(prices, self.least_extra, step_limit // 5)
        if not self._label_forward(prices, self.least_extra, self._rules(EXACT, gap, step_limit, bounded), routes=0):
            return prices.allowed
        least_extra = self.forward.extra_met
        useful: Flags = np.isfinite(least_extra)
        if self._label_backward(prices, least_extra, step_limit, gap):
            self._within_gap = prices.arc_prize, least_extra
            useful[1:] &= self.backward.used_arcs.T[1:]  # a backward label is never extended to the depot
        return useful

    def routes_within(self, prices: Prices, gap: float, limit: int) -> Sequence[Column] | None:
        """Label forward again without repeating customers. The backward labels of `useful_arcs` bound the rest."""
        if self._within_gap is None or self._within_gap[0] is not prices.arc_prize:
            return None
        forward, rules = self.forward, self._rules(SAME_CUSTOMERS, gap, 1500 * limit, bounded=True)
        # Each label makes at most one route, so there is room for all.
        if not self._label_forward(prices, self._within_gap[1], rules._replace(label_limit=3 * limit), 3 * limit + 2):
            return None
        served = forward.labels.memory[:, forward.ends[:, 0]].T
        return forward.routes(
            self.backward.labels, cheapest_of_each_set(served, forward.finds.true_cost[: len(served)])
        )

    def _rules(self, dominance: int, gap: float, step_limit: int, bounded: bool = False) -> Rules:
        return Rules(dominance, True, False, math.inf, -1.0 if bounded else math.inf, gap, step_limit, _NO_LIMIT)

    def _arc_costs(self, prices: Prices, least_extra: Floats | None = None) -> Floats:
        extra = 0.0 if least_extra is None else self.forward.charged * np.nan_to_num(least_extra, posinf=0.0)
        return prices.cost_weight * (self.data.distance + extra) - prices.arc_prize

    def _label_backward(self, prices: Prices, least_extra: Floats, step_limit: int, gap: float | None = None) -> bool:
        """Returns whether the labels are complete. Even if not, there is the depot's, by which routes are closed."""
        allowed, costs = prices.allowed & np.isfinite(least_extra), self._arc_costs(prices, least_extra)
        self.backward.set_prices(prices, costs, allowed, self.neighbourhoods.words)
        return self.backward.grow(self._rules(EXACT, gap or 0.0, step_limit, gap is not None), self.forward.labels)

    def _label_forward(
        self, prices: Prices, least_extra: Floats, rules: Rules, routes: int, forgetful: bool = False
    ) -> bool:
        relaxed = self.monotone and rules.dominance == EXACT
        memory = self.neighbourhoods.words * (not forgetful) if relaxed else self.neighbourhoods.everyone
        self.forward.set_prices(prices, self._arc_costs(prices), prices.allowed & np.isfinite(least_extra), memory)
        self.forward.prepare(prices.cost_weight, least_extra, routes)
        return self.forward.grow(rules, self.backward.labels)
