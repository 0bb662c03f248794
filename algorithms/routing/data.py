"""The stops as the compiled loops see them, forward in time and mirrored."""

import math
from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ...models.stops import Budgeted, Stops
from .main_resource import load_as_time

Routing = list[list[int]]  # routes as lists of nodes


class Extras(NamedTuple):
    """What `extras.py` needs. Each `_at` is a place among a label's resources, or 0 if there is no such resource."""

    entries: int  # that these take in a label
    pickups_at: int
    pickup: Floats
    pickups_last: bool
    mileage_at: int
    mileage: Floats
    mileage_home: Floats  # by node: the least mileage to the end and, in a second row, from the start
    most_mileage: float
    duration_at: int
    most_duration: float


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
    extras: Extras

    @property
    def mirrored(self) -> "Data":
        """Time runs back from the horizon, along reversed arcs.

        A route is feasible if from no opening time its durations and worst delays carry it past a later closing time.
        That reads the same in both directions, so the same rules extend a route backward. Seen from the end,
        demands are collected and pickups are delivered.
        """
        extras, demand = self.extras, self.demand
        if extras.pickups_at:
            extras, demand = extras._replace(pickup=demand), extras.pickup
        return self._replace(
            demand=demand,
            extras=extras._replace(mileage=extras.mileage.T.copy(), mileage_home=extras.mileage_home[::-1].copy()),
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
    returns_late = int(delay[:, 0].any())
    if np.isinf(closes).all() and stops.max_duration == math.inf:  # time never binds
        step, opens, closes = load_as_time(stops)
        duration, delay = np.tile(step, (stops.nodes, 1)), np.zeros_like(delay)
        quickest = duration * (1 - np.eye(stops.nodes))
    slowest = np.where(stops.arcs, duration + delay, 0.0)
    returns = (closes[1:] + stops.tolerance + slowest[1:, 0]).max(initial=0.0)
    horizon = float(min(closes[0], opens.max() + slowest.max(axis=1).sum(), returns))
    most = stops.most_stops
    delays, surges = _budgets(stops.delays, most, arcs=returns_late), _budgets(stops.surges, most, arcs=0)
    tolerance = stops.tolerance + 1e-14 * horizon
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
        tolerance=tolerance,
        most_stops=most,
        growing_budgets=bool(delays[0] != delays[-1] or surges[0] != surges[-1]),
        extras=_extras_of(stops, int(delays[-1] + surges[-1]) + 2, tolerance),
    )


def _extras_of(stops: Stops, first: int, tolerance: float) -> Extras:
    """Their entries begin at `first`, just after the load's."""
    meter, collects, timed = stops.odometer, stops.pickups is not None, stops.max_duration < math.inf
    return Extras(
        entries=collects + (meter is not None) + 2 * timed,
        pickups_at=first * collects,
        pickup=np.array(stops.pickups if collects else (), np.float64),
        pickups_last=stops.pickups_last,
        mileage_at=(first + collects) * (meter is not None),
        mileage=np.array(meter.step if meter else [[]], np.float64, order="C"),
        mileage_home=np.array((meter.least[:, 0], meter.least[0]) if meter else [[]], np.float64),
        most_mileage=meter.most if meter else math.inf,
        duration_at=(first + collects + (meter is not None)) * timed,
        most_duration=stops.max_duration * (1 + 1e-14) + tolerance,
    )


def _budgets(uncertain: Budgeted | None, most: int, arcs: int) -> Integers:
    """The budget for each length up to `most`. A budget that only a short route cannot use up counts as fixed.

    `arcs` is how many more values than customers can deviate on a route.
    """
    if uncertain is None:
        return np.zeros(most + 1, np.int64)
    budgets = np.array(uncertain.budget[: most + 1], np.int64)
    fixed = np.minimum(budgets[-1], np.arange(most + 1) + arcs)
    return np.full(most + 1, budgets[-1]) if (budgets[1:] >= fixed[1:]).all() else budgets
