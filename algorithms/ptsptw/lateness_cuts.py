"""Optimality cuts on each customer's expected lateness. b[i, j] is 1 if i comes before j in the tour."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...instances.fields import Floats
from ..engines.cuts import Cut, Point
from ..engines.kernel import kernel
from .data import Data, Order, forced_lateness
from .precedence import VIOLATION, Precedence
from .recursion import Prefix, excess, follow, new_prefix
from .travel_cuts import first_present_chances


class PredecessorCuts:
    """lateness[j] ≥ Σ c_i · forced[i, j] · b[i, j], where c_i is i's chance to be first present in a list.

    The days counted by the c_i are disjoint, and on each of them an i before j makes j at least that late.
    """

    def __init__(self, precedence: Precedence, data: Data) -> None:
        self.precedence, self.probability = precedence, data.probability
        self.forced = forced_lateness(data._replace(lateness_cost=1.0))

    def separate(self, point: Point) -> Iterator[Cut]:
        before = self.precedence.at(point)
        for j, lateness in self.precedence.model.lateness.items():
            gains = self.forced[:, j] * before[:, j]
            ranking = np.lexsort((-self.forced[:, j], -gains))
            chances = first_present_chances(self.probability[ranking])
            if chances @ gains[ranking] > point(lateness) + VIOLATION:
                lifts = zip(ranking, chances * self.forced[ranking, j], strict=True)
                weights = [(i, j, -lift) for i, lift in lifts if lift > 1e-7]
                yield self.precedence.cut("predecessor", [(lateness, 1.0)], weights, 0.0)


class ChainCuts:
    """If some customers come in a given order before j, then j is at least as late as after them alone.

    That holds under the quickest times, where further customers can only delay. Let L_m be j's lateness after the last
    m customers of the chain, and broken_m the sum of 1 − b over their m links. The cut is

        lateness[j] ≥ L_0 + Σ_m (L_m − L_m−1)(1 − broken_m)

    with a last term for what the true times add if the chain is all that comes before j. So it is exact at a tour.
    """

    def __init__(self, precedence: Precedence, data: Data, most_times: int) -> None:
        self.precedence, self.data, self.quick = precedence, data, data._replace(duration=data.quickest)
        self.prefix, self.quick_prefix = new_prefix(data, most_times), new_prefix(self.quick, most_times)

    def separate(self, point: Point) -> Iterator[Cut]:
        before = self.precedence.at(point)
        order = (np.argsort(before[1:, 1:].sum(axis=0), kind="stable") + 1).astype(np.int32)
        exact = _lateness_along(self.data, self.prefix, order, 0)
        chains = np.array([_lateness_along(self.quick, self.quick_prefix, order, start) for start in range(len(order))])
        for position, customer in enumerate(order):
            if exact[position] > point(self.precedence.model.lateness[customer]) + VIOLATION:
                yield self._cut(before, order, position, chains[: position + 1, position], exact[position])

    def _cut(self, before: Floats, order: Order, position: int, chains: Floats, exact: float) -> Cut:
        """`chains[start]` is the lateness after the chain from `start` on. Terms not positive here are left out."""
        customer, links = order[position], list(pairwise(order[: position + 1]))
        broken = np.cumsum([0.0, *(1 - before[link] for link in reversed(links))])[::-1]
        lifts = np.maximum(chains[:-1] - chains[1:], 0.0) * (broken[:-1] < 1)
        successors = order[position + 1 :]
        last_lift = max(0.0, exact - chains[0]) * (broken[0] + before[successors, customer].sum() < 1)
        link_weights = np.cumsum(lifts) + last_lift  # each link is in the terms of all chains that include it
        weights = [(i, j, -stake) for (i, j), stake in zip(links, link_weights, strict=True) if stake > 0]
        weights += [(successor, customer, last_lift) for successor in successors if last_lift > 0]
        lower = chains[-1] + lifts.sum() + last_lift - link_weights.sum()
        return self.precedence.cut("chain", [(self.precedence.model.lateness[customer], 1.0)], weights, lower)


@kernel
def _lateness_along(data: Data, prefix: Prefix, order: Order, start: int) -> Floats:
    """The expected lateness, if present, at each position of the tour that leaves out those before `start`."""
    size, rotated, lateness = len(order), order.copy(), np.zeros(len(order))
    for position in range(size):
        rotated[position] = order[(start + position) % size]
    follow(data, prefix, rotated, size - start, np.inf)
    for depth in range(size - start):
        customer = rotated[depth]
        begin, end = prefix.begin[depth, customer], prefix.end[depth, customer]
        lateness[start + depth] = excess(prefix.times, prefix.chances, begin, end, data.closes[customer])
    return lateness
