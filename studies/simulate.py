"""Plays a plan on random days, and estimates the mean of each quantity that the problem's simulator reports."""

from collections import defaultdict
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..instances.arguments import level, whole
from ..instances.base import Instance
from ..instances.errors import InputError
from ..instances.tours import plan_for
from ..models.catalog import evaluate, simulator_of
from .estimates import Estimate, estimate

MOST_DAYS = 10_000_000
_DAYS_AT_ONCE = 10_000  # bounds a simulator's memory
_UNPLAYABLE = ("unknown", "repeated")


@dataclass(frozen=True)
class Simulation:
    """`feasible` and `objective` are what `check` says of the plan; a plan that breaks a limit can still be played."""

    days: int
    seed: int
    confidence: float
    feasible: bool
    objective: float | None
    estimates: dict[str, Estimate]

    def to_dict(self) -> dict[str, Any]:
        return {"version": 1} | asdict(self)


def simulate(
    instance: Instance, plan: Any, *, days: int = 10_000, seed: int = 0, confidence: float = 0.95
) -> Simulation:
    """What a plan achieves on random days. The same seed gives the same days."""
    simulator = simulator_of(instance)
    if simulator is None:
        raise InputError(f"{instance.problem} has no random days on which to play a plan{_advice(instance.problem)}")
    days, seed = whole("days", days, 2, MOST_DAYS), whole("seed", seed)
    confidence = level("confidence", confidence, 0.95)
    plan = plan_for(instance, plan)
    report = evaluate(instance, plan)
    for violation in report.violations:
        if violation.kind in _UNPLAYABLE:
            raise InputError(f"the plan cannot be played: {violation}")
    rng, parts = np.random.default_rng(seed), defaultdict(list)
    for done in range(0, days, _DAYS_AT_ONCE):
        for name, values in simulator.simulate(instance, plan, min(_DAYS_AT_ONCE, days - done), rng).items():
            parts[name].append(values)
    estimates = {name: estimate(np.concatenate(values), confidence) for name, values in parts.items()}
    return Simulation(days, seed, confidence, report.feasible, report.objective, estimates)


def _advice(problem: str) -> str:
    uncertain = {"vrptw": "robust-vrptw or chance-vrptw", "vrprdl": "stochastic-vrprdl"}
    if problem in uncertain:
        return f"; add uncertainty with --problem {uncertain[problem]}"
    return "; use `routeproof dispatch`" if problem == "same-day" else ""
