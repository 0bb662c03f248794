"""Solves a user's own Pyomo model with a second stage: for the expected cost, or for the worst."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from numbers import Real
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..instances.arguments import number, require_callbacks, require_executor
from ..instances.errors import InputError, suggestion
from ..instances.fields import Floats
from .engines.limits import limits_of
from .engines.mixed import DecisionSearch
from .engines.search import Trace
from .engines.two_stage.compiling import SecondStage
from .engines.two_stage.function import RecourseFunction
from .engines.two_stage.master import OwnCuts
from .engines.two_stage.methods import TwoStage
from .engines.two_stage.running import run
from .engines.understood import require_concrete
from .result import Progress, Result


def solve_two_stage(
    model: Any,
    second_stage: SecondStage | None = None,
    scenarios: Iterable[Any] | None = None,
    probabilities: Iterable[float] | None = None,
    method: str = "l-shaped",
    time_limit: float | None = None,
    *,
    recourse: RecourseFunction | None = None,
    floor: float | None = None,
    linking: Any = None,
    cuts: OwnCuts | None = None,
    executor: Executor | None = None,
    memory_limit: float | None = 4.0,
    work_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    trace: Trace | None = None,
) -> Result:
    """Minimise the model's objective plus the expected cost of the second stage.

    `second_stage(block, model, scenario)` adds variables, constraints and `block.cost`. In its place,
    `recourse(model, scenario)` may return the cost for the values in the binary variables `linking`; `floor` is then a
    lower bound on the expected cost. `cuts(model, expected)` yields further constraints, which may bound the variable
    `expected` from below. `method` is `l-shaped` or `milp`, the extensive form. The scenarios' subproblems run on the
    `executor`. The model's variables end up holding the first stage. The other arguments are those of `solve`.

    Examples:
        >>> import pyomo.environ as pyo
        >>> model = pyo.ConcreteModel()
        >>> model.stock = pyo.Var(bounds=(0, 100))
        >>> model.buying = pyo.Objective(expr=3 * model.stock)
        >>> def topping_up(block, model, demand):
        ...     block.extra = pyo.Var(bounds=(0, None))
        ...     block.enough = pyo.Constraint(expr=model.stock + block.extra >= demand)
        ...     block.cost = pyo.Expression(expr=5 * block.extra)
        >>> result = rp.solve_two_stage(model, topping_up, [40, 70])
        >>> result.status, round(result.objective), round(model.stock.value)
        ('optimal', 195, 40)
    """
    require_concrete(model, "a Pyomo ConcreteModel")
    require_callbacks(second_stage=second_stage, recourse=recourse, cuts=cuts, progress=progress, trace=trace)
    require_executor(executor)
    _require_method(method, "l-shaped", recourse=recourse, cuts=cuts)
    if (second_stage is None) == (recourse is None):
        raise InputError("give either second_stage, which builds a block, or recourse, which returns a cost")
    if recourse is None and (floor is not None or linking is not None):
        raise InputError("floor and linking belong to recourse; for second_stage, both are worked out from the blocks")
    if recourse is not None and not (isinstance(floor, Real) and math.isfinite(floor)):
        raise InputError(f"floor: recourse needs a number that its expected cost is never below, not {floor!r:.40}")
    listed = _listed([None] if scenarios is None and recourse else scenarios)
    weights, variables = _probabilities(probabilities, len(listed)), None if linking is None else _variables(linking)
    search = DecisionSearch(limits=limits_of(time_limit, work_limit, memory_limit), trace=trace)
    problem = TwoStage(model, search, executor)

    def task() -> None:
        if recourse is not None:
            problem.l_shaped_on_function(recourse, float(floor or 0), variables, listed, weights, cuts)
        elif second_stage is not None:
            problem.compile(second_stage, listed, weights)
            if method == "milp":
                problem.extensive_form(weights)
            else:
                problem.l_shaped(weights, cuts)

    return run(task, model, search, "two-stage", method, progress)


def solve_robust(
    model: Any,
    second_stage: SecondStage,
    scenarios: Iterable[Any] | None = None,
    adversary: Callable[[Any], Any] | None = None,
    method: str = "column-and-row",
    time_limit: float | None = None,
    *,
    executor: Executor | None = None,
    memory_limit: float | None = 4.0,
    work_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    trace: Trace | None = None,
) -> Result:
    """Minimise the model's objective plus the greatest cost of the second stage.

    In place of a list of scenarios, `adversary(model)` returns the worst one for the values in the model's variables.
    `method` is `column-and-row` or `milp`, the extensive form. The other arguments are those of `solve_two_stage`.

    Examples:
        >>> import pyomo.environ as pyo
        >>> model = pyo.ConcreteModel()
        >>> model.stock = pyo.Var(bounds=(0, 100))
        >>> model.buying = pyo.Objective(expr=3 * model.stock)
        >>> def topping_up(block, model, demand):
        ...     block.extra = pyo.Var(bounds=(0, None))
        ...     block.enough = pyo.Constraint(expr=model.stock + block.extra >= demand)
        ...     block.cost = pyo.Expression(expr=5 * block.extra)
        >>> result = rp.solve_robust(model, topping_up, [40, 70])
        >>> result.status, round(result.objective), round(model.stock.value)
        ('optimal', 210, 70)
    """
    require_concrete(model, "a Pyomo ConcreteModel")
    if not callable(second_stage):
        raise InputError(f"second_stage: must be a function of block, model and scenario, not {second_stage!r:.40}")
    require_callbacks(adversary=adversary, progress=progress, trace=trace)
    require_executor(executor)
    _require_method(method, "column-and-row", adversary=adversary)
    if (scenarios is None) == (adversary is None):
        raise InputError("give either scenarios or an adversary")
    listed = [] if adversary else _listed(scenarios)
    search = DecisionSearch(limits=limits_of(time_limit, work_limit, memory_limit), trace=trace)
    problem = TwoStage(model, search, executor)

    def task() -> None:
        problem.compile(second_stage, listed)
        if method == "milp":
            problem.extensive_form(None)
        else:
            problem.column_and_row(second_stage, adversary)

    return run(task, model, search, "robust", method, progress)


def _require_method(method: str, decomposition: str, **its_arguments: object) -> None:
    if method not in (decomposition, "milp"):
        raise InputError(f"there is no method {method!r}: {suggestion(str(method), [decomposition, 'milp'])}")
    for name, value in its_arguments.items():
        if method == "milp" and value is not None:
            raise InputError(f"{name}: the extensive form has no place for it; use the method {decomposition}")


def _listed(scenarios: Iterable[Any] | None) -> list[Any]:
    if not isinstance(scenarios, Iterable) or isinstance(scenarios, str):
        raise InputError(f"scenarios: must be a list, not {scenarios!r:.40}")
    listed = list(scenarios)
    if not listed:
        raise InputError("scenarios: there must be at least one")
    return listed


def _probabilities(given: Iterable[float] | None, count: int) -> Floats:
    if given is None:
        return np.full(count, 1 / count)
    if not isinstance(given, Iterable) or isinstance(given, Mapping | set | str):
        raise InputError(f"probabilities: must be a list in the order of the scenarios, not {given!r:.40}")
    probabilities = np.array([number(f"probabilities[{place}]", each, 0, 1) for place, each in enumerate(given)])
    if len(probabilities) != count:
        raise InputError(f"probabilities: there are {len(probabilities)} for {count} scenarios")
    if abs(math.fsum(probabilities) - 1) > 1e-6:
        raise InputError(f"probabilities: they add up to {math.fsum(probabilities):.9g}, not 1")
    return probabilities


def _variables(linking: Any) -> list[Any]:
    """The single variables in a variable, indexed or not, or in a list of them."""
    if getattr(linking, "ctype", None) is pyo.Var:
        return list(linking.values()) if linking.is_indexed() else [linking]
    if not isinstance(linking, Sequence) or isinstance(linking, str):
        raise InputError(f"linking: must be a variable of the model or a list of them, not {linking!r:.40}")
    return [variable for each in linking for variable in _variables(each)]
