"""The stops as the compiled loops see them, forward in time and mirrored."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ...models.stops import Budgeted, Stops

Routing = list[list[int]]  # routes as lists of nodes


class Data(NamedTuple):
    """Everything that decides whether a route is feasible. A problem without uncertainty has budgets of 0."""

    customer_of: Integers
    distance: Floats
    duration: Floats
    delay: Floats
    quickest: Floats
    opens: Floats
    closes: Floats
    demand: Floats
    surge: Floats
    delay_budget: Integers  # by number of customers on the route
    surge_budget: Integers
    horizon: float  # finite
    capacity: float
    tolerance: float
    most_stops: int  # no feasible route has more
    growing_budgets: bool  # whether a route's budgets depend on its length

    @property
    def mirrored(self) -> "Data":
        """Time runs back from the horizon, along reversed arcs.

        A route is feasible if from no opening time its durations and worst delays carry it past a later closing time.
        That reads the same in both directions, so the same rules extend a route backward.
        """
        return self._replace(
            distance=self.distance.T.copy(),
            duration=self.duration.T.copy(),
            delay=self.delay.T.copy(),
            quickest=self.quickest.T.copy(),
            opens=self.horizon - self.closes,
            closes=self.horizon - self.opens,
        )


def data_of(stops: Stops) -> Data:
    duration, delay = stops.duration, stops.delays.deviation if stops.delays else np.zeros_like(stops.duration)
    opens, closes, quickest = stops.earliest, stops.deadlines, stops.quickest
    if np.isinf(closes).all():
        # Time never binds, so let the load play its part: the search splits and orders its work by time.
        duration, delay = np.tile(stops.demand, (stops.nodes, 1)), np.zeros_like(delay)
        opens, closes = np.zeros(stops.nodes), np.full(stops.nodes, stops.capacity)
        quickest = duration * (1 - np.eye(stops.nodes))
    slowest = np.where(stops.arcs, duration + delay, 0.0)
    returns = (closes[1:] + stops.tolerance + slowest[1:, 0]).max(initial=0.0)
    horizon = float(min(closes[0], opens.max() + slowest.max(axis=1).sum(), returns))
    most = stops.most_stops
    delays, surges = _budgets(stops.delays, most, arcs=1), _budgets(stops.surges, most, arcs=0)
    return Data(
        customer_of=np.array(stops.customer_of, np.int64),
        distance=np.array(stops.distance, np.float64, order="C"),
        duration=np.array(duration, np.float64, order="C"),
        delay=np.array(delay, np.float64, order="C"),
        quickest=np.array(quickest, np.float64, order="C"),
        opens=np.array(opens, np.float64),
        closes=np.concatenate(([horizon], np.minimum(closes[1:], horizon))),
        demand=np.array(stops.demand, np.float64),
        surge=np.array(stops.surges.deviation if stops.surges else np.zeros(stops.nodes), np.float64),
        delay_budget=delays,
        surge_budget=surges,
        horizon=horizon,
        capacity=float(stops.capacity),
        tolerance=stops.tolerance + 1e-14 * horizon,
        most_stops=most,
        growing_budgets=bool(delays[0] != delays[-1] or surges[0] != surges[-1]),
    )


def _budgets(uncertain: Budgeted | None, most: int, arcs: int) -> Integers:
    """The budget for each length up to `most`. A budget that only a short route cannot use up counts as fixed."""
    if uncertain is None:
        return np.zeros(most + 1, np.int64)
    budgets = np.array(uncertain.budget[: most + 1], np.int64)
    fixed = np.minimum(budgets[-1], np.arange(most + 1) + arcs)
    return np.full(most + 1, budgets[-1]) if np.array_equal(budgets[1:], fixed[1:]) else budgets
