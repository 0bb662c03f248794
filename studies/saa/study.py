"""Sample average approximation (Kleywegt, Shapiro and Homem-de-Mello 2002) for the stochastic VRPRDL.

The optimum of a sample is, in expectation, no more than the true optimum. So the mean over independent samples of a
proven bound on that optimum is a statistical lower bound. A plan's cost on fresh days is an upper one.
"""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import astuple, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...algorithms.result import Result, unless_interrupted
from ...algorithms.solve import solve
from ...instances.arguments import require_callbacks, require_executor
from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.fields import Amount, Count, Floats
from ...instances.limits import SCENARIO_ENTRIES, SCENARIOS
from ...instances.plan import Plan
from ...instances.record import Document
from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ...models.vrprdl.evaluate import evaluate as evaluate_first_stage
from ..cluster import stoppable
from ..estimates import Estimate, estimate
from .replications import Replicator
from .result import Baseline, Ending, Replication, SaaResult
from .sampling import at_mean_times, daily_costs

_SETTLED = 0.01  # the running mean has settled once its recent values vary by less than this share of it
_FURTHER = 5  # replications between two tests of that


class _Settings(Document):
    sample_size: Annotated[Count, Field(ge=1, le=SCENARIOS)]
    replications: Annotated[Count, Field(ge=2, le=100_000)]
    max_replications: Annotated[Count, Field(ge=2)]
    evaluation_size: Annotated[Count, Field(ge=2, le=1_000_000)]
    target_gap: Annotated[Amount, Field(ge=1e-6, lt=1)]
    confidence: Annotated[Amount, Field(gt=0, lt=1)]
    seed: Count


def saa(
    instance: Instance,
    *,
    grow: bool = True,
    sample_size: int | None = None,
    replications: int = 15,
    max_replications: int = 300,
    evaluation_size: int = 10_000,
    target_gap: float = 0.05,
    confidence: float = 0.95,
    same_fleet: bool = True,
    seed: int = 0,
    method: str = "auto",
    time_limit: float | None = None,
    executor: Executor | None = None,
    on_replication: Callable[[Replication], None] | None = None,
) -> SaaResult:
    """Find a plan for the instance's distribution, and bound how far from optimal it is.

    With `grow`, the sample starts at `sample_size` (default 1) and grows until the estimated gap is within
    `target_gap`, as in Algorithm 1 of Sampaio et al. Without it, `replications` samples of `sample_size` (default 30)
    are solved. `same_fleet` allows only as many vehicles as the mean-time plan uses. `time_limit` is for each solve;
    if none meets it, the same seed gives the same result on any `executor`. Ctrl-C reports on the work done so far.

    Examples:
        >>> instance = rp.generate("stochastic-vrprdl", customers=5, seed=2)
        >>> found = rp.saa(instance, grow=False, sample_size=5, replications=3, evaluation_size=200)
        >>> found.ended, round(found.lower_bound.mean), round(found.cost.mean)
        ('replications done', 447, 449)
    """
    if not isinstance(instance, StochasticVRPRDL):
        raise InputError(
            "saa needs a stochastic-vrprdl instance; --problem stochastic-vrprdl makes one of a vrprdl file"
        )
    require_executor(executor)
    require_callbacks(on_replication=on_replication)
    settings = _Settings(
        sample_size=(1 if grow else 30) if sample_size is None else sample_size,
        replications=replications,
        max_replications=max_replications,
        evaluation_size=evaluation_size,
        target_gap=target_gap,
        confidence=confidence,
        seed=seed,
    )
    if settings.sample_size > _largest_sample(instance):
        raise InputError(f"sample_size: at most {_largest_sample(instance):,} scenarios of this network fit in memory")
    started = time.perf_counter()
    baseline = _mean_time_plan(instance, time_limit)
    if baseline and same_fleet:
        instance = instance.replace(vehicles=baseline.vehicles)
    with stoppable(executor) as used:
        replicator = Replicator(instance, settings.seed, method, time_limit, used, on_replication)
        study = _Study(replicator, settings, baseline)
        ending = study.run(grow)
    return replace(study.conclude(ending), seconds=time.perf_counter() - started)


