"""From an instance to a result: the warm start, then the chosen exact method, one stage at a time.

A problem's package `algorithms/<problem>` holds `METHODS`, `AUTO` and `Options`, and one module per method with a
function `run(instance, search, options)`. A module `diagnose` may name a simple cause of infeasibility.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from numbers import Integral, Real
from types import ModuleType
from typing import Any

from ..instances.base import Instance
from ..instances.catalog import folder_of
from ..instances.errors import InputError, suggestion
from ..instances.plan import as_plan
from ..models.catalog import model_module
from .engines.limits import Limits
from .engines.search import Trace
from .result import Progress, Result
from .stages import Stages

WARM_START_SHARE = 0.2  # of the time limit, at most, once there is a plan
VEHICLES_SHARE = 0.7  # the rest is kept for the distance, so that a stopped run has a bound on both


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
    model_module(instance, "evaluate")
    package = import_module(f".{folder_of(instance.problem)}", __package__)
    method = _method_name(package, instance.problem, method)
    switches = package.Options(**(options or {}))
    if isinstance(seed, bool) or not isinstance(seed, Integral) or not 0 <= int(seed) < 2**32:
        raise InputError(f"seed: must be a whole number from 0 to {2**32 - 1}, not {seed!r}")
    plan = None if start is None else as_plan(start)
    # Imports come before the clock starts.
    exact = method != "warm-start"
    runners = {
        name: import_module(f".{name.replace('-', '_')}", package.__name__).run
        for name in dict.fromkeys(["warm-start", method] if switches.warm_start else [method])
    }
    diagnose = f"{package.__name__}.diagnose"
    find_cause = import_module(diagnose).simple_cause if find_spec(diagnose) else lambda instance: None

    limits = Limits(
        time_limit=as_limit("time_limit", time_limit),
        work_limit=as_limit("work_limit", work_limit),
        memory_limit=as_limit("memory_limit", memory_limit) * 1e9,
    )
    stages = Stages(instance, limits, int(seed), progress, trace, plan)
    tasks = {name: partial(run, instance, options=switches) for name, run in runners.items()}
    stages.diagnose(partial(find_cause, instance))
    if "warm-start" in tasks:
        stages.run("warm start", tasks["warm-start"], WARM_START_SHARE if exact else 1.0, brief=exact)
    if exact and instance.vehicles_first:
        stages.run("vehicles", tasks[method], VEHICLES_SHARE)
    if exact:
        stages.run("search", tasks[method], 1.0)
    return stages.result(method)


def _method_name(package: ModuleType, problem: str, method: str) -> str:
    if not package.METHODS:
        raise InputError(f"{problem} is not solved in one piece: {package.INSTEAD}")
    known = ["auto", *package.METHODS, "warm-start"]
    if method not in known:
        raise InputError(f"{problem} has no method {method!r}: {suggestion(method, known)}")
    return str(package.AUTO) if method == "auto" else method


def as_limit(name: str, value: float | None) -> float:
    if value is None:
        return math.inf
    if isinstance(value, bool) or not isinstance(value, Real) or not value >= 0:
        raise InputError(f"{name}: must be a number, 0 or more, not {value!r}")
    return float(value)
