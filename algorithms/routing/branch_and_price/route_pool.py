"""Pricing by inspection, once every route that could be in a better plan has been listed (Baldacci et al. 2008)."""

from dataclasses import dataclass

import numpy as np

from ....instances.fields import Flags
from ..search import PlanSearch
from .problem import Priced, Prices
from .routes import Routes

_COLUMNS_PER_ROUND = 150


@dataclass(frozen=True)
class RoutePool:
    routes: Routes
    search: PlanSearch

    def price(self, prices: Prices, effort: int) -> Priced:
        reduced_costs = self.routes.reduced_costs(prices)
        self.search.checkpoint(180 + len(self.routes) / 10)
        negative = np.flatnonzero(reduced_costs < -prices.tolerance)
        best = negative[np.argsort(reduced_costs[negative], kind="stable")[:_COLUMNS_PER_ROUND]]
        return Priced(self.routes.take(best), float(reduced_costs.min(initial=0.0)))

    def within(self, allowed: Flags) -> "RoutePool":
        return RoutePool(self.routes.take(self.routes.within(allowed)), self.search)

    def below(self, prices: Prices, gap: float) -> "RoutePool":
        return RoutePool(self.routes.take(self.routes.reduced_costs(prices) < gap), self.search)
