"""A Pyomo model compiled, once, to the arrays that HiGHS takes."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from ...instances.errors import InputError
from ...instances.fields import Floats, Integers
from .highs import LinearProgramme, scale_for
from .rows import Row, add_rows
from .search import Search
from .tolerances import allowance

DEAR = 1000  # times the best solution's cost: a cost this large is worth removing, or a programme worth rescaling


@dataclass
class Matrix:
    """A minimisation of the search's cost.

    One spare last column, fixed at 1, carries the objective's constant and keeps an empty model solvable.
    """

    search: Search[Any]
    variables: list[Any]
    costs: Floats
    lower: Floats
    upper: Floats
    integers: Integers
    rows: list[Row]
    _indexed: dict[int, tuple[list[Any], Integers]] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Any, search: Search[Any]) -> "Matrix":
        variables = list(model.component_data_objects(pyo.Var))
        lower, upper, integers = column_bounds(variables)
        matrix = cls(search, variables, np.zeros(len(lower)), lower, upper, integers, [])

        objective = next(model.component_data_objects(pyo.Objective, active=True))
        goal = search.goal(model, int(objective.sense) * objective.expr)
        columns, coefficients, constant = matrix.linear(goal, "the objective")
        matrix.costs[columns], matrix.costs[-1] = coefficients, constant
        if not np.isfinite(matrix.costs).all():
            raise InputError("the objective holds NaN or an infinite coefficient")
        for constraint in model.component_data_objects(pyo.Constraint, active=True):
            matrix.rows.append(matrix.row(*bounded(constraint, constraint), constraint))
            search.checkpoint(20)
        matrix.rows += [matrix.row(*sides, sides[1]) for sides in search.side_rows(model)]
        return matrix

    @cached_property
    def column_of(self) -> dict[int, int]:
        return {id(variable): column for column, variable in enumerate(self.variables)}

    @cached_property
    def reach(self) -> Floats:
        """The greatest size that each variable can have."""
        return np.maximum(np.abs(self.lower), np.abs(self.upper))

    def name_of(self, column: int) -> str:
        return str(self.variables[column].name) if column < len(self.variables) else f"column {column}"

    def linear(self, expression: Any, name: object) -> tuple[Integers, Floats, float]:
        variables, coefficients, constant = linear_parts(expression, name)
        if any(id(variable) not in self.column_of for variable in variables):
            raise InputError(f"{name} has a variable of another model")
        return self.columns_of(variables), np.array(coefficients, np.float64), constant

    def row(self, lower: float, body: Any, upper: float, name: object) -> Row:
        columns, coefficients, constant = self.linear(body, name)
        return Row(columns, coefficients, lower - constant, upper - constant).made_visible(self.reach, name)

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

    def admits(self, values: Floats, more_rows: Iterable[Row] = ()) -> bool:
        """Whether values whose integers are whole meet the rows. Rows on integers alone get no solver's tolerance."""
        whole = self.lower == self.upper
        whole[self.integers] = True
        return all(row.holds_at(values, bool(whole[row.columns].all())) for row in (*self.rows, *more_rows))

    def drop_dear_columns(self) -> bool:
        """Fix at 0, and make free of cost, the integer variables of which one unit costs far more than the cutoff.

        Every other variable costs at least what it does at its cheaper bound, so no better solution is lost. Such
        costs stand for "forbidden". Left in, they would set the size of the duals, and so of the rounding allowances.
        """
        dear = self.integers[self.costs[self.integers] > DEAR * max(1.0, abs(self.search.upper))]
        if len(dear) == 0:
            return False
        priced = np.flatnonzero(self.costs)
        least = self.costs[priced] * np.where(self.costs > 0, self.lower, self.upper)[priced]
        others = float(least.sum()) - allowance(len(least), float(np.abs(least).sum()))
        dear = dear[(self.lower[dear] == 0) & (self.costs[dear] + others > self.search.upper)]
        self.upper[dear] = self.costs[dear] = 0.0
        return len(dear) > 0


def column_bounds(variables: Sequence[Any]) -> tuple[Floats, Floats, Integers]:
    """The lower and upper bounds of the variables and of the spare column, and which columns are integer."""
    lower, upper = np.array([*map(range_of, variables), (1, 1)], np.float64).T.copy()
    integers = np.flatnonzero([variable.is_integer() for variable in variables])
    lower[integers], upper[integers] = np.ceil(lower[integers] - 1e-9), np.floor(upper[integers] + 1e-9)
    return lower, upper, integers


def range_of(variable: Any) -> tuple[float, float]:
    try:
        lower, upper = (variable.value, variable.value) if variable.fixed else variable.bounds
    except ValueError:
        raise InputError(f"{variable.name} has a bound that is not a number") from None
    if variable.fixed and (lower is None or not math.isfinite(lower)):
        raise InputError(f"{variable.name} is fixed, but not to a number; write {variable.name}.fix(value)")
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


def bounded(constraint: Any, name: object) -> tuple[float, Any, float]:
    """A constraint as lower ≤ expression ≤ upper."""
    try:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
    except ValueError as error:
        if "ranged" in str(error).lower():
            raise InputError(f"{name} has a variable in a bound of its range; write it as two constraints") from None
        raise InputError(f"{name} has a side that is NaN, has no value or is infinite the wrong way") from None
    return -math.inf if lower is None else float(lower), body, math.inf if upper is None else float(upper)


def linear_parts(expression: Any, name: object) -> tuple[list[Any], list[float], float]:
    """The variables, their coefficients and the constant."""
    try:
        parts = generate_standard_repn(expression, quadratic=False)
        if parts.is_linear():
            return list(parts.linear_vars), [float(each) for each in parts.linear_coefs], float(parts.constant)
    except (ValueError, TypeError, ArithmeticError):
        raise InputError(f"{name} holds a parameter or a fixed variable that has no usable value") from None
    raise InputError(f"{name} is not linear")
