"""Bounds and proofs of infeasibility worked out from row multipliers, so that none rests on a solver's tolerances."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats
from .highs import Sparse
from .rows import Row
from .tolerances import allowance

_NOISE = 1e-8  # on a variable with no bound, terms that cancel to this share of their size are taken to give 0


class Rows(NamedTuple):
    entries: Sparse
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Rows":
        lower, upper = np.array([row.lower for row in rows]), np.array([row.upper for row in rows])
        return cls(Sparse.from_lines([row[:2] for row in rows]), lower, upper)

    def followed_by(self, more: "Rows") -> "Rows":
        first, second = self.entries, more.entries
        starts = np.append(first.starts, first.starts[-1] + second.starts[1:])
        entries = Sparse(starts, np.append(first.indices, second.indices), np.append(first.values, second.values))
        return Rows(entries, np.append(self.lower, more.lower), np.append(self.upper, more.upper))

    def only(self, kept: Flags) -> "Rows":
        starts, indices, values = self.entries
        lengths = np.diff(starts)
        inside = np.repeat(kept, lengths)
        entries = Sparse(np.append(0, np.cumsum(lengths[kept])), indices[inside], values[inside])
        return Rows(entries, self.lower[kept], self.upper[kept])


class DualBound(NamedTuple):
    value: float
    reduced_costs: Floats  # moved towards 0 by their rounding allowance


def dual_bound(costs: Floats, lower: Floats, upper: Floats, blocks: Sequence[Rows], multipliers: Floats) -> DualBound:
    """Weak duality, which holds for any multipliers (Neumaier and Shcherbina 2004).

    With costs of 0, a positive value proves that no point meets all the rows. Each reduced cost is known only to
    within its rounding allowance, so each variable is charged at the worse end of that range. The final sum has an
    allowance of its own. Huge multipliers therefore give a weak bound, and never a false one.
    """
    value, size, reduced_costs, sizes, first = 0.0, 0.0, costs.copy(), np.abs(costs), 0
    terms = np.ones(len(costs))
    multipliers = np.where(np.abs(multipliers) > 1e-14 * np.abs(multipliers).max(initial=0.0), multipliers, 0.0)
    for entries, row_lower, row_upper in blocks:
        duals = multipliers[first : first + len(row_lower)]
        sides = np.where(duals > 0, row_lower, row_upper)
        duals, sides = np.where(np.isfinite(sides), (duals, sides), 0.0)
        value, size = value + float(duals @ sides), size + float(np.abs(duals) @ np.abs(sides))
        weighted = np.repeat(duals, np.diff(entries.starts)) * entries.values
        reduced_costs -= np.bincount(entries.indices, weighted, len(costs))
        sizes += np.bincount(entries.indices, np.abs(weighted), len(costs))
        terms += np.bincount(entries.indices, weighted != 0, len(costs))
        first += len(row_lower)
    doubt = allowance(1, terms * sizes)
    certain = np.sign(reduced_costs) * np.maximum(np.abs(reduced_costs) - doubt, 0.0)
    cheapest = np.where(reduced_costs > 0, lower, upper)
    if np.any(np.isinf(cheapest) & (np.abs(reduced_costs) > _NOISE * sizes)):
        return DualBound(-math.inf, certain)
    charges = [reduced_costs * end - doubt * np.abs(end) for end in _finite_ends(lower, upper)]
    least = np.minimum(*charges)
    size += float(np.abs(least).sum())
    rounding = allowance(int(np.count_nonzero(multipliers) + np.count_nonzero(least)), size)
    return DualBound(value + float(least.sum()) - rounding, certain)


def _finite_ends(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """An end that is missing is replaced by the other one, or by 0."""
    low = np.where(np.isfinite(lower), lower, np.where(np.isfinite(upper), upper, 0.0))
    return low, np.where(np.isfinite(upper), upper, low)
