"""The state that every method shares: the best checked plan, the proven bound, and the limits.

Engines always minimise. `upper`, `cutoff` and `raise_bound` speak of the *cost* that is being minimised: the
objective, its negative for a problem that maximises, or the number of vehicles while `counting_vehicles`.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...instances.plan import Plan
from ...models.report import Report
from .limits import Limits, Stopped
from .tolerances import PROOF_TOLERANCE, PRUNING_TOLERANCE

Trace = Callable[[str, dict[str, Any]], None]


def common_step(costs: ArrayLike) -> float:
    """The largest of 1, 0.1, 0.01 and 0.001 that divides all the finite costs, or else 0."""
    values = np.asarray(costs, dtype=np.float64)
    values = values[np.isfinite(values)]
    for scale in (1, 10, 100, 1000):
        if np.all(np.abs(values * scale - np.round(values * scale)) <= 1e-10):
            return 1 / scale
    return 0.0


@dataclass
class Search:
    """One stage of a solve. A method offers plans, raises the bound, and passes checkpoints often."""

    evaluate: Callable[[Plan], Report]
    limits: Limits = field(default_factory=Limits)
    sign: int = 1  # −1 for a problem that maximises
    seed: int = 0
    brief: bool = False  # a warm start before an exact method, which must not dominate an easy solve
    counting_vehicles: bool = False  # minimise vehicles; the objective only breaks ties between plans
    fleet_limit: int | None = None  # a limit on vehicles beyond the instance's own
    fleet_floor: int = 0  # proven: every plan uses at least this many vehicles
    step: float = 0.0  # every plan's objective is a multiple of this, where a method has said so
    trace: Trace | None = None
    statistics: Counter[str] = field(default_factory=Counter)
    best: tuple[Plan, Report] | None = None
    bound: float = -math.inf
    reason: str | None = None  # why there is no plan, or why there is no proof
    stopped: str | None = None
    halt: NDArray[np.int8] = field(default_factory=lambda: np.zeros(1, np.int8))  # polled by compiled loops

    @property
    def plan(self) -> Plan | None:
        return self.best[0] if self.best else None

    @property
    def upper(self) -> float:
        """The cost of the best plan."""
        return self.cost_of(self.best[1]) if self.best else math.inf

    @property
    def cutoff(self) -> float:
        """Only a plan that costs less than this is worth finding."""
        if self.best is None:
            return math.inf
        tolerance = PRUNING_TOLERANCE * max(1.0, abs(self.upper))
        return self.upper - max(tolerance, 0.999 * self._step - tolerance)

    @property
    def closed(self) -> bool:
        """Whether the best plan is proven optimal or, without one, the instance infeasible."""
        return self.bound >= self.upper

    @property
    def _step(self) -> float:
        return 1.0 if self.counting_vehicles else self.step

    def fleet(self, vehicles: int) -> int:
        """How many of these vehicles a plan may use."""
        return vehicles if self.fleet_limit is None else min(vehicles, self.fleet_limit)

    def cost_of(self, report: Report) -> float:
        if report.objective is None or (self.fleet_limit is not None and report.vehicles > self.fleet_limit):
            return math.inf
        return report.vehicles if self.counting_vehicles else self.sign * report.objective

    def offer(self, plan: Plan) -> float:
        """Check a plan, and keep it if it is the best so far. Returns its checked cost: infinity if rejected."""
        report = self.evaluate(plan)
        cost = self.cost_of(report)
        if cost == math.inf:
            return cost
        if cost + PROOF_TOLERANCE * max(1.0, abs(cost)) < self.bound:
            raise RuntimeError(f"internal error: a plan of cost {cost} beats the bound {self.bound}; please report it")
        if self.best is None or self._rank(report) < self._rank(self.best[1]):
            self.best = plan, report
            self.bound = min(self.bound, cost)
            self.raise_bound(self.bound)
            self.note("plan", cost=cost, routes=plan.routes)
        return cost

    def _rank(self, report: Report) -> tuple[float, float]:
        return self.cost_of(report), self.sign * (report.objective or 0.0)

    def raise_bound(self, bound: float) -> None:
        """Record a proof that no plan below the cutoff costs less than `bound`. Infinity ends the search."""
        if math.isnan(bound):
            raise RuntimeError("internal error: a bound is not a number; please report it")
        if bound >= self.cutoff:
            bound = self.upper
        elif self._step and math.isfinite(bound):
            noise = 0.001 * self._step + PRUNING_TOLERANCE * max(1.0, abs(bound))
            bound = min(self.upper, math.ceil((bound - noise) / self._step) * self._step)
        self.bound = max(self.bound, bound)

    def stop(self, cause: str) -> None:
        self.stopped = self.stopped or cause
        self.halt[0] = 1

    def checkpoint(self, work: float = 0.0) -> None:
        """Count work, in units of about a microsecond, and unwind if a limit is met.

        Call this after every kernel that polls `halt`, before trusting what the kernel returned.
        """
        self.limits.work += work
        if self.limits.work > self.limits.work_limit:
            self.stop("work limit")
        if self.limits.seconds > self.limits.time_limit:
            self.stop("time limit")
        if self.halt[0]:
            raise Stopped

    def note(self, event: str, **details: Any) -> None:
        """Tell the trace, if there is one, about a step of the algorithm."""
        if self.trace:
            self.trace(event, details)

    def side_search(self, evaluate: Callable[[Plan], Report]) -> "Search":
        """A search of a related instance under the same limits, with a plan and a bound of its own."""
        return Search(evaluate, self.limits, self.sign, self.seed, statistics=self.statistics, halt=self.halt)
