"""Finds the evaluator and the formulation of an instance's problem."""

import warnings
from functools import partial
from typing import Any

from ..instances.arguments import number
from ..instances.base import Instance, require_instance
from ..instances.errors import InputError
from ..instances.fields import LARGEST
from ..instances.plan import Plan
from ..instances.tours import plan_for
from . import (
    chance_vrptw,
    mttoptw,
    ptsptw,
    robust_vrptw,
    same_day,
    ss_vrptw_cr,
    stochastic_vrprdl,
    vrprdl,
    vrpsd,
    vrptw,
)
from .clock import with_clock
from .names import with_names
from .record import TOO_MANY_ROUTES, Formulation, Model, Simulator
from .report import Report
from .tolerance import within
from .user_rule import GivenRule, rule_for
from .user_rule_report import under_rule

MODELS: dict[str, Model[Any]] = {
    "vrptw": vrptw.MODEL,
    "robust-vrptw": robust_vrptw.MODEL,
    "chance-vrptw": chance_vrptw.MODEL,
    "vrprdl": vrprdl.MODEL,
    "stochastic-vrprdl": stochastic_vrprdl.MODEL,
    "mttoptw": mttoptw.MODEL,
    "ptsptw": ptsptw.MODEL,
    "ss-vrptw-cr": ss_vrptw_cr.MODEL,
    "vrpsd": vrpsd.MODEL,
    "same-day": same_day.MODEL,
}


def model_of(instance: Instance) -> Model[Instance]:
    require_instance(instance)
    return MODELS[instance.problem]


def evaluate(instance: Instance, plan: Plan, rule: GivenRule = None) -> Report:
    """The independent verdict that every plan must pass before a search may keep it."""
    report, applied = model_of(instance).evaluate()(instance, plan), rule_for(instance, rule)
    return under_rule(report, applied) if applied else report


def check(instance: Instance, plan: Any, *, rule: GivenRule = None, tolerance: float = 0.0) -> Report:
    """Whether a plan is feasible, what it is worth, and every rule that it breaks.

    The plan is a list of routes, a mapping with `routes`, a Plan, a Result or PyVRP's Solution. `rule` is as for
    `solve`. A time, load or distance that exceeds its limit by at most `tolerance` is listed as `forgiven`.

    Examples:
        >>> shops = rp.VRPTW(network={"coordinates": [[0, 0], [3, 4], [6, 0]]}, customers=[{"window": [0, 8]}, {}])
        >>> rp.check(shops, [[1, 2]]).objective
        16.0
        >>> print(rp.check(shops, [[2, 1]]).violations[0])
        route 1: customer 1 is reached at 11, which is 3 after its window closes at 8
    """
    explain = model_of(instance).explain
    plan = plan_for(instance, plan)
    report = within(number("tolerance", tolerance, 0, LARGEST), instance, plan, partial(evaluate, rule=rule))
    report = explain()(instance, plan, report) if explain else report
    return with_clock(instance, with_names(instance, report))


def simulator_of(instance: Instance) -> Simulator[Instance] | None:
    simulator = model_of(instance).simulator
    return simulator() if simulator else None


def formulation_of(instance: Instance) -> Formulation[Instance]:
    formulation = model_of(instance).formulation
    if formulation is None:
        raise InputError(
            f"{instance.problem} has no single mathematical programme; --problem mttoptw gives that of a recorded day"
        )
    return formulation()


def formulate(instance: Instance) -> Any:
    """The instance as a Pyomo ConcreteModel, to read, extend or export.

    Examples:
        >>> shops = rp.VRPTW(network={"coordinates": [[0, 0], [3, 4], [6, 0]]}, customers=[{"window": [0, 8]}, {}])
        >>> model = rp.formulate(shops)
        >>> sorted(model.ARCS)  # after customer 2 it is too late for customer 1
        [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0)]
    """
    formulation = formulation_of(instance)
    model = formulation.formulate(instance)
    if formulation.is_cut_short(model):
        warnings.warn(f"{TOO_MANY_ROUTES}: any solver but solve_model will find only a lower bound", stacklevel=2)
    return model
