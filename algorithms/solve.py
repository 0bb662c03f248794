"""From an instance to a result: the warm start, then the chosen exact method, one stage at a time.

A problem's package `algorithms/<problem>` holds `METHODS`, `AUTO` and `Options`, and one module per method with a
function `run(instance, search, options)`. A module `diagnose` may name a simple cause of infeasibility.
"""

from collections.abc import Callable, Mapping
from functools import partial
from types import ModuleType
from typing import Any

from ..instances.arguments import whole
from ..instances.base import Instance, require_instance
from ..instances.catalog import module_of
from ..instances.errors import InputError, suggestion
from ..instances.plan import as_plan
from .engines.search import Trace
from .result import Progress, Result
from .stages import Stages, limits_of


def solve(
    instance: Instance,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    start: Any = None,
    seed: int = 0,
    options: Mapping[str, Any] | None = None,
    memory_limit: float | None = 4.0,
    work_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    trace: Trace | None = None,
) -> Result:
    """Solve an instance to proven optimality, or until a limit or Ctrl-C stops the search.

    `time_limit` is in seconds and `memory_limit` in gigabytes. `work_limit` counts steps, about a million to the
    second, and stops at the same point on every run. `start` is a plan to start from, ignored if infeasible.
    `progress` is called several times a second; `trace` is called with the name and details of each step.
    """
    require_instance(instance)
    package = module_of(__package__, instance.problem)
    method = _method_name(package, instance.problem, method)
    chosen = package.Options.given(options, method)
    seed, plan = whole("seed", seed, 0, 2**32 - 1), None if start is None else as_plan(start)

    # Imports come before the clock starts.
    exact = method != "warm-start"
    tasks = {
        name: partial(module_of(__package__, instance.problem, name).run, instance, options=chosen)
        for name in (["warm-start", method] if chosen.warm_start else [method])
    }
    diagnose = module_of(__package__, instance.problem, "diagnose")

    stages = Stages(instance, limits_of(time_limit, work_limit, memory_limit), progress, trace, seed, plan)
    if diagnose:
        stages.diagnose(partial(diagnose.simple_cause, instance))
    if "warm-start" in tasks:
        stages.warm_start(tasks["warm-start"], brief=exact)
    if exact:
        stages.prove(tasks[method])
    return stages.result(method)


def _method_name(package: ModuleType, problem: str, method: str) -> str:
    if not package.METHODS:
        raise InputError(f"{problem} is not solved in one piece: {package.INSTEAD}")
    known = ["auto", *package.METHODS, "warm-start"]
    if method not in known:
        raise InputError(f"{problem} has no method {method!r}: {suggestion(method, known)}")
    return str(package.AUTO) if method == "auto" else method
