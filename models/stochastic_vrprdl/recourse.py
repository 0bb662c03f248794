"""The six rules by which a driver adapts a planned route to the day."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...instances.fields import TOLERANCE
from .day import Day, Outcome, Trip

Route = Sequence[int]


def play(day: Day, route: Route) -> Outcome:
    """What becomes of a route, which visits no customer twice, under the instance's rule."""
    return day.outcome(route, RULES[day.instance.recourse](day, route))


def do_nothing(day: Day, route: Route) -> Trip:
    trip = Trip()
    for stop in route:
        trip = day.serve(trip, stop) or day.drive(trip, stop)
    return trip


def skip_next(day: Day, route: Route) -> Trip:
    trip = Trip()
    for stop in route:
        trip = day.visit(trip, stop) or trip
    return trip


def reschedule_next(day: Day, route: Route) -> Trip:
    trip = Trip()
    for stop, following in zip(route, [*route[1:], 0], strict=True):
        trip = day.visit(trip, stop) or _nearest_alternative(day, trip, stop, following)
    return trip


def _nearest_alternative(day: Day, trip: Trip, stop: int, following: int) -> Trip:
    options = [
        (day.time(trip.here, other) + day.time(other, following), after)
        for other in day.alternatives(stop)
        if (after := day.visit(trip, other))
    ]
    return _first_of_the_least(options) or trip


def _tie_margin(value: float) -> float:
    """Values this close are tied: sums of the same terms may differ in their last digits."""
    return TOLERANCE + 1e-14 * abs(value)


def _first_of_the_least(options: list[tuple[float, Trip]]) -> Trip | None:
    least = min((value for value, _ in options), default=0.0)
    return next((trip for value, trip in options if value <= least + _tie_margin(least)), None)


class _Subsequence(NamedTuple):
    trip: Trip
    positions: tuple[int, ...]
    cost: float  # the distance charged, and the penalties of the stops passed over

    @property
    def tie_rank(self) -> tuple[int, tuple[int, ...]]:
        return -len(self.positions), self.positions

    def dominates(self, other: "_Subsequence") -> bool:
        """Ending at the same stop no later, it can go on as the other does, and stay cheaper or win the tie."""
        wins_tie = self.cost <= other.cost and self.tie_rank < other.tie_rank
        cheaper = self.cost + _tie_margin(self.cost) < other.cost
        return self.trip.clock <= other.trip.clock and (cheaper or wins_tie)


def skip_best(day: Day, route: Route) -> Trip:
    kept = [_Subsequence(Trip(), (), 0.0)]
    for position, stop in enumerate(route):
        longer = []
        for shorter in kept:
            if trip := day.visit(shorter.trip, stop):
                charged = trip.distance - shorter.trip.distance if day.instance.charges_travel else 0.0
                longer.append(_Subsequence(trip, (*shorter.positions, position), shorter.cost + charged))
        kept = [one._replace(cost=one.cost + day.penalty(stop)) for one in kept]
        kept += [one for one in longer if not any(other.dominates(one) for other in longer)]
    kept.sort(key=lambda one: one.tie_rank)
    return _first_of_the_least([(day.outcome(route, one.trip).paid, one.trip) for one in kept]) or Trip()


def reschedule_best(day: Day, route: Route) -> Trip:
    trip = skip_best(day, route)
    for skipped in [stop for stop in route if stop not in trip.served]:
        stops, options = trip.served, []
        for position, (before, after) in enumerate(zip([0, *stops], [*stops, 0], strict=True)):
            replaced = day.time(before, after) if stops else 0.0
            for other in day.alternatives(skipped):
                if longer := day.visit_all([*stops[:position], other, *stops[position:]]):
                    options.append((day.time(before, other) + day.time(other, after) - replaced, longer))
        trip = _first_of_the_least(options) or trip
    return trip


def replan(day: Day, route: Route) -> Trip:
    """Dynamic programming over the customers still to serve and the last stop. Exponential in the route's length."""
    best = reschedule_best(day, route)
    least = day.outcome(route, best).paid
    layer = {(frozenset(route), 0): [Trip()]}
    while layer:
        following: dict[tuple[frozenset[int], int], list[Trip]] = {}
        for (left, _), trips in layer.items():
            for trip in trips:
                if (cost := day.outcome(route, trip).paid) < least - TOLERANCE:
                    best, least = trip, cost
                # Distance only grows, and a customer whose last window has closed stays missed.
                charged = trip.distance if day.instance.charges_travel else 0.0
                if charged + sum(day.penalty(stop) for stop in left if _gone(day, trip, stop)) >= least:
                    continue
                for planned in sorted(left):
                    for stop in day.alternatives(planned):
                        if longer := day.visit(trip, stop):
                            _keep_if_undominated(following.setdefault((left - {planned}, stop), []), longer)
        layer = following
    return best


def _gone(day: Day, trip: Trip, stop: int) -> bool:
    return trip.clock - day.instance.customer_at(stop).itinerary[-1].window[1] > 2 * TOLERANCE


def _keep_if_undominated(trips: list[Trip], new: Trip) -> None:
    """Among trips with the same customers and last stop, one that is neither earlier nor shorter is of no use."""
    if not any(old.clock <= new.clock and old.distance <= new.distance for old in trips):
        trips[:] = [old for old in trips if old.clock < new.clock or old.distance < new.distance] + [new]


RULES: dict[str, Callable[[Day, Route], Trip]] = {
    "none": do_nothing,
    "skip-next": skip_next,
    "skip-best": skip_best,
    "reschedule-next": reschedule_next,
    "reschedule-best": reschedule_best,
    "optimal": replan,
}
