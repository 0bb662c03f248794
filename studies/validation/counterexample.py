"""Searches small instances for one on which a heuristic goes wrong, and shrinks it while it still does."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ...algorithms.result import unless_interrupted
from ...algorithms.solve import solve
from ...instances.arguments import whole
from ...instances.base import Instance
from ...instances.display import Displayed
from ...instances.errors import InputError
from ...instances.generators.catalog import generate
from ...instances.plan import Plan
from ...models.user_rule import GivenRule, require_rule
from .heuristics import Answer, Caller, Heuristic
from .variations import harder, simpler
from .verdict import judge

_WORK_TO_FIND_A_PLAN = 2e6


@dataclass(frozen=True, repr=False)
class Counterexample(Displayed):
    """An instance that has a feasible plan, and what the heuristic did wrong on it.

    Attributes:
        instance: The instance, made as small as the fault allows.
        fault: The kind of fault.
        message: The fault in words.
        plan: What the heuristic returned.
        attempt: The number of the random instance that it came from.
    """

    instance: Instance
    fault: Literal["infeasible", "misreported", "crashed"]
    message: str
    plan: Plan | None = None
    attempt: int = 0
    # The rules broken, or the type of the exception. Shrinking keeps to these, so that it does not slip to another bug.
    causes: frozenset[str] = frozenset()

    def to_dict(self) -> dict[str, Any]:
        plan = None if self.plan is None else self.plan.to_dict()
        fields = {"fault": self.fault, "message": self.message, "attempt": self.attempt}
        return {"version": 1, **fields, "plan": plan, "instance": self.instance.to_dict()}


def find_counterexample(
    heuristic: Heuristic | str,
    problem: str = "vrptw",
    *,
    customers: int = 8,
    attempts: int = 200,
    seed: int = 0,
    matrices: bool = True,
    patience: float | None = None,
    rule: GivenRule = None,
) -> Counterexample | None:
    """A small instance on which the heuristic is infeasible, misreports its cost or crashes, or None if none is found.

    Instances have up to `customers` customers. Some have tight limits and, unless `matrices` is false, distances
    that are asymmetric, zero or against the triangle inequality. The heuristic is given as for `validate`,
    and the rule as for `solve`.

    Examples:
        >>> def in_order(instance):
        ...     return [list(range(1, len(instance.customers) + 1))]
        >>> found = rp.find_counterexample(in_order, "vrptw")
        >>> found.fault, len(found.instance.customers)
        ('infeasible', 2)
    """
    whole("customers", customers, 1)
    whole("attempts", attempts, 1)
    whole("seed", seed)
    if problem == "same-day":
        raise InputError("same-day has no plans to check: try the heuristic on mttoptw, its subproblem")
    require_rule(rule, problem)
    rng, answered = np.random.default_rng(seed), False
    with Caller(heuristic, patience) as call:
        for attempt in range(1, attempts + 1):
            size = int(rng.integers(min(2, customers), customers + 1))
            instance = harder(generate(problem, size, int(rng.integers(2**31))), rng, matrices)
            answer = call(instance)
            answered |= bool(answer.plan or answer.crash)
            found = _fault_in(instance, answer, rule)
            if found and _has_a_plan(found, rule):
                return replace(_shrunk(found, call, rule), attempt=attempt)
    if not answered:
        raise InputError("the heuristic returned None on every instance, so nothing was tested; have it return routes")
    return None


def _fault_in(instance: Instance, answer: Answer, rule: GivenRule) -> Counterexample | None:
    if answer.crash:
        return Counterexample(instance, "crashed", answer.crash, causes=frozenset([answer.crash.partition(":")[0]]))
    if answer.plan is None:
        return None
    verdict = judge(instance, answer.plan, claimed=answer.claimed, rule=rule)
    if violations := verdict.report.violations:
        kinds = frozenset(violation.kind for violation in violations)
        return Counterexample(instance, "infeasible", "; ".join(map(str, violations)), answer.plan, causes=kinds)
    return Counterexample(instance, "misreported", verdict.claim_fault, answer.plan) if verdict.claim_fault else None


def _has_a_plan(found: Counterexample, rule: GivenRule) -> bool:
    """No heuristic is blamed for an instance that nobody could solve."""
    if found.fault == "misreported":
        return True
    result = unless_interrupted(solve(found.instance, work_limit=_WORK_TO_FIND_A_PLAN, rule=rule))
    return result.routes is not None


def _shrunk(found: Counterexample, call: Caller, rule: GivenRule) -> Counterexample:
    """Take the first simpler instance that shows the same fault, and start again, until there is none."""
    while True:
        for instance in simpler(found.instance):
            again = _fault_in(instance, call(instance), rule)
            if again and again.fault == found.fault and again.causes <= found.causes and _has_a_plan(again, rule):
                found = again
                break
        else:
            return found
