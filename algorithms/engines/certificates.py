"""Bounds and proofs of infeasibility worked out from row multipliers, so that none rests on a solver's tolerances.

For any multipliers y, let b hold each row's lower side where y > 0 and its upper side where y < 0. By weak duality,

    min c·x  ≥  y·b + Σ min(r · lower, r · upper)  over the variables,      where r = c − yA are the reduced costs.

With c = 0, a positive right side proves that there is no solution (Farkas's lemma).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from .highs import LinearProgramme, Optimum, Sparse
from .limits import NumericalTrouble
from .rows import Row
from .tolerances import CANCELLATION, allowance

BADLY_SCALED = "are some numbers extremely large, or some constraints nearly parallel?"
_SOLVER_ERROR = 1e-8  # a reduced cost up to this share of its terms' size may be 0 under exact multipliers


class Rows(NamedTuple):
    entries: Sparse
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Rows":
        lower, upper = np.array([row.lower for row in rows]), np.array([row.upper for row in rows])
        return cls(Sparse.from_lines([row[:2] for row in rows]), lower, upper)

    @property
    def contradictory(self) -> bool:
        """Whether some row cannot hold whatever the values: its sides cross, or it has no terms and excludes 0."""
        empty = np.diff(self.entries.starts) == 0
        return bool(np.any((self.lower > self.upper) | (empty & ((self.lower > 0) | (self.upper < 0)))))

    def followed_by(self, *more: "Rows") -> "Rows":
        entries, lower, upper = zip(self, *more, strict=True)
        starts, indices, values = zip(*entries, strict=True)
        lengths = np.concatenate([[0], *map(np.diff, starts)])
        joined = Sparse(np.cumsum(lengths), np.concatenate(indices), np.concatenate(values))
        return Rows(joined, np.concatenate(lower), np.concatenate(upper))

    def only(self, kept: Flags) -> "Rows":
        starts, indices, values = self.entries
        lengths = np.diff(starts)
        inside = np.repeat(kept, lengths)
        entries = Sparse(np.append(0, np.cumsum(lengths[kept])), indices[inside], values[inside])
        return Rows(entries, self.lower[kept], self.upper[kept])


class DualBound(NamedTuple):
    value: float
    reduced_costs: Floats  # moved towards 0 by their rounding allowance


def dual_bound(
    costs: Floats, lower: Floats, upper: Floats, blocks: Sequence[Rows], multipliers: Floats, refine: bool = True
) -> DualBound:
    """The bound above, made safe against rounding (Neumaier and Shcherbina 2004).

    Each reduced cost is known only to within its rounding allowance, so each variable is charged at the worse end of
    that range. The final sum has an allowance of its own. Huge multipliers therefore give a weak bound, and never a
    false one.
    """
    multipliers = np.where(np.abs(multipliers) > 1e-14 * np.abs(multipliers).max(initial=0.0), multipliers, 0.0)
    value, size, reduced_costs, sizes, terms = _weighted_sum(costs, blocks, multipliers)
    error = allowance(1, terms * sizes)
    certain = np.sign(reduced_costs) * np.maximum(np.abs(reduced_costs) - error, 0.0)
    # A variable that gets cheaper towards an end where it has no bound leaves nothing proven.
    unbounded = np.isinf(np.where(reduced_costs > 0, lower, upper))
    if np.any(unbounded & (np.abs(reduced_costs) > CANCELLATION * sizes)):
        slight = np.abs(reduced_costs) <= _SOLVER_ERROR * sizes
        if not refine or np.any(unbounded & ~slight):
            return DualBound(-math.inf, certain)
        columns = np.flatnonzero(slight & (sizes > 0) & np.isinf(upper - lower))
        multipliers = _refined(blocks, multipliers, columns, reduced_costs[columns], sizes[columns])
        return dual_bound(costs, lower, upper, blocks, multipliers, refine=False)
    reduced_costs[unbounded] = 0.0
    charges = [reduced_costs * end - error * np.abs(end) for end in _finite_ends(lower, upper)]
    least = np.minimum(*charges)
    size += float(np.abs(least).sum())
    rounding = allowance(int(np.count_nonzero(multipliers) + np.count_nonzero(least)), size)
    return DualBound(value + float(least.sum()) - rounding, certain)


def solve_or_refute(
    programme: LinearProgramme, costs: Floats, lower: Floats, upper: Floats, blocks: Sequence[Rows]
) -> Optimum | None:
    """The optimum of the programme that these arrays describe. None only if we can confirm that it is infeasible."""

    def is_refuted() -> bool:
        if np.any(lower > upper) or any(rows.contradictory for rows in blocks):
            return True
        ray = programme.dual_ray()
        return ray is not None and dual_bound(np.zeros(len(lower)), lower, upper, blocks, ray).value > 1e-9

    for _ in range(2):
        if solution := programme.solve():
            return solution
        if is_refuted():
            return None
        with programme.feasibility_only(costs):
            if is_refuted():
                return None
    raise NumericalTrouble(f"HiGHS called a relaxation infeasible without a proof; {BADLY_SCALED}")


def _usable(rows: Rows, duals: Floats) -> tuple[Floats, Floats]:
    """The multipliers, and the side of its row that each one's sign selects. Both are 0 where that side is missing."""
    sides = np.where(duals > 0, rows.lower, rows.upper)
    duals, sides = np.where(np.isfinite(sides), (duals, sides), 0.0)
    return duals, sides


def _weighted_sum(
    costs: Floats, blocks: Sequence[Rows], multipliers: Floats
) -> tuple[float, float, Floats, Floats, Floats]:
    """Σ multiplier · side and the size of its terms; each reduced cost, and the size and number of its terms."""
    value, size, reduced_costs, sizes, first = 0.0, 0.0, costs.copy(), np.abs(costs), 0
    terms = np.ones(len(costs))
    for rows in blocks:
        entries, (duals, sides) = rows.entries, _usable(rows, multipliers[first : first + len(rows.lower)])
        value, size = value + float(duals @ sides), size + float(np.abs(duals) @ np.abs(sides))
        weighted = np.repeat(duals, np.diff(entries.starts)) * entries.values
        reduced_costs -= np.bincount(entries.indices, weighted, len(costs))
        sizes += np.bincount(entries.indices, np.abs(weighted), len(costs))
        terms += np.bincount(entries.indices, weighted != 0, len(costs))
        first += len(rows.lower)
    return value, size, reduced_costs, sizes, terms


def _refined(blocks: Sequence[Rows], multipliers: Floats, columns: Integers, errors: Floats, sizes: Floats) -> Floats:
    """One step of iterative refinement: the least relative change that brings these columns' reduced costs to 0.

    It mends the solver's inaccuracy. Where rows are only nearly parallel it cannot, and no bound follows.
    """
    from scipy.sparse import csr_array  # slow to import, and seldom needed
    from scipy.sparse.linalg import lsqr

    rows = Rows.followed_by(*blocks)
    (starts, indices, values), duals = rows.entries, _usable(rows, multipliers)[0]
    shape = len(duals), max(indices.max(initial=0), columns.max()) + 1
    weighted = csr_array((values * np.repeat(duals, np.diff(starts)), indices, starts), shape)[:, columns]
    change = lsqr(weighted.multiply(1 / sizes).T, errors / sizes, atol=1e-9, btol=1e-9)[0]
    return np.asarray(duals * (1 + change))


def _finite_ends(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """An end that is missing is replaced by the other one, or by 0."""
    low = np.where(np.isfinite(lower), lower, np.where(np.isfinite(upper), upper, 0.0))
    return low, np.where(np.isfinite(upper), upper, low)
