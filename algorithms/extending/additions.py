"""What a user has added to a formulation. Anything removed or relaxed is refused.

Only then is each integer solution of the model a plan.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...instances.errors import InputError
from ...instances.fields import Flags, Floats, Integers
from ..engines.matrix import Matrix, range_of
from ..engines.mixed import DecisionSearch
from ..engines.rows import Row
from ..engines.understood import require_understood

LARGEST_COEFFICIENT = 1e7  # with larger big-Ms, HiGHS has been seen to prune the optimum
_START_AGAIN = "start from formulate(instance) for this instance, and only add to it"
_FIRST_STAGE_ONLY = "belongs to the second stage, which the instance alone decides; constrain only the plan"


@dataclass(frozen=True)
class Additions:
    """Costs are by column of the user's model, and are those of a minimisation."""

    model: Any
    matrix: Matrix  # its costs are those of the user's objective, or else `usual_costs`
    own_sense: int | None  # 1 or −1 if the objective is the user's own
    usual_costs: Floats  # of the instance's objective, without any weight on vehicles
    rows: list[Row]
    narrowed: Flags  # by column: the user has tightened its bounds, or added it and not fixed it
    plan_columns: Integers  # the formulation's integer variables
    second_stage: Flags  # by column

    def columns_in(self, components: Iterable[Any]) -> Flags:
        return _columns_in(self.matrix, components)

    def split_costs(self, columns: Flags) -> tuple[float, Floats] | None:
        """The costs as a share of the usual ones, plus a rest that has none of these columns, if that is possible."""
        costs, usual = self.matrix.costs, self.usual_costs
        largest = int(np.argmax(np.abs(usual) * columns))
        share = float(costs[largest] / usual[largest]) if columns[largest] and usual[largest] else 0.0
        if share < 0 or not np.allclose(costs[columns], share * usual[columns], rtol=1e-12, atol=0):
            return None
        return share, np.where(columns, 0.0, costs - share * usual)

    def require_first_stage(self, columns: Integers, where: str) -> None:
        for column in columns[self.second_stage[columns]]:
            raise InputError(f"{where}: {self.matrix.variables[column].name} {_FIRST_STAGE_ONLY}")

    def require_modest(self, rows: Iterable[Row]) -> None:
        for row in rows:
            if np.abs(row.coefficients).max(initial=0.0) > LARGEST_COEFFICIENT:
                position = next(place for place, each in enumerate(self.matrix.rows) if each is row)
                raise InputError(
                    f"model: {_constraints(self.model)[position].name} has a coefficient above "
                    f"{LARGEST_COEFFICIENT:g}, too large for a reliable proof; use a smaller big-M, or larger units in "
                    "the instance"
                )


def additions_to(original: Any, model: Any, second_stage: Iterable[str]) -> Additions:
    """`original` is a fresh formulation, which this modifies. `second_stage` names components of it."""
    try:
        require_understood(model, model.component_data_objects(pyo.Var))
        objective = _objective(model)
        _check_definitions(model, original)
        matrix = Matrix.of(model, DecisionSearch())
        places, narrowed = _match_variables(matrix, model, original)
    except InputError as error:
        raise InputError(f"model: {error}") from None
    before = Matrix.of(original, matrix.search)
    rows = _added_rows(matrix, before, places, original)

    usual, aim = np.zeros(len(matrix.costs)), _objective(original)
    usual[places] = before.costs
    own_sense = None if objective.sense == aim.sense and np.array_equal(usual, matrix.costs) else int(objective.sense)
    if getattr(getattr(original, "vehicles_used", None), "ctype", None) is pyo.Expression:
        original.vehicles_used.set_value(0)  # the fleet gets a stage instead of a weight
        columns, coefficients, constant = before.linear(int(aim.sense) * aim.expr, aim)
        usual[:] = 0.0
        usual[places[columns]], usual[-1] = coefficients, constant
    if own_sense is None:
        matrix.costs[:] = usual

    later = _columns_in(matrix, map(model.find_component, second_stage))
    additions = Additions(model, matrix, own_sense, usual, rows, narrowed, places[before.integers], later)
    additions.require_modest(rows)
    additions.require_first_stage(np.concatenate([np.flatnonzero(narrowed), *(row.columns for row in rows)]), "model")
    if additions.split_costs(later) is None:
        raise InputError(
            f"model: {objective.name} may hold the second stage only as the instance's whole expected cost, minimised "
            "and with a weight that is not negative"
        )
    return additions


def _columns_in(matrix: Matrix, components: Iterable[Any]) -> Flags:
    inside = np.zeros(len(matrix.costs), np.bool_)
    for component in components:
        for part in component.values():
            variables = part.component_data_objects(pyo.Var) if part.ctype is pyo.Block else [part]
            inside[matrix.columns_of(variables)] = True
    return inside


def _objective(model: Any) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        names = ", ".join(each.name for each in objectives) or "none"
        raise InputError(f"it must have one active objective, but has {names}; deactivate the one that you replace")
    return objectives[0]


def _constraints(model: Any) -> list[Any]:
    return list(model.component_data_objects(pyo.Constraint, active=True))


def _check_definitions(model: Any, original: Any) -> None:
    """The search finds sets, parameters and expressions by name, and Pyomo lets a user's own take a name over."""
    for before in original.component_objects((pyo.Expression, pyo.Param, pyo.Set)):
        now = model.find_component(before.name)
        if now is None or now.ctype is not before.ctype or _content(now) != _content(before):
            raise InputError(f"{before.name} is missing or changed; give what you add a name of its own")


def _content(component: Any) -> list[tuple[object, str]]:
    if component.ctype is pyo.Param:
        return [(index, str(value)) for index, value in component.extract_values().items()]
    return [(index, str(each.data() if component.ctype is pyo.Set else each.expr)) for index, each in component.items()]


def _match_variables(matrix: Matrix, model: Any, original: Any) -> tuple[Integers, Flags]:
    """The user's column of each original one, and the columns that the user has narrowed.

    The original gets the same bounds and fixings, so that its rows compile to just the same numbers.
    """
    places, narrowed = [], matrix.lower != matrix.upper
    components = {each.name: each for each in model.component_objects(pyo.Var)}
    for component in original.component_objects(pyo.Var):
        present = dict(components[component.name].items()) if component.name in components else {}
        for index, before in component.items():
            now = present.get(index)
            if now is None or (before.is_integer() and not now.is_integer()):
                raise InputError(f"the variable {before.name} is missing or no longer integer; {_START_AGAIN}")
            (lower, upper), (least, most) = range_of(now), range_of(before)
            if lower < least or upper > most:
                raise InputError(f"{before.name} must stay within its bounds {before.bounds}; {_START_AGAIN}")
            places.append(matrix.column_of[id(now)])
            narrowed[places[-1]] = (lower, upper, now.is_integer()) != (least, most, before.is_integer())
            if now.fixed:
                before.fix(now.value, skip_validation=True)
            elif narrowed[places[-1]]:
                before.domain, before.bounds = now.domain, (lower, upper)
    return np.array([*places, len(matrix.costs) - 1], np.int64), narrowed


def _added_rows(matrix: Matrix, before: Matrix, places: Integers, original: Any) -> list[Row]:
    keys = [row.key for row in matrix.rows]
    stated, needed = set(keys), [row._replace(columns=places[row.columns]).key for row in before.rows]
    for position, key in enumerate(needed):
        if key not in stated:
            name = _constraints(original)[position].name
            raise InputError(f"model: the constraint {name} is missing or changed; {_START_AGAIN}")
    known = set(needed)
    return [row for row, key in zip(matrix.rows, keys, strict=True) if key not in known]
