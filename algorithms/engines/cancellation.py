"""Whether a user's model is beyond HiGHS's own tree: its numbers span too many digits, or could nearly cancel.

`y ≥ z + 1` and `y ≤ 1.000000001 z` both hold from z = 1e9 on. HiGHS takes such rows for parallel and prunes the node,
and its tree shows no duals that we could check. That needs three things, and ordinary models lack at least one:

1. variables whose terms can be large;
2. a cycle among them: going from a variable to one of its rows, and on to another variable, leads back to the first;
3. coefficients on such cycles that are not in simple ratios, for simple ones cancel either exactly or not nearly.
"""

from fractions import Fraction

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from .programme import Programme
from .tolerances import CANCELLATION
from .units import MODEST

_LARGE = 1e4  # a billionth of a smaller term is near the tolerance within which HiGHS meets a row anyway
_SIMPLE = 100  # the largest denominator of a simple ratio
_ROUNDS = 8  # of propagation and of peeling; stopping early only errs towards distrust
_WIDEST_ROW = 1e6  # its largest coefficient over its smallest; at 1e7, HiGHS has pruned optima


def needs_checked_bounds(programme: Programme) -> bool:
    return _spans_many_digits(programme) or _may_nearly_cancel(programme)


def _spans_many_digits(programme: Programme) -> bool:
    """Whether a row does, or `units.py` would give a variable with a cost a unit in which its true values may drown."""
    rows, columns, values = _entries(programme)
    paid = programme.costs != 0
    paid[columns[np.isin(rows, rows[columns == programme.greatest])]] = True
    paid[programme.integers] = False
    free = programme.lower < programme.upper
    shares, weights = _shares(rows[free[columns]], np.abs(values[free[columns]])), np.zeros(len(paid))
    np.maximum.at(weights, columns[free[columns]], shares)
    ends = np.abs([programme.lower, programme.upper])
    large = (np.isfinite(ends) & (ends > MODEST)).any(axis=0)
    faint = np.isinf(ends).any(axis=0) & (weights > 0) & (weights < 1 / MODEST)
    return bool(np.any(shares < 1 / _WIDEST_ROW) or np.any(free & paid & (large | faint)))


def _may_nearly_cancel(programme: Programme) -> bool:
    rows, columns, values = _entries(programme)
    lower, upper = _implied_bounds(programme, rows, columns, values)
    largest = np.ones(len(lower))
    np.maximum.at(largest, columns, np.abs(values))
    large = (upper - lower > 1) | ~np.isin(np.arange(len(lower)), programme.integers)  # the tree fixes binaries
    large &= (lower < upper) & (largest * np.maximum(-lower, upper) > _LARGE)

    # The objective is one more row. Its terms can cancel only if some variable gets cheaper as it grows.
    in_objective = np.isin(rows, rows[columns == programme.greatest])
    priced = np.flatnonzero(programme.costs)
    unit = 1.0 if programme.greatest is None else programme.costs[programme.greatest]
    paid = np.append(priced, columns[in_objective])
    costs = np.append(programme.costs[priced], -unit * values[in_objective])
    if programme.greatest is not None:
        large[programme.greatest] = False
    rows, columns, values = rows[~in_objective], columns[~in_objective], values[~in_objective]
    if np.any(large[paid] & np.isinf(np.where(costs > 0, programme.lower[paid], programme.upper[paid]))):
        rows = np.append(rows, np.full(len(paid), len(programme.rows.lower)))
        columns, values = np.append(columns, paid), np.append(values, costs)

    kept = _on_cycles(rows, columns, large[columns])
    return not _in_simple_ratios(rows[kept], np.abs(values[kept]))


def _entries(programme: Programme) -> tuple[Integers, Integers, Floats]:
    starts, columns, values = programme.rows.entries
    rows, present = np.repeat(np.arange(len(starts) - 1), np.diff(starts)), values != 0
    return rows[present], columns[present], values[present]


def _implied_bounds(programme: Programme, rows: Integers, columns: Integers, values: Floats) -> tuple[Floats, Floats]:
    """Bound propagation: in Σ a x ≤ b, each term is at most b less the least that the others can be."""
    lower, upper = programme.lower.copy(), programme.upper.copy()
    for _ in range(_ROUNDS):
        before = np.isinf(lower).sum() + np.isinf(upper).sum()
        for factors, limits in ((values, programme.rows.upper), (-values, -programme.rows.lower)):
            least = factors * np.where(factors > 0, lower[columns], upper[columns])
            unbounded = np.isinf(least)
            least[unbounded] = 0.0
            usable = np.isfinite(limits[rows]) & (np.bincount(rows, unbounded)[rows] == unbounded)
            ends = (limits[rows] - np.bincount(rows, least)[rows] + least) / factors
            np.minimum.at(upper, columns[usable & (factors > 0)], ends[usable & (factors > 0)])
            np.maximum.at(lower, columns[usable & (factors < 0)], ends[usable & (factors < 0)])
        if np.isinf(lower).sum() + np.isinf(upper).sum() == before:
            break
    # Bounds that cross prove nothing here, as this arithmetic is not guarded against rounding.
    return (lower, upper) if np.all(lower <= upper) else (programme.lower, programme.upper)


def _on_cycles(rows: Integers, columns: Integers, kept: Flags) -> Flags:
    """An entry that is alone in its row or its column lies on no cycle."""
    for _ in range(_ROUNDS):
        kept = kept & (np.bincount(rows, kept)[rows] > 1) & (np.bincount(columns, kept)[columns] > 1)
    return kept


def _shares(rows: Integers, sizes: Floats) -> Floats:
    """Of the largest entry in each one's row."""
    largest = np.zeros(rows.max(initial=0) + 1)
    np.maximum.at(largest, rows, sizes)
    return np.asarray(sizes / largest[rows])


def _in_simple_ratios(rows: Integers, sizes: Floats) -> bool:
    ratios = np.unique(_shares(rows, sizes)).tolist()
    return all(abs(Fraction(each).limit_denominator(_SIMPLE) - each) <= CANCELLATION * each for each in ratios)
