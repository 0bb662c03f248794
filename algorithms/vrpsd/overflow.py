"""How often vehicles must visit the depot from within a set of customers, whatever the order and the policy.

A piece of a route is entered with at most a full load, so on a day with demand D it holds at least ⌈D / Q⌉ − 1 failures
and restocks. Each class gives a lower bound on the expected total over k pieces, which is convex in k.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import pdtrc

from ...instances.demands import Distribution
from ...instances.fields import Floats, Integers
from .costing import Costing
from .data import Data

_NOISE = 1e-9  # covers rounding, and the dropped tails of Poisson distributions
_LONGEST_TRANSFORM = 2**14
_FINEST = 2000  # sizes within the load limit

Overflow = Callable[[tuple[int, ...], int], float]  # of the customers, and the number of pieces


def overflow_of(costing: Costing) -> Overflow:
    """The sharper bound needs demands of one family and a load limit within the capacity, which is checked here."""
    instance, data, limit = costing.instance, costing.data, costing.stops.capacity + costing.stops.tolerance
    if (
        data.by_day
        or limit > data.capacity + 1e-6
        or max(each.values[-1] for each in instance.outcomes) > data.capacity
    ):
        return Pooled(data)
    means, demands = costing.stops.demand, [each.demand for each in instance.customers if each.demand != 0]
    if all(isinstance(demand, Distribution) and demand.poisson is not None for demand in demands):
        unit = max(float(np.gcd.reduce(means.astype(np.int64))) if (means % 1 == 0).all() else 0.0, limit / _FINEST)
        # Rounding a mean down makes its demand smaller in distribution.
        sizes, reachable = np.floor(means / unit).astype(np.int64), unit * np.arange(int(limit / unit) + 1)
        return Divisible(sizes, pdtrc(data.capacity, reachable))
    if all(demand == demands[0] for demand in demands):
        values, chances = data.outcomes(int(means.argmax()))
        single, total, risks = np.bincount(values, chances), np.ones(1), [0.0]
        for _ in range(int(limit / means.max())):
            total = np.convolve(total, single)[: data.capacity + 1]
            risks.append(1 - float(total.sum()))
        return Divisible((means > 0).astype(np.int64), np.array(risks))
    return Pooled(data)


class Pooled:
    """For any demands: k pieces together carry at most k Q, even if they could share their loads."""

    def __init__(self, data: Data) -> None:
        self.data, self.trips = data, lru_cache(20_000)(self._trips)
        if not data.by_day:
            demands = [data.outcomes(node) for node in range(len(data.arc_bound))]
            self.least = np.array([values[0] for values, _ in demands])
            spread = sum(int(values[-1] - values[0]) for values, _ in demands)
            self.unit = spread // _LONGEST_TRANSFORM + 1  # rounding demands down only lowers the bound
            self.length = 1 << (spread // self.unit + 1).bit_length()
            odds = [np.bincount((values - values[0]) // self.unit, chances) for values, chances in demands]
            self.spectra = np.array([np.fft.rfft(each, self.length) for each in odds])

    def __call__(self, members: tuple[int, ...], pieces: int) -> float:
        chances = self.trips(members)[pieces:]
        return max(0.0, float(chances @ np.arange(len(chances))) - _NOISE)

    def _trips(self, members: tuple[int, ...]) -> Floats:
        """The distribution of ⌈D / Q⌉."""
        nodes = list(members)
        if self.data.by_day:
            totals, chances = self.data.days[nodes].sum(axis=0), np.full(self.data.width, 1 / self.data.width)
        else:
            totals = self.least[nodes].sum() + self.unit * np.arange(self.length)
            chances = np.fft.irfft(self.spectra[nodes].prod(axis=0), self.length)
        return np.bincount(-(-totals // self.data.capacity), chances).astype(np.float64)


class Divisible:
    """The distribution of a piece's demand depends only on its size, as for Poisson or identical demands.

    `risks` holds the chance that a piece of each size overflows, up to the load limit. Under its convex envelope,
    pieces of equal size overflow least (Jensen's inequality).
    """

    def __init__(self, sizes: Integers, risks: Floats) -> None:
        self.sizes, self.risks = sizes.tolist(), _convex_envelope(np.maximum(risks - _NOISE, 0.0)).tolist()

    def __call__(self, members: tuple[int, ...], pieces: int) -> float:
        """Beyond the limit there is no plan, so the envelope goes on along its last slope."""
        size = sum(map(self.sizes.__getitem__, members)) / pieces
        below = min(math.floor(size), len(self.risks) - 2)
        return float(pieces * (self.risks[below] + (size - below) * (self.risks[below + 1] - self.risks[below])))


def _convex_envelope(values: Floats) -> Floats:
    corners: list[int] = []
    for place, value in enumerate(values):
        while len(corners) > 1:
            first, middle = corners[-2:]
            if (values[middle] - values[first]) * (place - first) < (value - values[first]) * (middle - first):
                break
            corners.pop()
        corners.append(place)
    return np.asarray(np.interp(np.arange(max(2, len(values))), corners, values[corners]))
