"""Finds the evaluator and the formulation of an instance's problem."""

from typing import Any

from ..instances.base import Instance, require_instance
from ..instances.catalog import module_of
from ..instances.errors import InputError
from ..instances.plan import Plan, as_plan
from .report import Report


def model_module(instance: Instance, name: str) -> Any:
    """The module `models/<problem>/<name>.py`, or None if the problem has none."""
    require_instance(instance)
    return module_of(__package__, instance.problem, name)


def evaluate(instance: Instance, plan: Plan) -> Report:
    """The independent verdict that every plan must pass before a search may keep it."""
    report: Report = model_module(instance, "evaluate").evaluate(instance, plan)
    return report


def check(instance: Instance, plan: Any) -> Report:
    """Whether a plan is feasible, what it is worth, and every rule that it breaks.

    The plan is a list of routes, a mapping with `routes`, a Plan or a Result.
    """
    require_instance(instance)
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
        raise InputError(
            f"{instance.problem} has no single mathematical programme; --problem mttoptw gives that of a recorded day"
        )
    return module.formulate(instance)