def _largest_sample(instance: Instance) -> int:
    return min(SCENARIOS, SCENARIO_ENTRIES // instance.network.size**2)


def _mean_time_plan(instance: StochasticVRPRDL, time_limit: float | None) -> Result | None:
    """None if no plan keeps the windows under mean times, or the one found is no plan of the instance itself."""
    result = unless_interrupted(solve(at_mean_times(instance), time_limit=time_limit))
    usable = result.routes is not None and evaluate_first_stage(instance, Plan(routes=result.routes)).feasible
    return result if usable else None


class _Study:
    def __init__(self, replicator: Replicator, settings: _Settings, baseline: Result | None) -> None:
        self.replicator, self.settings, self.baseline = replicator, settings, baseline
        self.instance, self.done = replicator.instance, replicator.done
        # The mean cost of each plan found, on the sample that is used to choose among them.
        self.costs: dict[tuple[tuple[int, ...], ...], float] = {}
        self.counted = 0  # the replications from here on make the lower bound

    def run(self, grow: bool) -> Ending:
        size, ending = self.settings.sample_size, None
        try:
            if grow:
                size, ending = self._grow(size)
            # Stopping when the gap looks small favours high values, so the reported bound has samples of its own.
            self._replicate(self.settings.replications, size, afresh=True)
        except KeyboardInterrupt:
            return "interrupt"
        return ending or "replications done"

    def _grow(self, size: int) -> tuple[int, Ending]:
        settings = self.settings
        while True:
            self._replicate(min(settings.replications, self._left), size, afresh=True)
            while self._left and not self._settled() and not self.replicator.infeasible:
                self._replicate(min(_FURTHER, self._left), size, afresh=False)
            if (best := self._best_plan()) is None:
                return size, "no plan"
            cost = self.costs[best.routes]
            gap = (cost - float(self._bounds().mean())) / cost if cost else 0.0
            if gap <= settings.target_gap and self._settled():
                return size, "gap reached"
            if not self._left:
                return size, "replication limit"
            size = min(size + 5 * math.ceil(gap / 0.05), _largest_sample(self.instance))

    @property
    def _left(self) -> int:
        return self.settings.max_replications - len(self.done)

    def _replicate(self, count: int, size: int, afresh: bool) -> None:
        if not self.replicator.infeasible:
            start = self._best_plan() if afresh else self._best_so_far()
            self.counted = len(self.done) if afresh else self.counted
            self.replicator.run(count, size, start)

    def _bounds(self) -> Floats:
        return np.array([replication.bound for replication in self.done[self.counted :]])

    def _settled(self) -> bool:
        bounds, window = self._bounds(), self.settings.replications
        means = np.cumsum(bounds) / np.arange(1, len(bounds) + 1)
        return len(bounds) >= window and bool(np.std(means[-window:], ddof=1) <= _SETTLED * means[-1])

    def _days(self, plans: list[Plan], stream: int) -> list[Floats]:
        rng = np.random.default_rng(np.random.SeedSequence(self.settings.seed, spawn_key=(stream,)))
        return daily_costs(self.instance, plans, self.settings.evaluation_size, rng)

    def _best_plan(self) -> Plan | None:
        """Value the plans that are new, always on the same days, and return the best of all."""
        found: list[Any] = [each.routes for each in (self.baseline, *self.done) if each and each.routes is not None]
        keys = dict.fromkeys(tuple(sorted(map(tuple, routes))) for routes in found)
        plans = [Plan(routes=key) for key in keys if key not in self.costs]
        batch = max(1, 20_000_000 // self.settings.evaluation_size)
        for some in (plans[first : first + batch] for first in range(0, len(plans), batch)):
            self.costs |= {
                plan.routes: float(days.mean()) for plan, days in zip(some, self._days(some, 1), strict=True)
            }
        return self._best_so_far()

    def _best_so_far(self) -> Plan | None:
        ranked = [(len(routes) * self.instance.vehicles_first, cost, routes) for routes, cost in self.costs.items()]
        return Plan(routes=min(ranked)[2]) if ranked else None

    def conclude(self, ending: Ending) -> SaaResult:
        instance, confidence, best = self.instance, self.settings.confidence, self._best_plan()
        result = SaaResult(instance.name, instance.recourse, ending, confidence, instance.vehicles, self.done, 0.0)
        if best is None:
            reason = self.replicator.reason or "no replication found a plan before it was stopped"
            return replace(result, ended=ending if ending == "interrupt" else "no plan", reason=reason)
        if instance.vehicles_first:  # the samples' bounds say nothing of plans with more vehicles, which may cost less
            result = replace(result, fleet=len(best.routes))
        # The sample that chose the plan is biased in its favour, so a fresh one estimates its cost.
        plans = [best, *([Plan(routes=self.baseline.routes)] if self.baseline else [])]
        days = self._days(plans, 2)
        cost, bounds = estimate(days[0], confidence), self._bounds()
        result = replace(result, routes=[list(route) for route in best.routes], cost=cost)
        if len(bounds) >= 2:
            lower = estimate(bounds, confidence)
            gap = Estimate(cost.mean - lower.mean, cost.low - lower.high, cost.high - lower.low)
            result = replace(result, lower_bound=lower, bound_replications=len(bounds), gap=_share(gap, cost.mean))
        if self.baseline:
            found, usual = self.baseline, estimate(days[1], confidence)
            baseline = Baseline(found.status, found.routes or [], found.objective or 0.0, usual)
            saving = _share(estimate(days[1] - days[0], confidence), usual.mean)
            result = replace(result, baseline=baseline, value_of_stochastic_solution=saving)
        return result


def _share(amount: Estimate, whole: float) -> Estimate:
    return Estimate(*(value / whole if whole else 0.0 for value in astuple(amount)))
