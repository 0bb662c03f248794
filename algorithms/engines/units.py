"""Scales a model's variables and rows for HiGHS's own tree, and says whether its numbers allow a proof at all."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from .certificates import Rows
from .highs import LinearProgramme, Sparse, scale_for
from .matrix import Matrix
from .rows import VISIBLE, Row
from .search import Search
from .tolerances import PROOF_TOLERANCE

MODEST = 4096
_TRUSTED = 1e8  # beside numbers larger than this, a unit drowns in HiGHS's tolerances
_LARGEST_COST = 2.0**24  # of a solution, as HiGHS sees it
_AMPLE_COST = 1024  # of a solution, as HiGHS sees it: its error is then far within the tolerance of a proof
_ERROR = 5e-5  # of HiGHS's bounds among near ties, in its own units; an estimate, as up to 7e-6 has been met
_LONGEST_CHAIN = 8  # of rows that pass a large value on from one variable to the next


class Scaled(NamedTuple):
    programme: LinearProgramme
    units: Floats  # by variable
    trusted: bool


def in_modest_units(matrix: Matrix, rows: list[Row]) -> Scaled:
    """The model with its large variables and rows scaled down.

    Given big-Ms of 1e9, HiGHS prunes optima. Scaled, its tolerances err the other way, which the evaluator catches.
    """
    (starts, columns, values), lower, upper = unscaled = Rows.of(rows)
    row_of = np.repeat(np.arange(len(rows)), np.diff(starts))
    bounds = np.abs([matrix.lower, matrix.upper])
    sizes = np.where(np.isfinite(bounds), bounds, 0.0).max(axis=0)
    trusted = max(sizes.max(), np.abs(values).max(initial=0.0)) <= _TRUSTED

    # A variable without a bound, whose every coefficient is tiny within its row, must be large to matter.
    shares = np.abs(values) / np.maximum(_largest(values, row_of, len(rows)), 1e-300)[row_of]
    weight = _largest(shares, columns, len(sizes))
    faint = np.isinf(matrix.reach) & (weight > 0) & (weight < 1 / MODEST)
    sizes[faint] = np.maximum(sizes[faint], MODEST / weight[faint])
    # Scaling follows one row that forces a huge value. Where further rows pass it on, HiGHS has pruned optima.
    implied = list(_implied_sizes(matrix, unscaled, row_of))
    units = _unit_for(np.where(implied[0] > _TRUSTED, np.maximum(sizes, implied[0]), sizes))
    units[matrix.integers] = 1.0
    trusted = trusted and (implied[-1] / units).max() <= _TRUSTED
    values = values * units[columns]
    divisors = _unit_for(_largest(values, row_of, len(rows)))
    values, lower, upper = values / divisors[row_of], lower / divisors, upper / divisors

    # HiGHS would drop the faintest terms. Widening their rows by all that they can add keeps every solution.
    unseen = (np.abs(values) < VISIBLE) & (values != 0)
    lost = np.abs(values[unseen]) * (matrix.reach / units)[columns[unseen]]
    slack = np.bincount(row_of[unseen], lost, len(rows))
    values[unseen] = 0.0

    costs = matrix.costs * units
    programme = LinearProgramme(matrix.search, _cost_scale(matrix))
    programme.add_columns(costs, matrix.lower / units, matrix.upper / units)
    programme.add_rows(lower - slack, upper + slack, Sparse(starts, columns, values))
    return Scaled(programme, units, bool(trusted))


def _implied_sizes(matrix: Matrix, rows: Rows, row_of: Integers) -> Iterator[Floats]:
    """Estimates of how large the variables without a bound may have to be: for one row, for a chain of two, and so on.

    To meet one side of a row, some term must outweigh its *load*: the limit, or the largest term that works against it.
    Of the unbounded variables that could, the one with the largest coefficient is assumed to do so.
    """
    (_, columns, values), count, weights = rows.entries, len(rows.lower), np.abs(rows.entries.values)
    ends = np.array([-matrix.lower, matrix.upper])  # how far each variable can go down, and up
    unbounded = np.isinf(ends)
    extents = np.where(unbounded, 0.0, np.maximum(ends, 0.0))
    for _ in range(_LONGEST_CHAIN):
        before = extents.copy()
        for sign, limits in ((1, rows.lower), (-1, -rows.upper)) if unbounded.any() else ():
            helpful = (sign * values > 0).astype(np.int64)  # the direction in which each term helps
            against = weights * before[1 - helpful, columns]
            loads = np.where(np.isfinite(limits), np.maximum(limits, _largest(against, row_of, count)), 0.0)[row_of]
            able = unbounded[helpful, columns] & (against < loads) & (weights > 0)
            bears = able & (weights == _largest(weights * able, row_of, count)[row_of])
            np.maximum.at(extents, (helpful[bears], columns[bears]), loads[bears] / weights[bears])
        yield (extents * unbounded).max(axis=0)
        if np.array_equal(extents, before):
            return


def blur(cost: float, scale: float) -> float:
    """The part of HiGHS's error that the tolerance of a proof does not cover, at a cost of this size."""
    return max(0.0, _ERROR / scale - PROOF_TOLERANCE / 2 * max(1.0, abs(cost)))


def is_too_coarse(scale: float, search: Search[Any]) -> bool:
    """Whether bounds anywhere near the best solution's cost are blurred."""
    return blur(search.upper / 2, scale) > 0


def _cost_scale(matrix: Matrix) -> float:
    """Where even the best solution pays huge costs, the small ones cannot matter, and need not stay visible."""
    scale, size = scale_for(matrix.costs[:-1]), abs(matrix.search.upper)
    if is_too_coarse(scale, matrix.search):
        return 2.0 ** math.ceil(math.log2(_AMPLE_COST / max(1.0, size)))
    return scale / float(_unit_for(np.array(size * scale * MODEST / _LARGEST_COST))) if matrix.search.best else scale


def _largest(values: Floats, groups: Integers, count: int) -> Floats:
    largest = np.zeros(count)
    np.maximum.at(largest, groups, np.abs(values))
    return largest


def _unit_for(sizes: Floats) -> Floats:
    return np.asarray(2.0 ** np.ceil(np.log2(np.maximum(sizes / MODEST, 1.0))))
