"""Cuts for paths, partial routes and whole routes.

If a set of customers is served in one piece along given arcs, its recourse is at least what `partial_recourse` finds
for the best load on arrival. The stretches of a path on which the depot is dear anyway are left in any order, so that
one cut binds many plans (Hoogendoorn and Spliet 2023; Legault et al. 2025).
"""

from collections.abc import Iterator

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from .master import Bound, Master
from .recursion import partial_recourse

_CHEAPEST_KEPT = (1, 3, 5, 8, 12, 18)  # how many of a path's arcs keep their place, in each cut that is tried
_GOOD_ENOUGH = 0.9  # of the greatest violation: among such cuts the loosest is taken


class PathCuts:
    def __init__(self, master: Master, prices: Floats) -> None:
        self.master, self.costing, self.prices = master, master.costing, prices

    def violated(self, members: Integers, flows: Floats, paid: float) -> Iterator[tuple[str, Bound]]:
        """Cuts along the order in which the point serves these connected customers, that ask for more than `paid`."""
        inside = flows[np.ix_(members, members)]
        presence = float(inside.sum()) - len(members) + 2
        if len(members) < 2 or presence < 0.05:
            return
        path = members[_order(inside)]
        exact = self._recourse(path, np.zeros(len(path), np.bool_), 0.0)
        if presence * exact[0] <= paid:
            return
        steps, inside = self.prices[path[:-1], path[1:]], flows[np.ix_(path, path)]
        levels = np.unique(np.sort(steps)[[rank for rank in _CHEAPEST_KEPT if rank < len(steps) - 1]])
        # Knowing that the vehicle starts full from the depot helps only where more load can cost more.
        for whole in (False, True)[: 1 + (exact[0] > 1.001 * exact[1] or presence * exact[1] <= paid)]:
            tried = []
            for level in [*levels[levels > 0].tolist(), np.inf]:
                loose = np.append(not whole, steps >= level) & np.append(steps >= level, not whole)
                weights = self._weights(path, loose, level)
                share = float((weights * inside).sum()) - len(path) + 2
                if whole:
                    ends = (flows[0, path[0]] + flows[path[-1], 0]) * (1 + self.master.undirected)
                    share = ends - 1 + self._firmness(path) * (share - 1)
                if share * exact[not whole] > paid:
                    value = (self._recourse(path, loose, level) if loose.any() else exact)[not whole]
                    tried.append((share * value - paid, value, weights, loose))
            if (greatest := max((each[0] for each in tried), default=0.0)) > 0:
                _, value, weights, loose = next(each for each in tried if each[0] >= _GOOD_ENOUGH * greatest)
                yield (
                    "partial route" if loose.any() else "route" if whole else "path",
                    self._bound(path, weights, value, whole),
                )

    def _recourse(self, path: Integers, loose: Flags, level: float) -> tuple[float, float]:
        costing, both = self.costing, self.master.undirected
        costing.search.checkpoint(60 + (1 + both) * len(path) * costing.steps_per_stop)
        full, any_load = partial_recourse(costing.data, path, loose, level, costing.space)
        if both:
            back = partial_recourse(costing.data, path[::-1].copy(), loose[::-1].copy(), level, costing.space)
            return min(full, back[0]), min(any_load, back[1])
        return full, any_load

    def _weights(self, path: Integers, loose: Flags, level: float) -> Floats:
        """By pair of places on the path, the arcs of the partial route.

        An arc of a loose run whose price is below the level counts in proportion. If it is driven, the bound at that
        lower level holds, and that is no smaller in proportion.
        """
        stretch = np.cumsum(~loose | ~np.append(False, loose[:-1]))
        apart, any_order = stretch - stretch[:, None], loose | loose[:, None]
        allowed = np.abs(apart) <= 1 if self.master.undirected else (apart == 0) | (apart == 1)
        shares = np.minimum(self.prices[np.ix_(path, path)] / level, 1.0)
        return np.where(allowed, np.where(any_order, shares, 1.0), 0.0)

    def _firmness(self, path: Integers) -> int:
        """The weight of the inner arcs of a whole route. An end that is served alone uses its depot edge twice."""
        return 1 if not self.master.undirected else 3 if len(path) == 2 else 2

    def _bound(self, path: Integers, weights: Floats, value: float, whole: bool) -> Bound:
        """At most one arc fewer than the customers can be driven among them, and each that is missing voids the cut."""
        gain, firmness = np.zeros((self.master.nodes, self.master.nodes)), self._firmness(path) if whole else 1
        gain[np.ix_(path, path)] = firmness * value * weights
        if whole:
            gain[0, path[0]] = gain[path[-1], 0] = value
            gain = np.maximum(gain, gain.T) if self.master.undirected else gain
        return Bound(path, gain, value * (1 - firmness * (len(path) - 1) - 2 * whole), value)


def _order(inside: Floats) -> Integers:
    """By their voltage when a current runs from where most flow enters to where most leaves: on a path, its order."""
    entering, leaving = 1 - inside.sum(axis=0), 1 - inside.sum(axis=1)
    source = int(entering.argmax())
    leaving[source] = -np.inf
    links, current = inside + inside.T, np.zeros(len(inside))
    current[source], current[leaving.argmax()] = -1.0, 1.0
    return np.argsort(np.linalg.solve(np.diag(links.sum(axis=0) + 1e-9) - links, current), kind="stable")
