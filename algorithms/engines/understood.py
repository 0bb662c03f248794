"""Refuses the parts of a Pyomo model that the engines would otherwise pass over in silence, such as a disjunction."""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from ...instances.errors import InputError

_COMPILED = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var)
_HARMLESS = (pyo.Expression, pyo.Param, pyo.Set, pyo.SetOf, pyo.RangeSet, pyo.Suffix, pyo.BuildAction, pyo.BuildCheck)


def require_concrete(model: Any, expected: str) -> None:
    if not isinstance(model, pyo.Model) or not model.is_constructed():
        raise InputError(f"model: expected {expected}, not a {type(model).__name__}")


def require_understood(block: Any, variables: Iterable[Any]) -> None:
    for component in block.component_objects(active=True):
        if component.ctype not in _COMPILED and component.ctype not in _HARMLESS:
            raise InputError(f"{component.name} is a {component.ctype.__name__}; write it as linear constraints")
    for variable in {id(variable.domain): variable for variable in variables}.values():
        if not (variable.is_integer() or variable.is_continuous()):
            raise InputError(f"{variable.name} must be continuous, integer or binary")
