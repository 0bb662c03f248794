"""A mixed-integer programme as plain arrays, which can be combined, changed and sent to another process."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ...instances.errors import InputError
from ...instances.fields import Floats, Integers
from .certificates import Rows
from .highs import LinearProgramme, scale_for
from .matrix import Matrix
from .rows import Row
from .search import Search
from .tolerances import CANCELLATION

FEASIBILITY = 2e-7  # just above the tolerance within which HiGHS meets a row


class Unbounded(InputError):
    """If the model has a solution at all, it has ever cheaper ones."""

    def __init__(self, name: str) -> None:
        super().__init__(f"the model is unbounded: nothing holds {name} back as the cost falls; give it bounds")


@dataclass(frozen=True)
class Programme:
    """A minimisation. As in a `Matrix`, the last column is fixed at 1 and carries the constant."""

    costs: Floats
    lower: Floats
    upper: Floats
    integers: Integers
    rows: Rows
    greatest: int | None = None  # a column such as η in  min η, η ≥ each of several sums  (an epigraph variable)

    @classmethod
    def of(cls, matrix: Matrix) -> "Programme":
        return cls(matrix.costs, matrix.lower, matrix.upper, matrix.integers, Rows.of(matrix.rows))

    def matrix(self, search: Search[Any], variables: Sequence[Any] = ()) -> Matrix:
        """For the trees. `variables` are the Pyomo variables of the first columns, if cuts speak of them."""
        (starts, columns, values), lower, upper = self.rows
        lines = zip(pairwise(starts.tolist()), lower.tolist(), upper.tolist(), strict=True)
        rows = [Row(columns[start:end], values[start:end], low, high) for (start, end), low, high in lines]
        costs, bounds = self.costs.copy(), (self.lower.copy(), self.upper.copy())  # a tree may change its own
        return Matrix(search, list(variables), costs, *bounds, self.integers, rows)

    def relaxation(self, search: Search[Any]) -> LinearProgramme:
        relaxation = LinearProgramme(search, scale_for(self.costs[:-1]))
        relaxation.add_columns(self.costs, self.lower, self.upper)
        relaxation.add_rows(self.rows.lower, self.rows.upper, self.rows.entries)
        return relaxation

    def with_rows(self, rows: Sequence[Row]) -> "Programme":
        return replace(self, rows=self.rows.followed_by(Rows.of(rows)))

    def with_fixed(self, columns: Integers, values: Floats) -> "Programme":
        """Values outside the columns' bounds leave no solution."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns], upper[columns] = np.maximum(lower[columns], values), np.minimum(upper[columns], values)
        return replace(self, lower=lower, upper=upper)

    def without_idle_rows(self) -> "Programme":
        """Without the rows that the bounds alone imply, such as most big-M rows once the binaries are fixed."""
        (starts, columns, values), lower, upper = self.rows
        row_of, ends = (
            np.repeat(np.arange(len(lower)), np.diff(starts)),
            values * [self.lower[columns], self.upper[columns]],
        )
        least, most = (np.bincount(row_of, terms, len(lower)) for terms in (ends.min(axis=0), ends.max(axis=0)))
        return replace(self, rows=self.rows.only(~((least >= lower) & (most <= upper))))

    def without_costs(self) -> "Programme":
        return replace(self, costs=np.zeros(len(self.costs)))

    def recession(self) -> "Programme":
        """The recession cone: the directions in which a solution of this programme can move for ever."""
        entries, lower, upper = self.rows
        rows = Rows(entries, _at_zero(lower), _at_zero(upper))
        return Programme(self.costs, _at_zero(self.lower), _at_zero(self.upper), self.integers[:0], rows)

    @property
    def contradictory(self) -> bool:
        """Whether some variable or row has no value at all, which no row multipliers can show."""
        return bool(np.any(self.lower > self.upper)) or self.rows.contradictory

    @property
    def has_integers(self) -> bool:
        """Whether any is left to choose."""
        return bool(np.any(self.lower[self.integers] < self.upper[self.integers]))

    def rounded(self, values: Floats) -> Floats:
        """The nearest values that meet the bounds and are whole where they must be."""
        values = values.copy()
        values[self.integers] = np.round(values[self.integers])
        return np.asarray(np.clip(values, self.lower, self.upper) + 0.0)

    def with_exact_greatest(self, values: Floats) -> Floats:
        """Set the column `greatest` to exactly its largest sum. Any shortfall would be missing from the cost."""
        (starts, columns, entries), lower, _ = self.rows
        places = np.flatnonzero(columns == self.greatest)
        if len(places) == 0:
            return values
        rows, values = np.searchsorted(starts, places, "right") - 1, values.copy()
        values[self.greatest] += np.max((lower - self.rows.entries.times(values))[rows] / entries[places])
        return values

    def admits(self, values: Floats, tolerance: float = FEASIBILITY, share: float = CANCELLATION) -> bool:
        """Whether the values meet the rows, give or take the tolerance and this share of their terms' size."""
        entries, lower, upper = self.rows
        activity, sizes = entries.times(values), entries._replace(values=np.abs(entries.values)).times(np.abs(values))
        return bool(np.all(np.maximum(lower - activity, activity - upper) <= tolerance + share * sizes))

    @property
    def unbounded_columns(self) -> Integers:
        """The columns that have no bound on the side where they are cheaper."""
        return np.flatnonzero(((self.costs < 0) & np.isinf(self.upper)) | ((self.costs > 0) & np.isinf(self.lower)))

    def improving_ray(self, search: Search[Any]) -> Floats | None:
        """An improving ray: a direction in which the relaxation's cost falls for ever, if there is one."""
        if len(self.unbounded_columns) == 0:
            return None
        cone = self.recession()
        cone = replace(cone, lower=np.maximum(cone.lower, -1.0), upper=np.minimum(cone.upper, 1.0))
        steepest = cone.relaxation(search).solve()
        direction = np.zeros(len(self.costs)) if steepest is None else cone.rounded(steepest.values)
        direction[np.abs(direction) < 1e-13] = 0.0
        falls = self.costs @ direction < -1e-10 * (np.abs(self.costs) @ np.abs(direction))
        return direction if falls else None


def _at_zero(limits: Floats) -> Floats:
    return np.where(np.abs(limits) == math.inf, limits, 0.0)
