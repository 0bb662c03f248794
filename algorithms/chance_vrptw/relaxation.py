"""A deterministic problem that no chance-constrained route can beat, for bounds and for removing arcs.

Its clock leaves the depot at 0, takes `steps[i, j]` from a start at i to the arrival at j, and waits for `opens`.
It never runs ahead of a real route's *guarded* clock: the mean, less `guard` standard deviations.

Without truncation `guard` is 0. The mean of max(X, a) is at least max(mean, a), whatever the correlations. With
periods an arc's mean is an average over periods, so its least mean is safe.

Truncation lowers the mean clock by h standard deviations at a stop whose hazard is h, and moves each later arc's mean
by at most h of its own (Cauchy–Schwarz). `guard` bounds the sum of the hazards along a feasible route. So each arc
gives up `guard` deviations once for the move of its own mean, and once for the spread that it adds to the clock.

Under sampling a few very late days can put the mean after the window, so the clock also stays behind L, the mean of the
earliest days: as many as an accepted route must be on time on. L is within the window, L(X + Y) ≥ L(X) + L(Y), and
L(max(X, a)) ≥ max(L(X), a). So each arc takes the lesser of its sampled mean and its own L.
"""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.fields import Flags, Floats
from ...instances.network import shortest_paths
from .data import Data

_NORMAL = NormalDist()
_LARGEST_HAZARD = 8.0  # the route test conditions on nothing rarer than 1e-12, where the hazard is 7.2


class Relaxation(NamedTuple):
    """The rest of a route costs at least Σ `costs` + `time_cost` × (the relaxed return − the mean start now).

    That is because the time until the return is driving, service and waiting, and `costs` takes out the first two.
    """

    steps: Floats  # by pair of nodes
    latest: Floats  # by pair of nodes: the latest arrival over that arc
    opens: Floats  # by node
    costs: Floats  # by pair of nodes
    driving: Floats  # by pair of nodes: the least mean travel time
    time_cost: float
    guard: float
    allowed: Flags  # by pair of nodes
    ceiling: float  # no plan costs more


def relax(instance: ChanceVRPTW, data: Data) -> Relaxation:
    nodes = data.nodes
    arcs = nodes["location"][:, None] * data.locations + nodes["location"]
    means, stds = instance.means[:, arcs], instance.stds[:, arcs]
    apart = ~np.eye(len(nodes), dtype=np.bool_)
    quickest, slowest, widest = (apart * each for each in (means.min(axis=0), means.max(axis=0), stds.max(axis=0)))
    # No clock varies more: deviations at most add up along a route, and waiting and truncation only shrink them.
    clock_std = float(widest.max(axis=0).sum())
    guard = _hazard_sum(data)
    drift = 0.0 if data.independent else guard * widest

    service = nodes["service"][:, None]
    steps = service + quickest - drift - guard * widest
    latest = nodes["closes"] + np.zeros_like(steps)
    if instance.sample:
        shortfall, drift, spread = (apart * each[arcs] for each in _sampled_deviations(data))
        steps, clock_std = steps - shortfall, float(spread.max(axis=0).sum())
        latest += 0.0 if data.late_share < 1 else math.inf
    else:
        latest -= _least_margin(data, stds.min(axis=0), clock_std)
    # The variance of max(X − a, 0) is at most its mean times the deviation of X. Waiting therefore lifts the guarded
    # clock to at least a − guard² × deviation / 4.
    opens = nodes["opens"] - guard**2 * clock_std / 4
    opens[0] = 0.0
    rounding = 1e-12 * len(nodes) * (np.abs(steps).max() + nodes["opens"].max() + clock_std)
    latest = latest + rounding + 1e-12 * np.abs(latest)

    # Any lower price of waiting gives a bound too. Above 1 it would reward a slow period, and the least mean would
    # not be the cheapest. A large guard loses more than waiting could add.
    time_cost = 0.0 if guard > 1 else min(data.waiting_cost, 1.0 if len(data.changes) else math.inf)
    costs = quickest - time_cost * (service + quickest + drift)

    opens = _earliest_starts(steps, opens)
    fits = nodes["demand"][:, None] + nodes["demand"] <= data.capacity
    allowed = apart & fits & (opens[:, None] + steps <= latest)
    waits = nodes["opens"].sum() + len(nodes) * (1 + 2 * guard) * clock_std
    ceiling = slowest.max(axis=0).sum() + slowest[:, 0].sum() + data.waiting_cost * waits + 1
    opens[0] = -np.inf  # nobody waits for the depot
    return Relaxation(steps, latest, opens, costs, quickest, float(time_cost), guard, allowed, float(ceiling))


def _sampled_deviations(data: Data) -> tuple[Floats, Floats, Floats]:
    """By arc, whatever its periods: how far its step may fall below its mean, how far its sampled mean may rise above
    it, and its mean absolute deviation at most."""
    least, most = data.scales.min(axis=0), data.scales.max(axis=0)

    def parts(noise: Floats) -> tuple[Floats, Floats]:
        above = np.maximum(noise, 0.0).mean(axis=1)
        return above, above - noise.mean(axis=1)

    above, below = parts(data.noise)
    shortfall = most * below - least * above
    if on_time := round(data.witnesses * (1 - data.late_share)):
        low_above, low_below = parts(np.partition(data.noise[:, : data.witnesses], on_time - 1)[:, :on_time])
        shortfall = np.maximum(shortfall, most * low_below - least * low_above)
    return shortfall, most * above - least * below, most * (above + below)


def _hazard_sum(data: Data) -> float:
    """The most that the hazards φ(z) / (1 − p) of stops with risks p can sum to, when the risks sum to the limit.

    φ(z) is concave in p and rises up to one half, so an even split is the worst.
    """
    if not data.truncate:
        return 0.0
    stops = len(data.nodes)
    if data.risk > 0.5:
        return _LARGEST_HAZARD * stops
    return stops * _NORMAL.pdf(_NORMAL.inv_cdf(data.risk / stops)) / (1 - data.risk)


def _least_margin(data: Data, arc_stds: Floats, clock_std: float) -> Floats:
    """How long before the window closes the mean arrival must be, by arc. A joint constraint implies the single ones.

    Up to a risk of one half the margin is positive, and the arrival varies at least as much as its last arc, unless
    negative correlation or truncation shrinks it. Above one half the mean may be late, and more so as it varies more.
    """
    if data.risk >= 1:
        return np.full_like(arc_stds, -np.inf)
    score = -_NORMAL.inv_cdf(data.risk)
    if score < 0:
        return np.full_like(arc_stds, score * clock_std)
    may_cancel = data.noise.min() < 0 if data.noise.size else data.correlation < 0
    return np.zeros_like(arc_stds) if may_cancel or data.truncate else score * arc_stds


def _earliest_starts(steps: Floats, opens: Floats) -> Floats:
    """No start comes before the shortest path from the depot allows."""
    if steps.min() < 0:
        return opens
    return np.asarray(np.maximum(opens, shortest_paths(steps)[0] * (1 - 1e-12)))
