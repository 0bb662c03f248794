"""The optimality cuts of the L-shaped method: finds sets of customers, and tries each family of cuts on them."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ...instances.fields import Flags, Floats
from ..engines.cuts import Cut, Point
from ..engines.tolerances import PRUNING_TOLERANCE
from .heavy_sets import grow_sets, moments_of
from .master import Master
from .overflow import Overflow, Pooled
from .path_cuts import PathCuts
from .set_cuts import SetCuts

_LEVELS = (0.1, 0.35)  # quantiles of the return costs of a point's arcs
_SETS_PER_LEVEL = 3


class RecourseCuts:
    def __init__(self, master: Master, overflow: Overflow, fractional: bool) -> None:
        self.master, self.search, self.fractional, data = master, master.costing.search, fractional, master.costing.data
        # An arc's return cost is the least of restocking on it, and failing at either of its ends.
        self.return_costs = np.minimum(
            np.minimum(data.restock, master.cap), np.minimum.outer(data.failure, data.failure)
        )
        self.moments = moments_of(data, isinstance(overflow, Pooled))
        self.sets, self.paths = SetCuts(self.return_costs, overflow, self.moments), PathCuts(master, self.return_costs)

    def separate(self, point: Point) -> Iterator[Cut]:
        if not (self.fractional or point.integral):
            return
        flows, recourse = self.master.flows(point), self.master.recourse(point)
        # At an integral point every violation counts. Elsewhere a small one is not worth a row.
        slack = self.master.unit * (PRUNING_TOLERANCE if point.integral else 0.02)
        for inside in {each.tobytes(): each for each in self._candidates(flows, recourse, slack)}.values():
            members, paid = np.flatnonzero(inside), float(recourse[inside].sum()) + slack
            self.search.checkpoint(100 + 10 * len(members))
            if bound := self.sets.violated(members, flows, paid):
                yield self.master.optimality_cut("set", bound)
            for kind, bound in self.paths.violated(members, flows, paid):
                yield self.master.optimality_cut(kind, bound)

    def _candidates(self, flows: Floats, recourse: Floats, slack: float) -> Iterator[Flags]:
        """The connected parts of the point, which at a plan are its routes, and heavy sets within them."""
        links = flows + flows.T
        links[0] = links[:, 0] = 0.0
        count, part = connected_components(csr_array(links), directed=False)
        yield from (part == number for number in range(count) if (part == number).sum() > 1)
        if not links.any():
            return
        for level in np.unique(np.quantile(self.return_costs[links > 0], _LEVELS)):
            if level > 0:
                discounted = flows * np.minimum(self.return_costs / level, 1.0)
                sets, violations = grow_sets(self.moments, discounted + discounted.T, recourse, level)
                self.search.checkpoint(100 + len(flows) ** 3 / 1000)
                best = np.unique(-violations.round(9), return_index=True)[1][:_SETS_PER_LEVEL]
                yield from sets[best[violations[best] > slack]]
