"""A matrix in units that HiGHS's own tree can be trusted with, as far as there are any."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from .certificates import Rows
from .highs import LinearProgramme, Sparse, scale_for
from .matrix import Matrix
from .rows import VISIBLE, Row

_MODEST = 4096
_TRUSTED = 1e8  # beside numbers larger than this, a unit drowns in HiGHS's tolerances
_LARGEST_COST = 2.0**24  # of a solution, as HiGHS sees it


class Scaled(NamedTuple):
    programme: LinearProgramme
    units: Floats  # by variable
    trusted: bool


def in_modest_units(matrix: Matrix, rows: list[Row]) -> Scaled:
    """The model with its large variables and rows scaled down.

    Given big-Ms of 1e9, HiGHS prunes optima. Scaled, its tolerances err the other way, which the evaluator catches.
    """
    (starts, columns, values), lower, upper = Rows.of(rows)
    row_of = np.repeat(np.arange(len(rows)), np.diff(starts))
    bounds = np.abs([matrix.lower, matrix.upper])
    sizes = np.where(np.isfinite(bounds), bounds, 0.0).max(axis=0)
    trusted = max(sizes.max(), np.abs(values).max(initial=0.0)) <= _TRUSTED

    # A variable without a bound, whose every coefficient is tiny within its row, must be large to matter.
    shares = np.abs(values) / np.maximum(_largest(values, row_of, len(rows)), 1e-300)[row_of]
    weight = _largest(shares, columns, len(sizes))
    faint = np.isinf(matrix.reach) & (weight > 0) & (weight < 1 / _MODEST)
    sizes[faint] = np.maximum(sizes[faint], _MODEST / weight[faint])
    units = _unit_for(sizes)
    units[matrix.integers] = 1.0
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


def _cost_scale(matrix: Matrix) -> float:
    """Where even the best solution pays huge costs, the small ones cannot matter, and need not stay visible."""
    scale, size = scale_for(matrix.costs[:-1]), abs(matrix.search.upper)
    return scale / float(_unit_for(np.array(size * scale * _MODEST / _LARGEST_COST))) if matrix.search.best else scale


def _largest(values: Floats, groups: Integers, count: int) -> Floats:
    largest = np.zeros(count)
    np.maximum.at(largest, groups, np.abs(values))
    return largest


def _unit_for(sizes: Floats) -> Floats:
    return np.asarray(2.0 ** np.ceil(np.log2(np.maximum(sizes / _MODEST, 1.0))))
