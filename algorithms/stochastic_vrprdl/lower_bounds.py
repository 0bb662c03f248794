"""Lower bounds on a route's cost that hold whatever the rest of the route is.

They all rest on one inequality. On every day, a route costs at least

    Σ arc[i, j] over its planned arcs  +  Σ miss[j] over the planned stops whose customer is missed  +  overtime cost.

Unless travel changes are charged, `arc` is the distance and `miss` the penalty; `_split` has the other cases. The rest
of this file bounds the expected sum of `miss`: for a stop alone, for two neighbours, for a prefix and for a path.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ...instances.network import shortest_paths
from ...models.stops import Stops
from .data import NONE, RESCHEDULE_NEXT, SKIP_BEST, SKIP_NEXT, Days

_MOST_NEGATIVE = 100  # how far below zero an arc's bound may go, in multiples of a short distance


class LowerBounds(NamedTuple):
    """`alone`, `conflict` and `late` are expected charges: means over the days."""

    arc: Floats
    miss: Floats
    alone: Floats  # by node: on the days when its customer cannot be served even by itself
    conflict: Floats  # by arc: on the other days when only one of its ends can be served, for the cheaper one
    late: Floats  # by node, as the last stop: the overtime cost, or half of `miss` if that is less

    @property
    def shared(self) -> Floats:
        """By arc. With `alone`, these add up along a route: each missed customer pays half for each of its two arcs."""
        shares = self.conflict / 2
        shares[:, 0] = self.late
        return shares


def lower_bounds_of(stops: Stops, days: Days, charges_travel: bool) -> LowerBounds:
    arc, miss = _split(stops, days, charges_travel)
    count = days.time.shape[2]
    alone, conflict, late = np.zeros(stops.nodes), np.zeros_like(arc), np.zeros(stops.nodes)
    # A rule that reschedules may serve a customer at any of its stops.
    group = days.siblings[:, 0] if days.rule >= RESCHEDULE_NEXT else np.arange(stops.nodes)
    for day in range(count):
        time, opens, closes = days.time[:, :, day], days.opens[:, day], days.closes[:, day]
        start = np.maximum(opens, _soonest_arrivals(days, day))
        leaves = np.where(start <= closes, start + days.service, np.inf)
        servable = np.isfinite(_least_in_group(leaves, group))
        alone += miss * ~servable
        if days.rule <= RESCHEDULE_NEXT:
            # These rules keep the order, so two neighbours that are both served are served one after the other.
            blocked = (np.maximum(leaves[:, None] + time, opens) > closes) | np.isinf(leaves)[:, None]
            conflict += _least_between_groups(blocked, group) * np.outer(servable, servable)
            back = np.where(servable, _least_in_group(leaves + time[:, 0], group), 0.0)
            late += np.minimum(miss / 2, days.overtime_cost * np.maximum(0.0, back - days.horizon))
    return LowerBounds(arc, miss, alone / count, conflict * np.minimum.outer(miss, miss) / count, late / count)


def prefix_days(days: Days, bounds: LowerBounds) -> Days | None:
    """Days on which a prefix, played as a route, costs no more than the `miss` of its customers in any longer route.

    `none` and `skip-next` never look ahead. `reschedule-next` looks one stop ahead, but only to choose where to serve,
    not whether. `skip-best` gives the least that any subsequence could miss. Overtime is left out, as a longer route
    may be home sooner. The other two rules can serve a prefix's customer anywhere in the route, and have no such days.
    """
    if days.rule > RESCHEDULE_NEXT:
        return None
    return days._replace(penalty=bounds.miss, charged=np.zeros_like(days.charged), overtime_cost=0.0)


def path_days(days: Days, bounds: LowerBounds) -> Days | None:
    """As `prefix_days`, for consecutive stops anywhere in a route.

    Under the two rules that only skip, those of the stops that are served are a subsequence, driven one after the
    other, and reached no sooner than by the quickest path from the depot. `skip-best` misses the least that it can.
    """
    if days.rule not in (SKIP_NEXT, SKIP_BEST) or (relaxed := prefix_days(days, bounds)) is None:
        return None
    time = days.time.copy()
    for day in range(time.shape[2]):
        time[0, :, day] = _soonest_arrivals(days, day)
    return relaxed._replace(rule=SKIP_BEST, time=time)


def _split(stops: Stops, days: Days, charges_travel: bool) -> tuple[Floats, Floats]:
    """The `arc` and `miss` of the inequality above."""
    if not charges_travel or days.rule == NONE:
        return stops.distance, days.penalty
    if days.rule <= RESCHEDULE_NEXT:
        # The trip is a subsequence of the plan. In shortest distances, leaving out a stop saves at most a round trip
        # to it, which its penalty pays for; what the penalty does not cover comes off the arcs into the stop.
        group = np.arange(stops.nodes) if days.rule <= SKIP_BEST else days.siblings[:, 0]
        shortest = shortest_paths(_least_between_groups(stops.distance, group))
        spare = days.penalty - (shortest + shortest.T).max(axis=0) * (stops.customer_of >= 0)
        # One remote stop can make these bounds so negative that they are useless, and swamp other costs in rounding.
        lengths = stops.distance[stops.distance > 0]
        if not len(lengths) or -spare.min() <= _MOST_NEGATIVE * np.quantile(lengths, 0.1, method="lower"):
            return shortest + np.minimum(spare, 0.0), np.maximum(spare, 0.0)
    # In any order, a customer costs either its penalty or an arc that enters one of its stops.
    others = stops.customer_of[:, None] != stops.customer_of
    entry = np.where(others, stops.distance, np.inf).min(axis=0)
    least = np.minimum(days.penalty, _least_in_group(entry, days.siblings[:, 0]))
    return np.tile(least, (stops.nodes, 1)), days.penalty - least


def _soonest_arrivals(days: Days, day: int) -> Floats:
    """The earliest arrival at each node by any path from the depot, since a detour may be quicker than the arc.

    A vehicle drives only to stops that it serves, so it waits for each to open. Under `none` it also passes through a
    stop that it has missed. Arriving later never lets it leave sooner than is assumed here.
    """
    time, opens, closes = days.time[:, :, day], days.opens[:, day], days.closes[:, day]
    arrival: Floats = time[0]
    while True:
        start = np.maximum(arrival, opens)
        leaves = np.where(start <= closes, start + days.service, np.inf)
        if days.rule == NONE:
            leaves = np.minimum(leaves, np.where(opens > closes, arrival, np.maximum(arrival, closes)))
        sooner = (leaves[:, None] + time).min(axis=0)
        if not np.any(sooner < arrival):
            return arrival
        arrival = np.minimum(arrival, sooner)


def _least_in_group(values: Floats | Flags, group: Integers) -> Floats:
    """For each node, the least of the rows of its group. `group` gives each group's first node."""
    firsts, position = np.unique(group, return_inverse=True)
    least: Floats = np.minimum.reduceat(values, firsts, axis=0)[position]
    return least


def _least_between_groups(values: Floats | Flags, group: Integers) -> Floats:
    return _least_in_group(_least_in_group(values, group).T, group).T
