"""A Pyomo model compiled, once, to the arrays that HiGHS takes."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from ...instances.errors import InputError
from ...instances.fields import Floats, Integers
from .highs import LinearProgramme, Sparse, scale_for
from .search import Search
from .tolerances import VIOLATION


class Row(NamedTuple):
    columns: Integers
    coefficients: Floats
    lower: float
    upper: float

    @property
    def key(self) -> object:
        """The same for equal rows."""
        return self.columns.tobytes(), self.coefficients.tobytes(), self.lower, self.upper

    def violated_by(self, values: Floats) -> bool:
        activity = float(self.coefficients @ values[self.columns])
        return max(self.lower - activity, activity - self.upper) > VIOLATION * max(1.0, abs(activity))


def add_rows(programme: LinearProgramme, rows: list[Row]) -> None:
    lower, upper = np.array([row.lower for row in rows]), np.array([row.upper for row in rows])
    programme.add_rows(lower, upper, Sparse.from_lines([row[:2] for row in rows]))


class Matrix:
    """The model as a minimisation of the search's cost."""

    def __init__(self, model: Any, search: Search[Any]) -> None:
        self.search = search
        self.variables = list(model.component_data_objects(pyo.Var))
        self.column_of = {id(variable): column for column, variable in enumerate(self.variables)}
        # One spare column, fixed at 1, carries the objective's constant and keeps an empty model solvable.
        bounds = [(each.value, each.value) if each.fixed else each.bounds for each in self.variables] + [(1, 1)]
        self.lower = np.array([-math.inf if low is None else low for low, _ in bounds], np.float64)
        self.upper = np.array([math.inf if high is None else high for _, high in bounds], np.float64)
        self.integers = np.flatnonzero([variable.is_integer() for variable in self.variables])

        objective = next(model.component_data_objects(pyo.Objective, active=True))
        goal = search.goal(model, int(objective.sense) * objective.expr)
        columns, coefficients, constant = self._linear(goal, "the objective")
        self.costs = np.zeros(len(bounds))
        self.costs[columns], self.costs[-1] = coefficients, constant

        self.rows = []
        for constraint in model.component_data_objects(pyo.Constraint, active=True):
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            self.rows.append(self._row(lower, body, upper, constraint))
            search.checkpoint(20)
        self.rows += [self._row(lower, body, upper, body) for lower, body, upper in search.side_rows(model)]
        self._indexed: dict[int, tuple[list[Any], Integers]] = {}

    def _linear(self, expression: Any, name: object) -> tuple[Integers, Floats, float]:
        parts = generate_standard_repn(expression, quadratic=False)
        if not parts.is_linear():
            raise InputError(f"{name} is not linear")
        return self.columns_of(parts.linear_vars), np.array(parts.linear_coefs, np.float64), float(parts.constant)

    def _row(self, lower: float | None, body: Any, upper: float | None, name: object) -> Row:
        columns, coefficients, constant = self._linear(body, name)
        low, high = -math.inf if lower is None else lower, math.inf if upper is None else upper
        return Row(columns, coefficients, low - constant, high - constant)

    def columns_of(self, variables: Iterable[Any]) -> Integers:
        return np.array([self.column_of[id(variable)] for variable in variables], np.int64)

    def indexed(self, component: Any) -> tuple[list[Any], Integers]:
        """The indices of an indexed variable, and the column of each."""
        if id(component) not in self._indexed:
            self._indexed[id(component)] = list(component.keys()), self.columns_of(component.values())
        return self._indexed[id(component)]

    def relaxation(self) -> LinearProgramme:
        programme = LinearProgramme(self.search, scale_for(self.costs[:-1]))
        programme.add_columns(self.costs, self.lower, self.upper)
        add_rows(programme, self.rows)
        return programme
