"""Optimality cuts for paths, partial routes and whole routes. Each has the form

    Σ recourse[i] over the path's customers  ≥  value · W(drive)

The *activation function* W is linear: 1 if the plan follows the path, and otherwise small enough to keep the cut valid.
The value is what `partial_recourse` finds for the best load on arrival. In a partial route, the stretches on which a
return to the depot is dear anyway are *unstructured*: they may be served in any order, so that one cut binds many plans
(Hoogendoorn and Spliet 2023; Legault et al. 2025).
"""

from collections.abc import Iterator

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from .master import Bound, Master
from .recursion import partial_recourse

_CHEAPEST_KEPT = (1, 3, 5, 8, 12, 18)  # how many of a path's arcs keep their place, in each cut that is tried
_GOOD_ENOUGH = 0.9  # of the greatest violation: among such cuts, the one that fixes least of the order is taken


class PathCuts:
    def __init__(self, master: Master, return_costs: Floats) -> None:
        self.master, self.costing, self.return_costs = master, master.costing, return_costs

    def violated(self, members: Integers, flows: Floats, paid: float) -> Iterator[tuple[str, Bound]]:
        """Cuts along the order in which the point serves these connected customers, that ask for more than `paid`."""
        inside = flows[np.ix_(members, members)]
        most_activation = float(inside.sum()) - len(members) + 2
        if len(members) < 2 or most_activation < 0.05:
            return
        path = members[_order(inside)]
        exact = self._recourse(path, np.zeros(len(path), np.bool_), 0.0)
        if most_activation * exact[0] <= paid:
            return
        steps, inside = self.return_costs[path[:-1], path[1:]], flows[np.ix_(path, path)]
        levels = np.unique(np.sort(steps)[[rank for rank in _CHEAPEST_KEPT if rank < len(steps) - 1]])
        # Knowing that the vehicle starts full from the depot helps only where more load can cost more.
        for whole in (False, True)[: 1 + (exact[0] > 1.001 * exact[1] or most_activation * exact[1] <= paid)]:
            tried = []
            for level in [*levels[levels > 0].tolist(), np.inf]:
                unstructured = np.append(not whole, steps >= level) & np.append(steps >= level, not whole)
                weights = self._weights(path, unstructured, level)
                activation = float((weights * inside).sum()) - len(path) + 2
                if whole:
                    ends = (flows[0, path[0]] + flows[path[-1], 0]) * (1 + self.master.undirected)
                    activation = ends - 1 + self._inner_weight(path) * (activation - 1)
                if activation * exact[not whole] > paid:
                    value = (self._recourse(path, unstructured, level) if unstructured.any() else exact)[not whole]
                    tried.append((activation * value - paid, value, weights, unstructured))
            if (greatest := max((each[0] for each in tried), default=0.0)) > 0:
                _, value, weights, unstructured = next(each for each in tried if each[0] >= _GOOD_ENOUGH * greatest)
                yield (
                    "partial route" if unstructured.any() else "route" if whole else "path",
                    self._bound(path, weights, value, whole),
                )

    def _recourse(self, path: Integers, unstructured: Flags, level: float) -> tuple[float, float]:
        costing, both = self.costing, self.master.undirected
        costing.search.checkpoint(60 + (1 + both) * len(path) * costing.steps_per_stop)
        full, any_load = partial_recourse(costing.data, path, unstructured, level, costing.space)
        if both:
            back = partial_recourse(costing.data, path[::-1].copy(), unstructured[::-1].copy(), level, costing.space)
            return min(full, back[0]), min(any_load, back[1])
        return full, any_load

    def _weights(self, path: Integers, unstructured: Flags, level: float) -> Floats:
        """The weight of each arc in the activation function, by the positions of its ends on the path.

        In an unstructured stretch, an arc whose return cost c is below the level has the weight c / level. If it is
        driven, the bound for the level c holds, and that is at least c / level times this one.
        """
        stretch = np.cumsum(~unstructured | ~np.append(False, unstructured[:-1]))
        apart, any_order = stretch - stretch[:, None], unstructured | unstructured[:, None]
        allowed = np.abs(apart) <= 1 if self.master.undirected else (apart == 0) | (apart == 1)
        shares = np.minimum(self.return_costs[np.ix_(path, path)] / level, 1.0)
        return np.where(allowed, np.where(any_order, shares, 1.0), 0.0)

    def _inner_weight(self, path: Integers) -> int:
        """The weight of the inner arcs of a whole route. An end that is served alone uses its depot edge twice."""
        return 1 if not self.master.undirected else 3 if len(path) == 2 else 2

    def _bound(self, path: Integers, weights: Floats, value: float, whole: bool) -> Bound:
        """At most one arc fewer than the customers can be driven among them, and each that is missing voids the cut."""
        coefficient, inner_weight = (
            np.zeros((self.master.nodes, self.master.nodes)),
            self._inner_weight(path) if whole else 1,
        )
        coefficient[np.ix_(path, path)] = inner_weight * value * weights
        if whole:
            coefficient[0, path[0]] = coefficient[path[-1], 0] = value
            coefficient = np.maximum(coefficient, coefficient.T) if self.master.undirected else coefficient
        return Bound(path, coefficient, value * (1 - inner_weight * (len(path) - 1) - 2 * whole), value)


def _order(inside: Floats) -> Integers:
    """An order for customers that a fractional point links. If the links form a path, it is that path's order.

    The flows are read as conductances. A current runs from where most flow enters to where most leaves, and the
    customers are sorted by their voltage.
    """
    entering, leaving = 1 - inside.sum(axis=0), 1 - inside.sum(axis=1)
    source = int(entering.argmax())
    leaving[source] = -np.inf
    links, current = inside + inside.T, np.zeros(len(inside))
    current[source], current[leaving.argmax()] = -1.0, 1.0
    return np.argsort(np.linalg.solve(np.diag(links.sum(axis=0) + 1e-9) - links, current), kind="stable")
