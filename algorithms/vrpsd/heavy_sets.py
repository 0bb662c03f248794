"""A separation heuristic: finds sets of customers whose recourse variables seem too small. No proof rests on it.

If a set is served in k pieces of routes, it forces a return to the depot when its demand D exceeds k vehicle loads.
The chance of that is estimated as if D were normal. `set_cuts.py` then works out a valid cut for the sets found.
"""

import math
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats
from ..engines.kernel import inner_kernel, kernel
from .data import Data, variance_of


class Moments(NamedTuple):
    mean: Floats  # by node, in vehicle loads
    variance: Floats
    pooled: bool  # whether the pieces of a set are taken to share their loads


def moments_of(data: Data, pooled: bool) -> Moments:
    if data.by_day:  # each customer's share of the total's variance, which allows for correlation
        mean, total = data.days.mean(axis=1), data.days.sum(axis=0)
        variance = np.maximum(data.days.var(axis=1), (data.days - mean[:, None]) @ (total - total.mean()) / data.width)
    else:
        demands = [data.outcomes(node) for node in range(len(data.arc_bound))]
        mean = np.array([values @ chances for values, chances in demands])
        variance = np.array([variance_of(demand) for demand in demands])
    return Moments(mean / (data.capacity + 0.5), variance / (data.capacity + 0.5) ** 2, pooled)


@inner_kernel
def guessed_overflow(mean: float, variance: float, pieces: int, pooled: bool) -> float:
    spread = math.sqrt(2 * variance * (1 if pooled else pieces)) + 1e-12
    return (1 if pooled else pieces) * math.erfc((pieces - mean) / spread) / 2 + max(0.0, mean - pieces - 0.5)


@kernel
def grow_sets(moments: Moments, links: Floats, recourse: Floats, level: float) -> tuple[Flags, Floats]:
    """Grow a set greedily from each customer, along the heaviest links. Returns each one's most violated set."""
    nodes = len(links)
    sets, violations = np.zeros((nodes, nodes), np.bool_), np.zeros(nodes)
    order, link = np.zeros(nodes, np.int64), np.zeros(nodes)
    for seed in range(1, nodes):
        link[:] = 0.0
        mean, variance, paid, pieces, newest, size, best = 0.0, 0.0, 0.0, 0.0, seed, 0, 0
        while newest:
            order[size], size = newest, size + 1
            mean, variance = mean + moments.mean[newest], variance + moments.variance[newest]
            paid, pieces = paid + recourse[newest], pieces + 1 - link[newest]
            whole = max(1, int(pieces + 1e-6))
            if mean + 6 * math.sqrt(variance * whole) > whole:
                fewer = guessed_overflow(mean, variance, whole, moments.pooled)
                more = guessed_overflow(mean, variance, whole + 1, moments.pooled)
                violation = level * (fewer + (pieces - whole) * (more - fewer)) - paid
                if violation > violations[seed]:
                    violations[seed], best = violation, size
            added, newest, strongest = newest, 0, 1e-6
            link[added] = -np.inf
            for node in range(1, nodes):
                link[node] += links[added, node]
                if link[node] > strongest:
                    newest, strongest = node, link[node]
        for place in range(best):
            sets[seed, order[place]] = True
    return sets, violations
