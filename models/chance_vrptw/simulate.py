"""Random days for a plan, with no approximation: vehicles wait when early and carry on when late."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.fields import TOLERANCE, Flags, Floats, Integers
from ...instances.normal_times import symmetric_root
from ...instances.plan import Plan

BATCH = 10_000  # days that are drawn at once


class Days(NamedTuple):
    """What happened to one route, by day. `late` has a row for each stop and then one for the return."""

    driving: Floats
    waiting: Floats
    late: Flags


class Arrivals(NamedTuple):
    """One arc and the stop at its end, by day."""

    period: Integers | int  # in which the arc is entered
    driving: Floats
    arrival: Floats
    late: Flags
    waiting: Floats


def noise_source(instance: ChanceVRPTW, arcs: Integers, rng: np.random.Generator) -> Callable[[int], Floats]:
    """A function that draws the noise of the arcs, by arc and day. Day k is the same however the days are batched."""
    root = symmetric_root(instance.time_uncertainty.noise_covariance(arcs))
    return lambda days: root @ rng.standard_normal((days, len(arcs))).T


def drive(instance: ChanceVRPTW, stops: tuple[int, ...], noise: Floats) -> Days:
    """Drive a route on each day. `noise` has a row for each of its arcs."""
    _, driving, _, late, waiting = zip(*arrivals(instance, stops, noise), strict=True)
    return Days(np.sum(driving, axis=0), np.sum(waiting, axis=0), np.array(late))


def arrivals(instance: ChanceVRPTW, stops: tuple[int, ...], noise: Floats) -> Iterator[Arrivals]:
    clock = np.full(noise.shape[1], float(instance.opens))
    for stop, arc, own_noise in zip((*stops, 0), instance.arcs_of(stops), noise, strict=True):
        period = np.searchsorted(instance.period_changes, clock + TOLERANCE, side="right") if instance.periods else 0
        time = instance.means[period, arc] + instance.scales[period, arc] * own_noise
        clock = clock + time
        opens, closes = instance.customers[stop - 1].window if stop else (-np.inf, instance.latest_return)
        yield Arrivals(period, time, clock, clock - closes > TOLERANCE, np.maximum(opens - clock, 0.0))
        if stop:
            clock = np.maximum(clock, opens) + instance.customers[stop - 1].service


def simulate(instance: ChanceVRPTW, plan: Plan, days: int, rng: np.random.Generator) -> dict[str, Floats]:
    """One value per day of each quantity. All routes drive through the same day's traffic."""
    routes = [route for route in plan.routes if route]
    arcs = np.array([arc for route in routes for arc in instance.arcs_of(route)], dtype=np.int64)
    draw = noise_source(instance, arcs, rng)
    totals = np.zeros((4, days))
    for first in range(0, days, BATCH):
        totals[:, first : first + BATCH] = _totals(instance, routes, draw(min(BATCH, days - first)))
    driving, waiting, late_stops, late_routes = totals
    return {
        "objective": driving + instance.waiting_cost * waiting,
        "driving": driving,
        "waiting": waiting,
        "late stops": late_stops,
        "late routes": late_routes,
    }


def _totals(instance: ChanceVRPTW, routes: Sequence[tuple[int, ...]], noise: Floats) -> Floats:
    totals, row = np.zeros((4, noise.shape[1])), 0
    for route in routes:
        driving, waiting, late = drive(instance, route, noise[row : row + len(route) + 1])
        totals += (driving, waiting, late.sum(axis=0), late.any(axis=0))
        row += len(route) + 1
    return totals
