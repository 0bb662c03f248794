"""The L-shaped master of a user's model:  min  first-stage cost + Σ weight · θ,  under cuts that lift each θ."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np
import pyomo.environ as pyo

from ....instances.errors import InputError
from ....instances.fields import Floats
from ..cuts import Cut, Point
from ..limits import NumericalTrouble
from ..matrix import Matrix
from ..mixed import Decision, DecisionSearch, MixedTree
from ..programme import FEASIBILITY, Programme, Unbounded
from ..rows import Row
from ..tolerances import PROOF_TOLERANCE
from ..user_cuts import UserCuts
from .compiling import FirstStage
from .extensive import with_columns

OwnCuts = Callable[[Any, Any], Iterable[Any]]


class Finding(NamedTuple):
    expected_cost: float  # infinite if some scenario has no second stage, or if that is still unknown
    cuts: Sequence[Cut]


class Recourse(Protocol):
    """The second stage, as the master sees it. `values` start with those of the first stage."""

    thetas: Any  # an indexed Pyomo variable
    weights: Floats

    def initial_bounds(self) -> tuple[Floats, Sequence[Cut]]:
        """A lower bound for each θ, which may be infinite, and cuts to start from."""

    def cuts_along_ray(self, direction: Floats) -> Sequence[Cut]:
        """Cuts for a ray of the master: they have the true slope of the recourse far out along it."""

    def cuts_at_fractional(self, values: Floats) -> Sequence[Cut]:
        """Cuts for a fractional first stage."""

    def examine(self, values: Floats, helps: Callable[[Cut], bool]) -> Finding:
        """The cost of a first stage. That may be put off for as long as a cheap cut `helps` to remove it."""


def new_thetas(count: int) -> Any:
    thetas = pyo.Var(range(count), name="theta")
    thetas.construct()
    return thetas


class _FineRow(Row):
    """The errors of all θ add up in the bound, so their cuts are held as tightly as HiGHS allows."""

    def violated_by(self, values: Floats) -> bool:
        terms = self.coefficients * values[self.columns]
        return bool(self.lower - terms.sum() > FEASIBILITY * 0.6 + 1e-14 * np.abs(terms).sum())


class FineCut(Cut):
    """For cuts with only a lower limit."""

    def row(self, matrix: Matrix) -> Row:
        return _FineRow(*super().row(matrix))


class Master:
    def __init__(self, first: FirstStage, recourse: Recourse, cuts: OwnCuts | None, search: DecisionSearch) -> None:
        self.first, self.recourse, self.search = first, recourse, search
        self.expected = pyo.Var(name="expected")  # Σ weight · θ, for the user's own cuts
        self.expected.construct()
        self.own_cuts = UserCuts(first.model, cuts and (lambda model: cuts(model, self.expected)))
        self.variables = [*first.variables, *recourse.thetas.values(), self.expected]
        self._examined: tuple[Point, Sequence[Cut]] | None = None
        self._added: tuple[bytes, set[object]] = b"", set()

    def run(self) -> None:
        programme = self._bounded(self._initial_programme())
        if programme.contradictory:
            self.search.raise_bound(math.inf)
        else:
            MixedTree(programme.matrix(self.search, self.variables), [self], self.decision_at).run()

    def _initial_programme(self) -> Programme:
        (lower_bounds, cuts), weights = self.recourse.initial_bounds(), self.recourse.weights
        reach = math.inf if self.own_cuts.function else 0.0
        upper_bounds = np.append(np.full(len(lower_bounds), math.inf), reach)
        programme = with_columns(
            self.first.programme, np.append(weights, 0.0), np.append(lower_bounds, -reach), upper_bounds
        )
        if self.own_cuts.function:
            terms = zip(self.recourse.thetas.values(), weights, strict=True)
            cuts = [*cuts, Cut("sum", [*terms, (self.expected, -1.0)], 0.0, 0.0)]
        matrix = programme.matrix(self.search, self.variables)
        return programme.with_rows([cut.row(matrix) for cut in cuts])

    def _bounded(self, programme: Programme) -> Programme:
        """Cut off the rays along which the master is unbounded but the problem is not. These cuts are never dropped."""
        matrix, known = programme.matrix(self.search, self.variables), set[object]()
        while not programme.contradictory and (direction := programme.improving_ray(self.search)) is not None:
            rows = [cut.row(matrix) for cut in self.recourse.cuts_along_ray(direction)]
            terms = [row.coefficients * direction[row.columns] for row in rows]
            rows = [row for row, each in zip(rows, terms, strict=True) if each.sum() < -1e-11 * np.abs(each).sum()]
            if not rows:
                steps = np.abs(direction[: len(self.first.variables)])
                raise Unbounded(self.first.variables[int(np.argmax(steps))].name)
            if known.issuperset(row.key for row in rows):
                raise NumericalTrouble("rounding errors hide whether the model is bounded; give its variables bounds")
            known.update(row.key for row in rows)
            programme = programme.with_rows(rows)
        return programme

    def decision_at(self, point: Point) -> Decision:
        first = self.first.programme
        values = first.rounded(np.append(point.values[: len(self.first.variables)], 1.0))
        exact = Point(point.matrix, np.concatenate((values[:-1], point.values[len(values) - 1 :])))
        cuts = self._users_cuts(exact)
        self._examined = point, cuts
        if cuts or not first.admits(values):
            return Decision(values, None)
        expected_cost, cuts = self.recourse.examine(values, partial(self._helps, point))
        self._examined = point, cuts
        if expected_cost == math.inf:
            return Decision(values, None)
        self._confirm_users_cuts(exact.values, expected_cost)
        return Decision(values, math.fsum([*(first.costs * values), expected_cost]))

    def separate(self, point: Point) -> list[Cut]:
        if self._examined and self._examined[0] is point:
            cuts = self._examined[1]
        else:
            cuts = self._users_cuts(point)
            if not cuts and point.depth == 0:  # below the root, they cost more than they save
                cuts = self.recourse.cuts_at_fractional(point.values)
        return [cut for cut in cuts if self._helps(point, cut, adding=True)]

    def _helps(self, point: Point, cut: Cut, adding: bool = False) -> bool:
        """A cut that has been added at this very point, and left it standing, is met as well as HiGHS can."""
        if self._added[0] != point.values.tobytes():
            self._added = point.values.tobytes(), set()
        row = cut.row(point.matrix)
        helps = row.violated_by(point.values) and row.key not in self._added[1]
        if helps and adding:
            self._added[1].add(row.key)
        return helps

    def _users_cuts(self, point: Point) -> Sequence[Cut]:
        """Those that the point violates, of all that the user's function has ever given."""
        self.expected.set_value(point(self.expected))
        for cut in self.own_cuts.separate(point):
            factor = sum(factor for variable, factor in cut.terms if variable is self.expected)
            if factor and math.isfinite(cut.upper if factor > 0 else cut.lower):
                raise InputError("cuts: `expected` only estimates the recourse, so it may be bounded only from below")
        return [
            Cut("user", [(self.variables[column], factor) for column, factor in zip(*row[:2], strict=True)], *row[2:])
            for row in self.own_cuts.rows.values()
            if row.violated_by(point.values)
        ]

    def _confirm_users_cuts(self, values: Floats, expected_cost: float) -> None:
        if self.own_cuts.function is None:
            return
        values = values.copy()
        values[-2] = expected_cost + PROOF_TOLERANCE * max(1.0, abs(expected_cost))
        if any(row.violated_by(values) for row in self.own_cuts.rows.values()):
            raise InputError(f"cuts: one of them rules out the true expected cost of a solution, {expected_cost:g}")
        self.own_cuts.accepted.append(values)
