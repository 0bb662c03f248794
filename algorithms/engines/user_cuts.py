"""A separator made from a user's function, which speaks only Pyomo."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.relational_expr import RelationalExpression

from ...instances.errors import InputError
from ...instances.fields import Floats
from .cuts import Cut, Point
from .matrix import bounded, linear_parts
from .rows import Row

CutFunction = Callable[[Any], Iterable[Any]]


def load_values(model: Any, values: Floats | None) -> None:
    """Put a matrix's columns into the model's variables, or clear them. NaN clears one."""
    for column, variable in enumerate(model.component_data_objects(pyo.Var)):
        if not variable.fixed:
            value = math.nan if values is None else float(values[column])
            variable.set_value(None if math.isnan(value) else value, skip_validation=True)


@dataclass
class UserCuts:
    """Every constraint that the function has ever returned binds every solution, so all of them are kept."""

    model: Any
    function: CutFunction | None
    rows: dict[object, Row] = field(default_factory=dict)
    accepted: list[Floats] = field(default_factory=list)  # integer solutions to which the function did not object

    def separate(self, point: Point) -> list[Cut]:
        if self.function is None:
            return []
        load_values(self.model, point.values)
        relations = self.function(self.model)
        if not isinstance(relations, Iterable):
            raise InputError("cuts: the function must yield constraints or return a list of them, empty if need be")
        cuts = []
        for relation in relations:
            cuts.append(_as_cut(relation))
            if any(id(variable) not in point.matrix.column_of for variable, _ in cuts[-1].terms):
                raise InputError(f"cuts: {relation} has a variable that was not in the model when the solve began")
            self._keep(cuts[-1].row(point.matrix).made_visible(point.matrix.reach, _Named(relation)), relation)
        return cuts

    def _keep(self, row: Row, relation: Any) -> None:
        for values in self.accepted:
            if row.violated_by(values):
                raise InputError(
                    f"cuts: {relation} excludes an integer solution that the function let pass earlier; "
                    "it must return a violated constraint at every integer solution that breaks your rule"
                )
        self.rows[row.key] = row


def _as_cut(relation: Any) -> Cut:
    if isinstance(relation, bool):  # what Python makes of a relation between empty sums
        return Cut("user", [], lower=0.0 if relation else 1.0)
    if not isinstance(relation, RelationalExpression):
        raise InputError(f"cuts: expected a constraint such as `x + y <= 1`, not {relation!r}")
    constraint = pyo.Constraint(expr=relation)
    constraint.construct()
    name = _Named(relation)
    lower, body, upper = bounded(constraint, name)
    variables, coefficients, constant = linear_parts(body, name)
    return Cut("user", list(zip(variables, coefficients, strict=True)), lower - constant, upper - constant)


@dataclass
class _Named:
    """A relation is slow to spell, so that waits until an error needs it."""

    relation: Any

    def __str__(self) -> str:
        return f"cuts: {self.relation}"
