"""The normal approximation of a route: Algorithms 2 to 6 of Bomboi, Buchheim and Prunte (2021).

One normal vector is carried along the route. Entry 0 is the clock and entry k the travel time of the k-th arc.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.fields import TOLERANCE, Floats
from .moments import Normal, chance_both_from, chance_from, given_on_time, wait_until

_CANCELLED = 1e-12  # a variance this small, relative to its terms, is rounding left by a perfect negative correlation


class Leg(NamedTuple):
    """One arc and the stop at its end. Times are expected values; `risk` is the probability of arriving late."""

    stop: int
    driving: float
    arrival: float
    std: float
    risk: float
    waiting: float
    start: float


def approximate(instance: ChanceVRPTW, stops: tuple[int, ...]) -> list[Leg]:
    """The legs of a route. The last is the return to the depot, with stop 0."""
    return list(_by_period(instance, stops) if len(instance.period_changes) else _all_day(instance, stops))


def route_cost(instance: ChanceVRPTW, legs: list[Leg]) -> float:
    return sum(leg.driving + instance.waiting_cost * leg.waiting for leg in legs)


def route_risk(instance: ChanceVRPTW, legs: list[Leg]) -> float:
    """The figure that must not exceed the instance's `risk`."""
    return max([joint_risk(instance, legs), *(leg.risk for leg in legs)])


def joint_risk(instance: ChanceVRPTW, legs: list[Leg]) -> float:
    """The sum that stands for the chance of missing any stop of the joint constraint (Boole's inequality)."""
    return sum((leg.risk for leg in legs if instance.joint[leg.stop]), 0.0)


def _all_day(instance: ChanceVRPTW, stops: tuple[int, ...]) -> Iterator[Leg]:
    arcs = instance.arcs_of(stops)
    means, scales = instance.means[0, arcs], instance.scales[0, arcs]
    times = Normal(np.append(instance.opens, means), np.zeros((len(arcs) + 1, len(arcs) + 1)))
    times.covariance[1:, 1:] = instance.time_uncertainty.noise_covariance(arcs) * np.outer(scales, scales)
    for entry, stop in enumerate((*stops, 0), start=1):
        leg, times = _visit(instance, times, entry, stop, float(means[entry - 1]))
        yield leg


def _by_period(instance: ChanceVRPTW, stops: tuple[int, ...]) -> Iterator[Leg]:
    """Algorithm 3 and section 4.3: an arc's moments are averaged over the periods in which it may be entered.

    The vector also keeps each departure so far, after the arcs, as a covariance depends on two departures.
    """
    arcs, changes = instance.arcs_of(stops), instance.period_changes - TOLERANCE
    count, scales = len(arcs), instance.scales[:, arcs].T
    noise = instance.time_uncertainty.noise_covariance(arcs)
    times = Normal(np.zeros(2 * count + 1), np.zeros((2 * count + 1, 2 * count + 1)))
    times.mean[0] = instance.opens
    # How much of each arc's deviation is left in each entry of the vector, after the waits in between.
    weights = np.vstack((np.zeros(count), np.eye(count), np.zeros((count, count))))
    for index, stop in enumerate((*stops, 0)):
        entry, departure = 1 + index, 1 + count + index
        mean, covariance = times
        mean[departure], weights[departure] = mean[0], weights[0]
        covariance[departure] = covariance[0]
        covariance[:, departure] = covariance[:, 0]

        shares = -np.diff([1.0, *(chance_from(mean[0], covariance[0, 0], change) for change in changes), 0.0])
        mean[entry] = shares @ instance.means[:, arcs[index]]
        with_arcs = np.zeros(count)
        for earlier in np.flatnonzero(noise[index, :index]).tolist():
            pair = np.array([1 + count + earlier, departure])
            departures = Normal(mean[pair], covariance[np.ix_(pair, pair)])
            with_arcs[earlier] = noise[index, earlier] * _mean_product(departures, changes, scales[[earlier, index]])
        with_arcs[index] = noise[index, index] * (shares @ scales[index] ** 2)
        covariance[entry] = covariance[:, entry] = weights @ with_arcs

        leg, times = _visit(instance, times, entry, stop, float(mean[entry]))
        weights[0, index] = 1.0
        weights[0] *= chance_from(leg.arrival, leg.std**2, instance.customers[stop - 1].window[0] if stop else 0.0)
        yield leg


def _mean_product(departures: Normal, changes: Floats, scales: Floats) -> float:
    """The expected product of two step functions, each of its own departure time."""
    steps = np.diff(scales, prepend=0.0)
    begins = np.append(-np.inf, changes)
    return sum(
        float(steps[0, first] * steps[1, second]) * chance_both_from(departures, begins[first], begins[second])
        for first in np.flatnonzero(steps[0])
        for second in np.flatnonzero(steps[1])
    )


def _visit(instance: ChanceVRPTW, times: Normal, entry: int, stop: int, driving: float) -> tuple[Leg, Normal]:
    """Drive the arc at `entry`, meet the stop's window, and serve it."""
    opens, closes = instance.customers[stop - 1].window if stop else (0.0, instance.latest_return)
    times = _add_to_clock(times, entry)
    arrival, variance = float(times.mean[0]), float(times.covariance[0, 0])
    risk = chance_from(arrival, variance, closes + TOLERANCE) if variance > 0 else float(arrival - closes > TOLERANCE)
    if not stop:
        return Leg(0, driving, arrival, variance**0.5, risk, 0.0, arrival), times
    if instance.truncate and instance.joint[stop]:
        times = given_on_time(times, closes + TOLERANCE)
    before, times = float(times.mean[0]), wait_until(times, opens)
    start = float(times.mean[0])
    times.mean[0] += instance.customers[stop - 1].service
    return Leg(stop, driving, arrival, variance**0.5, risk, max(0.0, start - before), start), times


def _add_to_clock(times: Normal, entry: int) -> Normal:
    mean, covariance = times.mean.copy(), times.covariance.copy()
    terms = abs(covariance[0, 0]) + abs(covariance[entry, entry])
    most = abs(covariance[0, 0] * covariance[entry, entry]) ** 0.5  # so that rounding gives no spread to what has none
    covariance[0, entry] = covariance[entry, 0] = max(-most, min(most, covariance[0, entry]))
    mean[0] += mean[entry]
    covariance[0] += covariance[entry]
    covariance[:, 0] += covariance[:, entry]
    if covariance[0, 0] <= _CANCELLED * terms:
        covariance[0] = covariance[:, 0] = 0.0
    return Normal(mean, covariance)
