"""Linear rows over the arcs driven, imposed on a problem of branch-and-price.

Such a row changes only the prices of arcs, as a capacity cut does. But listing keeps one route for each set of
customers, which is valid only while no row can tell two such routes apart. So rows become forbidden arcs where they
can, and listing is given up if any other row is left, except for those that only count routes.
"""

from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from ...instances.fields import Flags, Floats, Integers
from ..engines.highs import Sparse
from .branch_and_price.problem import ArcCut, RouteProblem

_MOST_AT_ONCE = 30  # beyond this many, rows wait until they are violated


class OnArcs(NamedTuple):
    """A problem, and how its graph relates to that of the formulation's `drive`."""

    problem: RouteProblem
    stop_of: Integers | None = None  # by node: its number there, or −1 if no vehicle goes there; None if the same

    @property
    def _stops(self) -> Integers:
        return np.arange(len(self.problem.customer_of)) if self.stop_of is None else self.stop_of

    def spread(self, arcs: Integers, weights: Floats) -> Floats:
        """Weights on the formulation's arcs, as a matrix over the nodes."""
        square = np.zeros((self._stops.max() + 2,) * 2)
        square[arcs[:, 0], arcs[:, 1]] = weights
        return square[np.ix_(self._stops, self._stops)]

    def gathered(self, arcs: Integers, flows: Floats) -> Floats:
        """The flow on each of the formulation's arcs."""
        square, (tails, heads) = np.zeros((self._stops.max() + 2,) * 2), np.nonzero(flows)
        np.add.at(square, (self._stops[tails], self._stops[heads]), flows[tails, heads])
        return square[arcs[:, 0], arcs[:, 1]]


@dataclass(frozen=True)
class ArcRows:
    """weights · driven ≥ at_least"""

    arcs: Integers  # the tail and the head of each
    weights: csr_array  # by row and arc
    at_least: Floats

    @classmethod
    def between(cls, arcs: Integers, entries: Sparse, lower: Floats, upper: Floats) -> "ArcRows":
        """From rows with two sides. Each is scaled by a power of two, which is exact, to weights of about 1."""
        weights = csr_array((entries.values, entries.indices, entries.starts), shape=(len(lower), len(arcs)))
        largest = np.zeros(len(lower))
        np.maximum.at(largest, np.repeat(np.arange(len(lower)), np.diff(entries.starts)), np.abs(entries.values))
        scales = np.tile(2.0 ** -np.floor(np.log2(np.where(largest > 0, largest, 1.0))), 2)
        both, sides = vstack((weights, -weights), format="csr"), scales * np.concatenate((lower, -upper))
        scaled = csr_array(diags_array(scales) @ both) if len(scales) else both
        return cls(arcs, scaled[np.flatnonzero(sides > -np.inf)], sides[sides > -np.inf])

    def imposed_on(self, graph: OnArcs) -> RouteProblem | None:
        """None if some row can never be met."""
        problem, gains, losses = graph.problem, self.weights.maximum(0), self.weights.minimum(0)
        sizes = (gains - losses).sum(axis=1) + np.abs(self.at_least)
        spare = gains.sum(axis=1) - self.at_least + 1e-9 * sizes
        if np.any(spare < 0):
            return None
        # An arc whose weight exceeds what the row has to spare must go its way, whatever the others do.
        terms = self.weights.tocoo()
        decided = np.abs(terms.data) > spare[terms.row]
        banned, forced = (
            np.isin(np.arange(len(self.arcs)), terms.col[decided & side]) for side in (terms.data < 0, terms.data > 0)
        )
        if graph.stop_of is None:
            banned |= self._rivals(forced, problem.customer_of)
        else:
            forced[:] = False  # a customer may be left out, so forbidding the rivals would not force it
        least = gains @ forced.astype(np.float64) + losses @ (~banned).astype(np.float64)
        left = np.flatnonzero(least < self.at_least - 1e-14 * sizes)
        rows = ArcRows(self.arcs, self.weights[left], self.at_least[left])

        problem = replace(problem, allowed=problem.allowed & (graph.spread(self.arcs, banned.astype(np.float64)) == 0))
        if not rows._only_count_routes():
            problem = replace(problem, most_listed=0)
        cut = cache(partial(rows._cut, graph))
        if len(left) <= _MOST_AT_ONCE:
            return replace(problem, rows=[*problem.rows, *map(cut, range(len(left)))])
        return replace(problem, lazy_rows=lambda flows: list(map(cut, rows._violated(graph, flows))))

    def _rivals(self, forced: Flags, customer_of: Integers) -> Flags:
        """Every customer is entered and left once, so an arc is driven if no other can take its place."""
        rivals = np.zeros(len(forced), np.bool_)
        for ends in customer_of[self.arcs.T]:
            claims = np.bincount(ends[forced] + 1, minlength=customer_of.max() + 2)[ends + 1]
            rivals |= (ends >= 0) & (claims > forced)
        return rivals

    def _only_count_routes(self) -> bool:
        leaving = self.arcs[:, 0] == 0
        rows = (self.weights[[row]].toarray()[0] for row in range(len(self.at_least)))
        return all(not weights[~leaving].any() and len(set(weights[leaving])) <= 1 for weights in rows)

    def _cut(self, graph: OnArcs, row: int) -> ArcCut:
        return ArcCut(graph.spread(self.arcs, self.weights[[row]].toarray()[0]), float(self.at_least[row]))

    def _violated(self, graph: OnArcs, flows: Floats) -> list[int]:
        shortfall = self.at_least - self.weights @ graph.gathered(self.arcs, flows)
        return [
            row for row in np.argsort(-shortfall, kind="stable")[: 3 * _MOST_AT_ONCE].tolist() if shortfall[row] > 1e-6
        ]
