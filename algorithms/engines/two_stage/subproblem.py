"""One scenario's second stage, for given values of the first.

    Q(x) = min { cost(x, y) : rows(x, y) }

The programme has a copy of each first-stage variable that it uses, and fixes it by its bounds. By weak duality, *any*
row multipliers give a linear function of the copies that is at most Q(x) at every x: its slopes are their reduced
costs. The optimal multipliers make it touch the relaxation at the given x. With costs of zero, the same function is at
most 0 wherever there is a second stage, and the multipliers that prove infeasibility make it positive at the given x.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ....instances.fields import Floats, Integers
from ..certificates import BADLY_SCALED, dual_bound
from ..highs import Basis, LinearProgramme
from ..limits import NumericalTrouble
from ..mixed import DecisionSearch, minimise
from ..programme import Programme
from ..search import Search
from ..tolerances import CANCELLATION, allowance

_DRIFT = 1e-14


class Linear(NamedTuple):
    """constant + slopes · x, over the subproblem's `linked` columns."""

    constant: float
    slopes: Floats


class Relaxed(NamedTuple):
    feasible: bool
    cut: Linear  # at most Q(x) or, if not feasible, at most 0
    cost: float | None = None  # Q(x), if the relaxation's solution is a real one


class Solved(NamedTuple):
    """Q(x) lies between these. Both are infinite if there is no second stage."""

    bound: float
    cost: float


