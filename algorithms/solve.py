"""From an instance to a result: the warm start, then the chosen exact method, one stage at a time."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ..instances.arguments import whole
from ..instances.base import Instance
from ..instances.errors import InputError, suggestion
from ..instances.tours import plan_for
from ..models.user_rule import GivenRule, rule_for
from .catalog import solver_of
from .engines.limits import limits_of
from .engines.search import Trace
from .result import Progress, Result
from .routing.search import PlanSearch
from .routing.stages import Stages
from .user_rule import Ruling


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
    rule: GivenRule = None,
    certificate: str | os.PathLike[str] | None = None,
    threads: int = 1,
) -> Result:
    """Solve an instance to proven optimality, or until a limit or Ctrl-C stops the search.

    A search that is stopped returns its best plan and bound, and names the cause in `stopped`.

    Args:
        instance: The problem to solve, as `read` or `generate` returns it.
        method: An exact method of the problem, `auto` for the fastest, or `warm-start` for a plan without a proof.
        time_limit: The most seconds to spend. Compiling does not count.
        start: A plan to start from. It is ignored if it is infeasible.
        seed: Seeds the heuristics.
        options: Options of the method, such as `{"warm_start": False}`.
        memory_limit: The most gigabytes that the whole process may take.
        work_limit: The most steps, about a million to the second. It stops at the same point on every run.
        progress: Is called several times a second with a `Progress`.
        trace: Is called with the name and the details of each step of the algorithm.
        rule: A `Rule` that every route must keep to, or a function that makes one from the instance.
        certificate: A file to write, from which `verify` confirms the result in exact arithmetic.
        threads: The most cores that branch-and-price may use. The other methods use one.

    Examples:
        >>> shops = rp.VRPTW(network={"coordinates": [[0, 0], [3, 4], [6, 0]]}, customers=[{"window": [0, 8]}, {}])
        >>> result = rp.solve(shops, time_limit=60)
        >>> result.status, result.objective, result.routes
        ('optimal', 16.0, [[1, 2]])
    """
    solver, rule = solver_of(instance), rule_for(instance, rule)
    if ruling := rule and Ruling(rule):
        solver = ruling.solver(solver, method)
    known = ["auto", *solver.methods, "warm-start"]
    if method not in known:
        raise InputError(f"{instance.problem} has no method {method!r}: {suggestion(method, known)}")
    certifier = None
    if certificate is not None:
        from .certificates.certifier import METHOD, Certifier  # only here, as it loads the pricing kernels

        certifier, method = Certifier(instance, certificate, method, rule is not None), METHOD
    if automatic := method == "auto":
        method = solver.auto if isinstance(solver.auto, str) else solver.auto(instance, solver.options.given(options))
    chosen = solver.options.given(options, method)
    seed, plan = whole("seed", seed, 0, 2**32 - 1), None if start is None else plan_for(instance, start)

    # Imports come before the clock starts.
    exact = None if method == "warm-start" else solver.methods[method]()
    heuristic = solver.warm_start() if chosen.warm_start or not exact else None
    diagnose = solver.diagnose() if solver.diagnose else None
    quick_bound = solver.quick_bound() if (automatic or (ruling and exact)) and solver.quick_bound else None
    second_opinion = solver.second_opinion() if automatic and solver.second_opinion and not ruling else None

    def prove(search: PlanSearch) -> None:
        if second_opinion:
            second_opinion(instance, search, chosen)
        if exact:
            exact(instance, search, chosen)

    limits = limits_of(time_limit, work_limit, memory_limit, threads)
    stages = Stages(instance, limits, progress, trace, seed, plan, rule)
    if diagnose:
        stages.diagnose(partial(diagnose, instance))
    if quick_bound:
        stages.bound_quickly(partial(quick_bound, instance))
    if heuristic:
        stages.warm_start(lambda search: heuristic(instance, search, chosen), brief=exact is not None)
    if exact and certifier:
        return certifier.prove(stages, prove)
    if exact:
        stages.prove(prove, resumable=True)
    result = stages.result(method)
    return replace(result, rule=ruling.rule.name, rule_not_compiled=ruling.not_compiled) if ruling else result
