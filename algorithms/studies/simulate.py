"""Plays a plan on random days, and estimates the mean of each quantity that the problem's simulator reports."""

import math
from collections import defaultdict
from dataclasses import asdict, dataclass
from numbers import Integral, Real
from typing import Any, cast

import numpy as np
from scipy.special import betaincinv, stdtrit

from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.fields import Floats
from ...instances.plan import as_plan
from ...models.catalog import evaluate, model_module

MOST_DAYS = 10_000_000
_DAYS_AT_ONCE = 10_000  # bounds a simulator's memory
_UNPLAYABLE = ("unknown", "repeated")


@dataclass(frozen=True)
class Estimate:
    """A mean over the days, with its confidence interval."""

    mean: float
    low: float
    high: float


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
    simulator = model_module(instance, "simulate")
    if simulator is None or instance.problem == "same-day":
        raise InputError(f"{instance.problem} has no random days on which to play a plan{_advice(instance.problem)}")
    _require_sound(days, seed, confidence)
    plan = as_plan(plan)
    report = evaluate(instance, plan)
    for violation in report.violations:
        if violation.kind in _UNPLAYABLE:
            raise InputError(f"the plan cannot be played: {violation}")
    rng, parts = np.random.default_rng(seed), defaultdict(list)
    for done in range(0, days, _DAYS_AT_ONCE):
        for name, values in simulator.simulate(instance, plan, min(_DAYS_AT_ONCE, days - done), rng).items():
            parts[name].append(values)
    estimates = {name: estimate(np.concatenate(values), confidence) for name, values in parts.items()}
    return Simulation(int(days), int(seed), float(confidence), report.feasible, report.objective, estimates)


def estimate(values: Floats, confidence: float) -> Estimate:
    """Student's interval or, for values that are all 0 or 1, Clopper and Pearson's, which holds near 0 and 1 too."""
    count, mean, tail = len(values), float(np.mean(values)), (1 - confidence) / 2
    if np.isin(values, (0, 1)).all():
        ones = int(np.sum(values))
        low = betaincinv(ones, count - ones + 1, tail) if ones else 0.0
        high = betaincinv(ones + 1, count - ones, 1 - tail) if ones < count else 1.0
        return Estimate(mean, float(low), float(high))
    margin = float(stdtrit(count - 1, 1 - tail) * np.std(values, ddof=1)) / math.sqrt(count)
    return Estimate(mean, mean - margin, mean + margin)


def _advice(problem: str) -> str:
    uncertain = {"vrptw": "robust-vrptw or chance-vrptw", "vrprdl": "stochastic-vrprdl"}
    if problem in uncertain:
        return f"; add uncertainty with --problem {uncertain[problem]}"
    return "; use `routeproof dispatch`" if problem == "same-day" else ""


def _require_sound(days: object, seed: object, confidence: object) -> None:
    if not isinstance(days, Integral) or not 2 <= int(days) <= MOST_DAYS:
        raise InputError(f"days: must be a whole number from 2 to {MOST_DAYS:,}, not {days!r}")
    if not isinstance(seed, Integral) or int(seed) < 0:
        raise InputError(f"seed: must be a whole number, 0 or more, not {seed!r}")
    if not isinstance(confidence, Real) or not 0 < cast(float, confidence) < 1:
        raise InputError(f"confidence: must be between 0 and 1, such as 0.95, not {confidence!r}")
