"""Solves a model from `formulate` to which a user has added constraints, cuts or an objective."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..instances.arguments import require_callbacks
from ..instances.base import Instance
from ..instances.errors import InputError
from ..instances.fields import Floats
from ..instances.plan import Plan, as_plan
from ..models.catalog import formulation_of
from ..models.report import Report
from .catalog import solver_of
from .engines.limits import limits_of
from .engines.mixed import DecisionSearch
from .engines.search import Trace
from .engines.supervisor import supervise
from .engines.understood import require_concrete
from .engines.user_cuts import CutFunction, load_values
from .extending.additions import additions_to
from .extending.extended import Accepted, Extended
from .extending.on_matrix import OnMatrix
from .extending.on_plans import OnPlans
from .extending.on_routes import OnRoutes, only_on_arcs
from .result import Progress, Result
from .routing.search import PlanSearch
from .routing.stages import Stages


def solve_model(
    instance: Instance,
    model: Any,
    time_limit: float | None = None,
    *,
    cuts: CutFunction | None = None,
    start: Any = None,
    memory_limit: float | None = 4.0,
    work_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    trace: Trace | None = None,
) -> Result:
    """The best plan that `formulate(instance)` allows, with your own variables, linear constraints and objective.

    `cuts(model)` is called with a solution of the relaxation in the model's variables, and returns or yields linear
    constraints. The status, the objective and the bound speak of your model, whose variables end up holding the best
    plan. `start` is ignored if the model does not allow it. The other arguments are those of `solve`.

    Examples:
        >>> import pyomo.environ as pyo
        >>> shops = rp.VRPTW(network={"coordinates": [[0, 0], [3, 4], [6, 0]]}, customers=[{"window": [0, 8]}, {}])
        >>> model = rp.formulate(shops)
        >>> model.apart = pyo.Constraint(expr=model.drive[1, 2] == 0)
        >>> result = rp.solve_model(shops, model)
        >>> result.status, result.objective, sorted(result.routes)
        ('optimal', 22.0, [[1], [2]])
    """
    formulation, solver = formulation_of(instance), solver_of(instance)
    require_concrete(model, "what formulate(instance) returns")
    if cuts is not None and not callable(cuts):
        raise InputError("cuts: expected a function of the model; put fixed constraints in the model itself")
    require_callbacks(progress=progress, trace=trace)
    plan, original = None if start is None else as_plan(start), formulation.formulate(instance)
    second_stage = [each.name for each in (*formulation.estimates(original), *formulation.scenarios(original))]
    additions = additions_to(original, model, second_stage)
    extended, sense = Extended(instance, formulation, additions), additions.own_sense
    on_matrix = OnMatrix(extended, cuts, solver.optimality_cuts() if solver.optimality_cuts else None)

    def stages_with(evaluate: Callable[[Plan], Report], start: Plan | None = None) -> Stages:
        limits = limits_of(time_limit, work_limit, memory_limit)
        return Stages(instance, limits, progress, trace, start=start, judge=evaluate, own_sense=sense)

    if cuts is None and solver.on_arcs and len(model.drive) and only_on_arcs(additions):
        on_routes, heuristic = OnRoutes(extended, solver.on_arcs()), solver.warm_start()
        diagnose, quick_bound = solver.diagnose and solver.diagnose(), solver.quick_bound and solver.quick_bound()

        def prove(search: PlanSearch) -> None:
            on_routes.run(search)
            if not search.closed:
                search.method, search.reason = on_matrix.name, None
                on_matrix.run(search)

        stages, method = stages_with(on_routes.evaluate, plan), "branch-and-price"
        if diagnose:
            stages.diagnose(partial(diagnose, instance))
        if quick_bound and sense is None:  # more constraints can only raise the optimum
            stages.bound_quickly(partial(quick_bound, instance))
        stages.warm_start(lambda search: heuristic(instance, search, solver.options()), brief=True)
        stages.prove(prove)
    else:
        additions.require_modest(additions.matrix.rows)
        stages, method = stages_with(on_matrix.evaluate), on_matrix.name
        if plan is not None:
            stages.warm_start(partial(on_matrix.start_from, plan), brief=True)
        if solver.without_dominance and sense is None:
            method, search_plans = solver.without_dominance, solver.methods[solver.without_dominance]()
            stages.prove(OnPlans(on_matrix, lambda search: search_plans(instance, search, solver.options())).run)
        else:
            stages.prove(on_matrix.run)
    result = stages.result(method)
    load_values(model, _solution(extended, *stages.search.best) if stages.search.best else None)
    return result


def _solution(extended: Extended, plan: Plan, report: Report) -> Floats | None:
    """Values for all variables. Branch-and-price has only the plan, so they are solved for, outside the limits."""
    assert isinstance(report, Accepted)
    found, search = [report.solution], DecisionSearch()
    if report.solution is None:
        supervise(lambda: found.append(extended.solution_for(plan, report, search)), search, lambda: None)
    values = found[-1] if found[-1] is not None else extended.spelled(plan, report)
    return extended.with_true_recourse(plan, report, values)
