"""Whether a user's model is a formulation with things added, and nothing else changed.

Only then is each of its integer solutions a plan, with the plan's cost as its objective.
"""

import math
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.visitor import identify_variables
from pyomo.repn import generate_standard_repn

from ..instances.errors import InputError

# The engines would pass over anything else, such as a disjunction, in silence.
_UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Expression, pyo.Objective, pyo.Param, pyo.Suffix, pyo.Var)
_SETS = (pyo.Set, pyo.SetOf, pyo.RangeSet)
LARGEST_COEFFICIENT = 1e7  # with larger big-Ms, HiGHS has been seen to prune the optimum
_START_AGAIN = "start from formulate(instance) for this instance, and only add to it"


def require_only_additions(model: Any, original: Any) -> None:
    if not isinstance(model, pyo.ConcreteModel):
        raise InputError(f"model: expected what formulate(instance) returns, not a {type(model).__name__}")
    for component in model.component_objects(active=True):
        if component.ctype not in (*_UNDERSTOOD, *_SETS):
            raise InputError(f"model: {component.name} is a {component.ctype.__name__}; write it as linear constraints")
    if _aims(model) != _aims(original):
        raise InputError(
            f"model: the objective is not this instance's, which is the only one that can be checked; {_START_AGAIN}. "
            "For another objective, change the instance's costs, or hand the model to a Pyomo solver"
        )
    _check_definitions(model, original)
    _check_variables(model, original)
    _check_constraints(model, original)


def _aims(model: Any) -> list[tuple[int, str]]:
    return [(int(each.sense), str(each.expr)) for each in model.component_data_objects(pyo.Objective, active=True)]


def _check_definitions(model: Any, original: Any) -> None:
    """The search finds sets, parameters and expressions by name, and Pyomo lets a user's own take a name over."""
    for before in original.component_objects((pyo.Expression, pyo.Param, pyo.Set)):
        now = model.find_component(before.name)
        if now is None or now.ctype is not before.ctype or _content(now) != _content(before):
            raise InputError(f"model: {before.name} is missing or changed; give what you add a name of its own")


def _content(component: Any) -> list[tuple[object, str]]:
    if component.ctype is pyo.Param:
        return [(index, str(value)) for index, value in component.extract_values().items()]
    return [(index, str(each.data() if component.ctype is pyo.Set else each.expr)) for index, each in component.items()]


def _range(variable: Any) -> tuple[float, float]:
    lower, upper = (variable.value, variable.value) if variable.fixed else variable.bounds
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


def _check_variables(model: Any, original: Any) -> None:
    variables = {variable.name: variable for variable in model.component_data_objects(pyo.Var)}
    for name, variable in variables.items():
        if variable.fixed and variable.value is None:
            raise InputError(f"model: {name} is fixed, but not to a number; write {name}.fix(value)")
        if not (variable.is_integer() or variable.is_continuous()):
            raise InputError(f"model: {name} must be continuous, integer or binary")
    for before in original.component_data_objects(pyo.Var):
        now = variables.get(before.name)
        if now is None or (before.is_integer() and not now.is_integer()):
            raise InputError(f"model: the variable {before.name} is missing or no longer integer; {_START_AGAIN}")
        if _range(now)[0] < _range(before)[0] or _range(now)[1] > _range(before)[1]:
            raise InputError(f"model: {before.name} must stay within its bounds {before.bounds}; {_START_AGAIN}")


def _check_constraints(model: Any, original: Any) -> None:
    constraints = list(model.component_data_objects(pyo.Constraint, active=True))
    stated = {str(constraint.expr) for constraint in constraints}
    for before in original.component_data_objects(pyo.Constraint, active=True):
        if str(before.expr) not in stated:
            raise InputError(f"model: the constraint {before.name} is missing or changed; {_START_AGAIN}")
    own = set(map(id, model.component_data_objects(pyo.Var)))
    for constraint in constraints:
        if not own.issuperset(map(id, identify_variables(constraint.expr))):
            raise InputError(f"model: {constraint.name} has a variable of another model")
        try:
            coefficients = generate_standard_repn(constraint.body, quadratic=False).linear_coefs
        except (ValueError, TypeError, ArithmeticError):  # the engines name what has no value
            continue
        if max(map(abs, coefficients), default=0) > LARGEST_COEFFICIENT:
            raise InputError(
                f"model: {constraint.name} has a coefficient above {LARGEST_COEFFICIENT:g}, too large for a reliable "
                "proof; use a smaller big-M, or larger units in the instance"
            )
