"""Bounds and proofs of infeasibility worked out from row multipliers, so that none rests on a solver's tolerances."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats
from .highs import Sparse
from .matrix import Row

_NOISE = 1e-7  # on a variable with no bound, terms that cancel to this share of their size are taken to give 0


class Rows(NamedTuple):
    entries: Sparse
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Rows":
        lower, upper = np.array([row.lower for row in rows]), np.array([row.upper for row in rows])
        return cls(Sparse.from_lines([row[:2] for row in rows]), lower, upper)


class DualBound(NamedTuple):
    value: float
    reduced_costs: Floats


def dual_bound(costs: Floats, lower: Floats, upper: Floats, blocks: Sequence[Rows], multipliers: Floats) -> DualBound:
    """Weak duality, which holds for any multipliers (Neumaier and Shcherbina 2004).

    With costs of 0, a positive value proves that no point meets all the rows.
    """
    value, reduced_costs, sizes, first = 0.0, costs.copy(), np.abs(costs), 0
    multipliers = np.where(np.abs(multipliers) > 1e-12 * np.abs(multipliers).max(initial=0.0), multipliers, 0.0)
    for entries, row_lower, row_upper in blocks:
        duals = multipliers[first : first + len(row_lower)]
        sides = np.where(duals > 0, row_lower, row_upper)
        duals, sides = np.where(np.isfinite(sides), (duals, sides), 0.0)
        value += float(duals @ sides)
        weighted = np.repeat(duals, np.diff(entries.starts)) * entries.values
        reduced_costs -= np.bincount(entries.indices, weighted, len(costs))
        sizes += np.bincount(entries.indices, np.abs(weighted), len(costs))
        first += len(row_lower)
    cheapest = np.where(reduced_costs > 0, lower, upper)
    if np.any(np.isinf(cheapest) & (np.abs(reduced_costs) > _NOISE * sizes)):
        return DualBound(-math.inf, reduced_costs)
    return DualBound(value + float(reduced_costs @ np.where(np.isinf(cheapest), 0.0, cheapest)), reduced_costs)
