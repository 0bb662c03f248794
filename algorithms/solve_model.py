"""Solves a model from `formulate` to which a user has added constraints or cuts.

The evaluator knows the instance but not the additions. So there is no warm start, and a plan is offered only once the
model has a solution that holds exactly that plan.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..instances.base import Instance
from ..instances.errors import InputError
from ..instances.fields import Floats
from ..instances.plan import Plan
from ..models.additions import require_only_additions
from ..models.catalog import evaluate, formulate, formulation_of
from ..models.report import Report
from .engines.branch_and_cut import branch_and_cut
from .engines.cut_pool import CutPool
from .engines.cuts import Point
from .engines.limits import limits_of
from .engines.milp import solve_milp
from .engines.search import Trace
from .engines.user_cuts import CutFunction, UserCuts, load_values
from .result import Progress, Result
from .routing.search import PlanSearch
from .routing.stages import Stages

_NO_PLAN = Plan(routes=[])  # known by its identity


def solve_model(
    instance: Instance,
    model: Any,
    time_limit: float | None = None,
    *,
    cuts: CutFunction | None = None,
    memory_limit: float | None = 4.0,
    work_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    trace: Trace | None = None,
) -> Result:
    """The best plan that `formulate(instance)`, with your added variables and constraints, allows.

    `cuts(model)` is called with a solution of the relaxation in the model's variables, and returns or yields linear
    constraints. The status and the bound speak of the extended model, whose variables end up holding the best plan.
    The objective must stay as it is. The other arguments are those of `solve`.
    """
    formulation = formulation_of(instance)
    if cause := formulation.caveat or formulation.why_not_extended:
        raise InputError(f"solve_model does not take {instance.problem}: {cause}; change the instance, and use solve")
    if cuts is not None and not callable(cuts):
        raise InputError("cuts: expected a function of the model; put fixed constraints in the model itself")
    original = formulate(instance)
    require_only_additions(model, original)
    method = _Method(instance, model, partial(formulation.plan_in, instance, model), UserCuts(model, cuts))
    stages = Stages(instance, limits_of(time_limit, work_limit, memory_limit), progress, trace)
    objective = next(model.component_data_objects(pyo.Objective, active=True))
    weighted = objective.expr
    try:
        if instance.vehicles_first and hasattr(original, "distance"):  # the fleet gets a stage instead of a weight
            objective.set_value(model.distance)
        stages.prove(method.run)
    finally:
        objective.set_value(weighted)
    result = stages.result("milp" if cuts is None else "branch-and-cut")
    load_values(model, None if stages.search.plan is None else method.solutions[stages.search.plan.routes])
    return result


@dataclass
class _Method:
    instance: Instance
    model: Any
    plan_at: Callable[[Point], Plan]
    cuts: UserCuts
    solutions: dict[tuple[tuple[int, ...], ...], Floats] = field(default_factory=dict)  # by routes

    def run(self, search: PlanSearch) -> None:
        search.evaluate = self._evaluate
        if self.cuts.function is None:
            solve_milp(self.model, self._allowed_plan, search)
        else:
            branch_and_cut(self.model, [self.cuts], self._allowed_plan, search)

    def _evaluate(self, plan: Plan) -> Report:
        return Report(value=None, vehicles=0) if plan is _NO_PLAN else evaluate(self.instance, plan)

    def _allowed_plan(self, point: Point) -> Plan:
        """Round the integer variables, fix them, and solve for the others under all constraints and cuts.

        The point itself will not do: a big-M lets 0.999999 pass where 1 would fail, and it has yet to meet the cuts.
        """
        matrix = point.matrix
        programme, whole = matrix.relaxation(), np.round(point.values[matrix.integers])
        programme.bound_columns(matrix.integers, whole, whole)
        pool = CutPool(programme, len(matrix.rows))
        while solution := programme.solve():
            exact = Point(matrix, solution.values)
            exact.values[matrix.integers] = whole
            self.cuts.separate(exact)
            if not pool.add_violated(self.cuts.rows.values(), exact.values):
                if not matrix.admits(exact.values, self.cuts.rows.values()):
                    break
                plan = self.plan_at(exact)
                self.solutions[plan.routes] = exact.values
                self.cuts.accepted.append(exact.values)
                return plan
        return _NO_PLAN
