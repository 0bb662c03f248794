"""Set cuts: a set's demand forces returns to the depot, and each costs at least the return cost of its arc.

Fix a level t. Within a set C, the arcs whose return cost is above t join the customers into |C| − x(those arcs) pieces.
Every return from inside a piece costs more than t, and `overflow.py` bounds their number. Since

    the cost of all returns  =  ∫ (the number of returns that cost more than t) dt

these bounds add up over levels and over disjoint sets. Nothing here assumes that the recourse is monotone.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from .heavy_sets import Moments, guessed_overflow
from .master import Bound
from .overflow import Overflow


class Band(NamedTuple):
    """At each level from `low` to `high`, at least `visits` − `slope` · pieces returns cost more than it."""

    members: tuple[int, ...]
    low: float
    high: float
    visits: float
    slope: float
    pieces: float  # at the point


class Cluster(NamedTuple):
    members: list[int]
    mean: float
    variance: float
    pieces: float  # its size less the flow within it
    since: float  # the level below which it has this form


class SetCuts:
    def __init__(self, return_costs: Floats, overflow: Overflow, moments: Moments) -> None:
        self.return_costs, self.overflow, self.pooled = return_costs, overflow, moments.pooled
        self.means, self.variances = moments.mean.tolist(), moments.variance.tolist()

    def violated(self, members: Integers, flows: Floats, paid: float) -> Bound | None:
        """The best cut within these customers, if it asks for more than `paid`."""
        bands = list(self._bands(members, flows))
        if sum((band.high - band.low) * (band.visits - band.slope * band.pieces) for band in bands) <= paid:
            return None
        coefficient, constant, most = np.zeros_like(flows), 0.0, 0.0
        for nodes, low, high, visits, slope, _ in bands:
            within = np.ix_(nodes, nodes)
            coefficient[within] += slope * (np.clip(self.return_costs[within], low, high) - low)
            constant += (high - low) * (visits - slope * len(nodes))
            most += (high - low) * (visits - slope)
        return Bound(np.flatnonzero(coefficient.any(axis=0) | coefficient.any(axis=1)), coefficient, constant, most)

    def _bands(self, members: Integers, flows: Floats) -> Iterator[Band]:
        """Lower the level through the return costs of the point's arcs, merging clusters as Kruskal's method does."""
        tails, heads = (members[ends] for ends in np.nonzero(flows[np.ix_(members, members)]))
        arcs = zip(
            *(each.tolist() for each in (self.return_costs[tails, heads], tails, heads, flows[tails, heads])),
            strict=True,
        )
        leader = {node: node for node in members.tolist()}
        clusters = {node: Cluster([node], self.means[node], self.variances[node], 1.0, 0.0) for node in leader}
        for return_cost, tail, head, flow in sorted(arcs, reverse=True):
            one, other = leader[tail], leader[head]
            if len(clusters[one].members) < len(clusters[other].members):
                one, other = other, one
            cluster = clusters[one]
            yield from self._band(cluster, return_cost)
            if one != other:
                yield from self._band(joining := clusters.pop(other), return_cost)
                leader.update(dict.fromkeys(joining.members, one))
                mean, variance = cluster.mean + joining.mean, cluster.variance + joining.variance
                cluster = Cluster(
                    cluster.members + joining.members, mean, variance, cluster.pieces + joining.pieces, return_cost
                )
            clusters[one] = Cluster(cluster.members, cluster.mean, cluster.variance, cluster.pieces - flow, return_cost)
        for cluster in clusters.values():
            yield from self._band(cluster, 0.0)

    def _band(self, cluster: Cluster, low: float) -> tuple[Band, ...]:
        """A convex function of the number of pieces lies above the line through two neighbouring values."""
        whole = max(1, int(cluster.pieces + 1e-6))
        if low >= cluster.since or guessed_overflow(cluster.mean, cluster.variance, whole, self.pooled) < 1e-5:
            return ()
        members = tuple(sorted(cluster.members))
        visits = self.overflow(members, whole)
        slope = visits - self.overflow(members, whole + 1)
        if slope < 1e-6:
            return ()
        return (Band(members, low, cluster.since, visits + slope * whole, slope, cluster.pieces),)