@dataclass
class Subproblem:
    programme: Programme  # its first columns are the copies
    linked: Integers  # the first stage's column of each copy
    names: dict[int, str]  # of the variables that have no bound on their cheaper side
    unbounded_variable: str | None = None  # if set, Q(x) is −∞ wherever it exists, and the costs have been dropped
    _nodes: int = 12  # tried in our own tree before HiGHS's; 0 once that has not been enough
    _warm: LinearProgramme | None = field(default=None, repr=False)
    _basis: Basis | None = field(default=None, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        """HiGHS cannot travel to another process, but its basis can."""
        return self.__dict__ | {"_warm": None, "_basis": self._warm.basis() if self._warm else self._basis}

    @property
    def key(self) -> bytes:
        """The same for equal subproblems."""
        programme, (entries, lower, upper) = self.programme, self.programme.rows
        arrays = self.linked, programme.costs, programme.lower, programme.upper, programme.integers, lower, upper
        return b"|".join(array.tobytes() for array in (*arrays, *entries))

    def relax(self, first_stage: Floats, search: Search[Any]) -> Relaxed:
        values = first_stage[self.linked]
        return self._relaxed(values, values, search)

    def relax_anywhere(self, _: Floats, search: Search[Any]) -> Relaxed:
        """With the copies free within their bounds, the relaxation gives a lower bound on Q(x) for all x."""
        count = len(self.linked)
        lower, upper = self.programme.lower[:count], self.programme.upper[:count]
        if np.isfinite(upper - lower).all():
            return self._relaxed(lower, upper, search)._replace(cost=None)
        return self._relaxed(np.zeros(count), np.zeros(count), search, far_away=True)

    def relax_along(self, direction: Floats, search: Search[Any]) -> Relaxed:
        """The cut that holds with equality far out in a direction (Van Slyke and Wets 1969)."""
        values = direction[self.linked]
        return self._relaxed(values, values, search, far_away=True)

    def solve(self, first_stage: Floats, search: Search[Any]) -> Solved:
        """With its integers. `relax` comes first, as it detects an unbounded subproblem."""
        inner = DecisionSearch.within(search)
        minimise(self.programme.with_fixed(np.arange(len(self.linked)), first_stage[self.linked]), inner, self._nodes)
        if inner.statistics["nodes"] > self._nodes:
            self._nodes = 0
        return Solved(inner.bound, inner.upper)

    def _relaxed(self, lower: Floats, upper: Floats, search: Search[Any], far_away: bool = False) -> Relaxed:
        programme, copies = self.programme, np.arange(len(self.linked))
        if programme.contradictory:
            return Relaxed(False, Linear(1.0, np.zeros(len(copies))))
        relaxation = programme.recession().relaxation(search) if far_away else self._relaxation(search)
        relaxation.bound_columns(copies, lower, upper)
        try:
            optimum = relaxation.solve()
            if optimum and np.any((lower == upper) & (np.abs(optimum.values[copies] - lower) > _DRIFT)):
                # HiGHS lets a fixed copy drift while it is in the basis, which a big-M magnifies. Afresh, none is.
                relaxation.highs.clearSolver()
                optimum = relaxation.solve()
        except NumericalTrouble:
            if not self._drop_costs_if_unbounded(search):
                raise
            return self._relaxed(lower, upper, search, far_away)
        if optimum is None:
            return Relaxed(False, self._feasibility_cut(relaxation, lower))
        cut = self._cut(programme.costs, optimum.duals, optimum.values[copies])
        if cut is None:
            raise NumericalTrouble("the duals of a scenario prove no bound; give its variables bounds")
        values = programme.rounded(optimum.values)
        values[copies] = np.clip(values[copies], lower, upper)
        whole = np.abs(values - optimum.values)[programme.integers].max(initial=0.0) < 1e-10
        real = whole and not far_away and programme.admits(values)
        return Relaxed(True, cut, math.fsum(programme.costs * values) if real else None)

    def _relaxation(self, search: Search[Any]) -> LinearProgramme:
        if self._warm is None:
            self._warm = self.programme.relaxation(search)
            if self._basis:
                self._warm.start_from(self._basis)
        self._warm.search = search
        return self._warm

    def _drop_costs_if_unbounded(self, search: Search[Any]) -> bool:
        programme = self.programme
        lower, upper = programme.lower.copy(), programme.upper.copy()
        lower[: len(self.linked)] = upper[: len(self.linked)] = 0.0
        direction = replace(programme, lower=lower, upper=upper).improving_ray(search)
        if direction is None:
            return False
        self.unbounded_variable = self.names[int(np.argmin(programme.costs * direction))]
        self.programme, self._warm, self._basis = programme.without_costs(), None, None
        return True

    def _feasibility_cut(self, relaxation: LinearProgramme, at: Floats) -> Linear:
        def from_ray() -> Linear | None:
            ray = relaxation.dual_ray()
            return None if ray is None else self._cut(np.zeros(len(self.programme.costs)), ray, at)

        if cut := from_ray():
            return cut
        with relaxation.feasibility_only(self.programme.costs):
            cut = from_ray()
        if cut is None:
            raise NumericalTrouble(f"HiGHS called a scenario infeasible without a proof; {BADLY_SCALED}")
        return cut

    def _cut(self, costs: Floats, multipliers: Floats, at: Floats) -> Linear | None:
        programme, count = self.programme, len(self.linked)
        lower, upper = programme.lower.copy(), programme.upper.copy()
        lower[:count] = upper[:count] = 0.0
        proven = dual_bound(costs, lower, upper, [programme.rows], multipliers)
        if not math.isfinite(proven.value):
            return None
        starts, columns, entries = programme.rows.entries
        copied = np.flatnonzero(columns < count)
        terms = np.abs(multipliers[np.searchsorted(starts, copied, "right") - 1] * entries[copied])
        sizes = np.abs(costs[:count]) + np.bincount(columns[copied], terms, count)
        counts = 1.0 + np.bincount(columns[copied], terms > 0, count)
        found = proven.reduced_costs[:count]
        slopes = np.where(np.abs(found) > CANCELLATION * sizes, found, 0.0)
        # What rounding may have added to a slope is taken off the constant, for values of the size of these.
        error = (np.abs(found - slopes) + 2 * allowance(1, counts * sizes)) @ np.maximum(1.0, np.abs(at))
        # A feasibility cut is spared that: it would leave the master's optimum just outside what is feasible.
        return Linear(proven.value - (float(error) if costs.any() else 0.0), slopes)
