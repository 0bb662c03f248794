"""From a user's Pyomo model and blocks to arrays. What cannot be compiled is refused by name."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ....instances.errors import InputError
from ....instances.fields import Flags, Floats, Integers
from ..certificates import Rows
from ..matrix import bounded, column_bounds, linear_parts
from ..programme import Programme
from ..rows import Row
from ..search import Search
from ..understood import require_understood
from .subproblem import Subproblem

SecondStage = Callable[[Any, Any, Any], object]

_LARGEST = 1e15  # HiGHS refuses such a coefficient, and takes a cost or a limit not much larger for infinite


@dataclass(frozen=True)
class FirstStage:
    model: Any
    variables: list[Any]
    column_of: dict[int, int]
    programme: Programme

    @classmethod
    def of(cls, model: Any, search: Search[Any]) -> "FirstStage":
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise InputError(f"model: {objectives[0].name} and {objectives[1].name} are both active objectives")
        variables = list(model.component_data_objects(pyo.Var))
        column_of = {id(variable): column for column, variable in enumerate(variables)}
        try:
            cost, name = (_minimised(objectives[0]), objectives[0]) if objectives else (0.0, "")
            return cls(model, variables, column_of, _compiled(model, variables, cost, name, None, search)[0])
        except InputError as error:
            raise InputError(f"model: {error}") from None

    def binary(self, columns: Integers) -> Flags:
        lower, upper = self.programme.lower[columns], self.programme.upper[columns]
        return np.asarray(np.isin(columns, self.programme.integers) & (lower >= 0) & (upper <= 1))

    def require_binary(self, columns: Integers, because: str, otherwise: str) -> None:
        for column in columns[~self.binary(columns)]:
            raise InputError(f"model: {self.variables[column].name} must be binary, because {because}; {otherwise}")

    def ones_and_zeros(self, columns: Integers, values: Floats) -> tuple[list[Any], list[Any]]:
        """The binary variables of these columns that are at 1, and those at 0."""
        ones, zeros = columns[values[columns] > 0.5], columns[values[columns] <= 0.5]
        return [self.variables[column] for column in ones], [self.variables[column] for column in zeros]

    def subproblem(self, second_stage: SecondStage, scenario: Any, label: str, search: Search[Any]) -> Subproblem:
        """The block stands alone, so the model gains nothing, and it is forgotten once it has been compiled."""
        block, before = pyo.ConcreteModel(label), _contents(self.model)
        try:
            second_stage(block, self.model, scenario)
        finally:
            added = [self.model.component(name) for name in self.model.component_map() if name not in before]
            names = [each.name for each in added]
            for component in added:
                self.model.del_component(component)
        if changed := names or [name for name, _ in sorted(before.items() ^ _contents(self.model).items())]:
            raise InputError(f"second_stage: it changed the model's {changed[0]}; add to the block instead")
        # A `Reference` in the block may show variables of the first stage.
        variables = [each for each in block.component_data_objects(pyo.Var) if id(each) not in self.column_of]
        try:
            programme, linked = _compiled(block, variables, _cost_of(block), "block.cost", self, search)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        own = programme.unbounded_columns[programme.unbounded_columns >= len(linked)].tolist()
        return Subproblem(programme, linked, {each: f"{variables[each - len(linked)].name} of {label}" for each in own})


def _contents(model: Any) -> dict[str, int]:
    """The size of each component that rows or columns can be added to. A scalar has size 1."""
    grows = (pyo.Var, pyo.Constraint, pyo.Block)
    return {name: len(each) if each.ctype in grows else 0 for name, each in model.component_map().items()}


def _minimised(objective: Any) -> Any:
    if not objective.is_minimizing():
        raise InputError(f"{objective.name} is maximised, but both stages are costs; minimise its negative instead")
    return objective.expr


def _cost_of(block: Any) -> Any:
    cost = getattr(block, "cost", None)
    if cost is None:
        raise InputError("second_stage must set block.cost, for example to pyo.Expression(expr=...), or to 0")
    for objective in block.component_data_objects(pyo.Objective, active=True):
        if objective is not cost:
            raise InputError(f"the objective {objective.name} would be ignored; only block.cost counts")
    numeric = isinstance(cost, Real) or (hasattr(cost, "is_numeric_type") and cost.is_numeric_type())
    if not numeric or (hasattr(cost, "is_indexed") and cost.is_indexed()):
        raise InputError(f"block.cost must be one linear expression, not a {type(cost).__name__}")
    return _minimised(cost) if getattr(cost, "ctype", None) is pyo.Objective else cost


def _compiled(
    block: Any, variables: list[Any], cost: Any, cost_name: object, first: FirstStage | None, search: Search[Any]
) -> tuple[Programme, Integers]:
    """The block as arrays, and the first stage's columns of which it holds copies."""
    require_understood(block, variables)
    outer = first.column_of if first else {}
    own = {id(variable): len(outer) + place for place, variable in enumerate(variables)}
    lower, upper, integers = column_bounds(variables)
    if first:
        lower, upper = np.append(first.programme.lower[:-1], lower), np.append(first.programme.upper[:-1], upper)
    reach = np.maximum(np.abs(lower), np.abs(upper))

    def linear(expression: Any, name: object) -> tuple[Integers, Floats, float]:
        present, coefficients, constant = linear_parts(expression, name)
        try:
            columns = [own[key] if key in own else outer[key] for key in map(id, present)]
        except KeyError:
            raise InputError(f"{name} has a variable of another model or of another scenario") from None
        if not all(abs(number) < _LARGEST for number in (*coefficients, constant)):
            raise InputError(f"{name} holds NaN, or a number of {_LARGEST:g} or more")
        return np.array(columns, np.int64), np.array(coefficients, np.float64), constant

    rows = []
    for constraint in block.component_data_objects(pyo.Constraint, active=True):
        low, body, high = bounded(constraint, constraint)
        columns, coefficients, constant = linear(body, constraint)
        slack = 0.0 if len(columns) else 1e-12 * abs(constant)  # with all variables fixed, 0.1 + 0.2 passes for 0.3
        row = Row(columns, coefficients, low - constant - slack, high - constant + slack)
        rows.append(_in_plain_units(row, reach, constraint))
    search.checkpoint(100 + 20 * len(rows) + 5 * len(variables))
    costs, (paid, prices, constant) = np.zeros(len(lower)), linear(cost, cost_name)
    costs[paid], costs[-1] = prices, constant

    entries, row_lower, row_upper = Rows.of(rows)
    used = np.union1d(entries.indices, paid)
    linked = used[used < len(outer)]
    kept = np.append(linked, np.arange(len(outer), len(lower)))
    packed = Rows(entries._replace(indices=np.searchsorted(kept, entries.indices)), row_lower, row_upper)
    return Programme(costs[kept], lower[kept], upper[kept], integers + len(linked), packed), linked


def _in_plain_units(row: Row, reach: Floats, name: object) -> Row:
    """HiGHS meets a row to an absolute tolerance: too loose for tiny coefficients, and out of reach for huge ones."""
    smallest = float(np.abs(row.coefficients).min()) if len(row.columns) else 0.0
    return row.times(2.0 ** -math.floor(math.log2(smallest))) if smallest > 1024 else row.made_visible(reach, name)
