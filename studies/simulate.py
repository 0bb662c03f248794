"""Plays a plan on random or observed days, and estimates the mean of each quantity."""

from collections import defaultdict
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..instances.arguments import level, whole
from ..instances.base import Instance
from ..instances.display import Displayed
from ..instances.errors import InputError
from ..instances.fields import Floats
from ..instances.tours import plan_for
from ..models.catalog import evaluate, simulator_of
from .estimates import Estimate, estimate

if TYPE_CHECKING:
    from ..instances.logs.logs import Logs

MOST_DAYS = 10_000_000
_DAYS_AT_ONCE = 10_000  # bounds a simulator's memory
_UNPLAYABLE = ("unknown", "repeated")


@dataclass(frozen=True, repr=False)
class Simulation(Displayed):
    """What a plan achieved on random or observed days.

    Attributes:
        estimates: The mean of each quantity, by name, with its confidence interval.
        days: The number of days.
        feasible: What `check` says of the plan. One that breaks a limit can still be played.
        objective: Its objective by `check`.
        observed: In a replay of logs, each quantity on each day.
    """

    days: int
    seed: int
    confidence: float
    feasible: bool
    objective: float | None
    estimates: dict[str, Estimate]
    observed: dict[str, dict[str, float]] | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {"version": 1} | {name: value for name, value in asdict(self).items() if value or name != "observed"}


def simulate(
    instance: Instance,
    plan: Any,
    *,
    days: int = 10_000,
    seed: int = 0,
    confidence: float = 0.95,
    logs: "Logs | None" = None,
) -> Simulation:
    """What a plan achieves on random days or, given `logs`, on their days: the last `days` of them, at most.

    The same seed gives the same random days.

    Examples:
        >>> instance = rp.generate("robust-vrptw", customers=8, seed=1)
        >>> unprotected = rp.solve(instance.replace(time_uncertainty=None, demand_uncertainty=None))
        >>> safe = rp.simulate(instance, unprotected, days=1000).estimates["V0"]  # days on which nothing fails
        >>> round(safe.low, 2), round(safe.mean, 2), round(safe.high, 2)
        (0.29, 0.32, 0.35)
    """
    simulator = simulator_of(instance)
    if simulator is None and logs is None:
        raise InputError(f"{instance.problem} has no random days on which to play a plan{_advice(instance.problem)}")
    days, seed = whole("days", days, 2 if logs is None else 1, MOST_DAYS), whole("seed", seed)
    confidence = level("confidence", confidence, 0.95)
    plan = plan_for(instance, plan)
    report = evaluate(instance, plan)
    for violation in report.violations:
        if violation.kind in _UNPLAYABLE:
            raise InputError(f"the plan cannot be played: {violation}")
    observed, parts = None, defaultdict[str, list[Floats]](list)
    if logs is not None:
        from .replay import replay  # only here, as it imports several problems

        names, found = replay(instance, plan, logs, days)
        parts.update({name: [values] for name, values in found.items()})
        observed = {day: {name: float(found[name][at]) for name in found} for at, day in enumerate(names)}
        days = len(names)
    elif simulator is not None:
        rng = np.random.default_rng(seed)
        for done in range(0, days, _DAYS_AT_ONCE):
            for name, values in simulator.simulate(instance, plan, min(_DAYS_AT_ONCE, days - done), rng).items():
                parts[name].append(values)
    estimates = {name: estimate(np.concatenate(values), confidence) for name, values in parts.items()}
    return Simulation(days, seed, confidence, report.feasible, report.objective, estimates, observed)


def _advice(problem: str) -> str:
    uncertain = {"vrptw": "robust-vrptw or chance-vrptw", "vrprdl": "stochastic-vrprdl"}
    if problem in uncertain:
        return f"; add uncertainty with --problem {uncertain[problem]}, or replay logs with --observed-times"
    return "; use `routeproof dispatch`" if problem == "same-day" else ""
