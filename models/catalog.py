"""Finds the evaluator and the formulation of an instance's problem."""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from ..instances.base import Instance
from ..instances.catalog import folder_of
from ..instances.errors import InputError
from ..instances.plan import Plan, as_plan
from .report import Report


def model_module(instance: Instance, name: str) -> ModuleType | None:
    """The module `models/<problem>/<name>.py`, if the problem has one."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an instance, such as `read` returns, not a {type(instance).__name__}")
    path = f"{__package__}.{folder_of(instance.problem)}.{name}"
    return import_module(path) if find_spec(path) else None


def evaluate(instance: Instance, plan: Plan) -> Report:
    """The independent verdict that every plan must pass before a search may keep it."""
    module = model_module(instance, "evaluate")
    if module is None:
        raise InputError(f"{instance.problem} has no plans to check")
    report: Report = module.evaluate(instance, plan)
    return report


def check(instance: Instance, plan: Any) -> Report:
    """Whether a plan is feasible, what it is worth, and every rule that it breaks.

    The plan is a list of routes, a mapping with `routes`, a Plan or a Result.
    """
    plan = as_plan(plan)
    report = evaluate(instance, plan)
    # Findings that are too slow to work out for each plan of a search, such as sampled risks.
    if module := model_module(instance, "explain"):
        report = module.explain(instance, plan, report)
    return report


def formulate(instance: Instance) -> Any:
    """The instance as a Pyomo ConcreteModel, to read, extend or export."""
    module = model_module(instance, "formulation")
    if module is None:
        raise InputError(f"{instance.problem} has no single mathematical programme")
    return module.formulate(instance)
