"""The master's order variables as a full matrix, and the cuts that make them a tour."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.cuts import Cut, Point

VIOLATION = 1e-6


class Precedence:
    """b[i, j] is 1 if i comes before j. The depot begins and ends the tour, so its row and its column are both 1."""

    def __init__(self, model: Any) -> None:
        self.model, self.size = model, len(model.NODES)
        self._before = dict(model.before.items())
        self._pairs = tuple(np.array(list(model.PAIRS), np.int64).reshape(-1, 2).T)

    def at(self, point: Point) -> Floats:
        before = np.ones((self.size, self.size))
        before[self._pairs] = point.array(self.model.before)
        before.T[self._pairs] = 1 - before[self._pairs]
        np.fill_diagonal(before, 0.0)
        return before

    def cut(
        self, kind: str, others: list[tuple[Any, float]], weights: Iterable[tuple[Any, Any, float]], lower: float
    ) -> Cut:
        """Σ coefficient · variable over `others` + Σ weight · b[i, j] over `weights` ≥ lower."""
        terms = list(others)
        for i, j, weight in weights:
            if i == 0 or j == 0:
                lower -= weight
            elif i < j:
                terms.append((self._before[i, j], weight))
            else:
                terms.append((self._before[j, i], -weight))
                lower -= weight
        return Cut(kind, terms, lower=float(lower))


def most_violated(violation: Floats, count: int) -> Integers:
    """The indices of the largest entries that are violations at all, one row for each."""
    flat = np.flatnonzero(violation > VIOLATION)
    worst = flat[np.argsort(-violation.ravel()[flat], kind="stable")[:count]]
    return np.column_stack(np.unravel_index(worst, violation.shape))


class TransitivityCuts:
    """An order has no cycle of three, and precedences without one are an order."""

    def __init__(self, precedence: Precedence) -> None:
        self.precedence = precedence

    def separate(self, point: Point) -> Iterator[Cut]:
        before = self.precedence.at(point)[1:, 1:]
        # For each pair, the third customer that comes nearest to closing a cycle.
        third = np.array([(before + before[:, i]).argmax(axis=1) for i in range(len(before))])
        first, second = np.indices(before.shape)
        violation = before + before[second, third] + before[third, first] - 2
        for i, j in most_violated(violation, 10 * len(before)):
            k = third[i, j]
            cycle = [(i + 1, j + 1, -1.0), (j + 1, k + 1, -1.0), (k + 1, i + 1, -1.0)]
            yield self.precedence.cut("transitivity", [], cycle, -2.0)
