"""The exact expected cost of a route, and lower bounds for parts of routes, as the searches ask for them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...instances.fields import Floats
from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ...models.stochastic_vrprdl.scenarios import cost_ceiling, scenarios_of
from ...models.vrprdl.nodes import stops_of
from ..routing.search import PlanSearch
from ..vrprdl.data import rules_of
from .data import OPTIMAL, Days, days_of, new_workspace
from .lower_bounds import LowerBounds, lower_bounds_of, path_days, prefix_days
from .recourse import add_daily_costs

_WORK_PER_DAY = (0.05, 0.05, 0.1, 0.1, 0.15, 1.0)  # by rule


class Costing:
    """Routes are sequences of nodes without the depot. A route costs its `paid` arcs plus the mean of its days."""

    def __init__(self, instance: StochasticVRPRDL, search: PlanSearch) -> None:
        self.instance, self.search = instance, search
        self.stops = stops = stops_of(instance)
        scenarios = scenarios_of(instance, instance.each_scenario(), instance.scenario_count)
        self.days = days_of(instance, scenarios)
        self.ceiling = cost_ceiling(instance, stops, scenarios)
        self.space = new_workspace(stops.customers, search.halt)
        # Where the distance driven is paid for, the planned one is not.
        self.rules = rules_of(stops, paid=stops.distance * (not instance.charges_travel))
        self.work_per_route = instance.scenario_count * _WORK_PER_DAY[self.days.rule]

    @cached_property
    def bounds(self) -> LowerBounds:
        return lower_bounds_of(self.stops, self.days, self.instance.charges_travel)

    @cached_property
    def prefix_days(self) -> Days | None:
        return prefix_days(self.days, self.bounds)

    @cached_property
    def path_days(self) -> Days | None:
        return path_days(self.days, self.bounds)

    def route_cost(self, route: Sequence[int]) -> float:
        return along(self.rules.paid, route) + self._mean(self.days, route)

    def prefix_bound(self, prefix: Sequence[int]) -> float:
        """A lower bound on the expected `miss` charges of the prefix's customers, on any route that begins so."""
        if self.prefix_days is None:
            return float(self.bounds.alone[list(prefix)].sum())
        return self._mean(self.prefix_days, prefix)

    def path_bound(self, path: Sequence[int]) -> float:
        """The same on any route that takes these stops one after the other."""
        if self.path_days is not None:
            return self._mean(self.path_days, path)
        # The conflicts on arcs that share no stop are paid by different customers, so every second one adds up.
        conflicts = [self.bounds.conflict.item(arc) for arc in pairwise(path)]
        return float(self.bounds.alone[list(path)].sum()) + max(sum(conflicts[::2]), sum(conflicts[1::2]))

    def replanned_cost(self, route: Sequence[int]) -> float:
        """The route's cost under the rule `optimal`, which no rule that makes only possible visits can beat."""
        return along(self.rules.paid, route) + self._mean(self.days._replace(rule=OPTIMAL), route)

    def _mean(self, days: Days, route: Sequence[int]) -> float:
        costs = np.zeros(days.time.shape[2])
        add_daily_costs(days, np.array(route, np.int64), self.space, costs)
        self.search.checkpoint(15 + self.work_per_route)
        return float(costs.sum()) / len(costs)


def along(matrix: Floats, route: Sequence[int]) -> float:
    return sum(matrix.item(arc) for arc in pairwise([0, *route, 0]))
