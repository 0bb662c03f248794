"""The state that every method shares: the best checked solution, the proven bound, and the limits.

Engines always minimise. `upper`, `cutoff` and `raise_bound` speak of the *cost* that is being minimised: the
objective, or its negative for a problem that maximises.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .limits import Limits, Stopped
from .tolerances import PROOF_TOLERANCE, PRUNING_TOLERANCE

Solution = TypeVar("Solution")
Trace = Callable[[str, dict[str, Any]], None]


class Evaluation(Protocol):
    @property
    def objective(self) -> float | None:
        """None for a solution that is not feasible."""


class Value(NamedTuple):
    """An evaluation that has nothing more to say."""

    objective: float | None


def common_step(costs: ArrayLike) -> float:
    """The largest of 1, 0.1, 0.01 and 0.001 that divides all the finite costs, or else 0."""
    values = np.asarray(costs, dtype=np.float64)
    values = values[np.isfinite(values)]
    for scale in (1, 10, 100, 1000):
        if np.all(np.abs(values * scale - np.round(values * scale)) <= 1e-10):
            return 1 / scale
    return 0.0


def require_no_better(cost: float, bound: float) -> None:
    if cost + PROOF_TOLERANCE * max(1.0, abs(cost)) < bound:
        raise RuntimeError(f"internal error: a cost of {cost} beats the bound {bound}; please report it")


@dataclass
class Search(Generic[Solution]):
    """One stage of a solve. A method offers solutions, raises the bound, and passes checkpoints often."""

    evaluate: Callable[[Solution], Evaluation]
    limits: Limits = field(default_factory=Limits)
    sign: int = 1  # −1 for a problem that maximises
    seed: int = 0
    step: float = 0.0  # every solution's objective is a multiple of this, where a method has said so
    trace: Trace | None = None
    statistics: Counter[str] = field(default_factory=Counter)
    best: tuple[Solution, Evaluation] | None = None
    bound: float = -math.inf
    reason: str | None = None  # why there is no solution, or why there is no proof
    stopped: str | None = None
    alarm: tuple[float, Callable[[], None]] | None = None  # the first checkpoint past this work calls this, once
    halt: NDArray[np.int8] = field(default_factory=lambda: np.zeros(1, np.int8))  # polled by compiled loops

    @property
    def upper(self) -> float:
        """The cost of the best solution."""
        return self.cost_of(self.best[1]) if self.best else math.inf

    @property
    def cutoff(self) -> float:
        """Only a solution that costs less than this is worth finding."""
        if self.best is None:
            return math.inf
        tolerance = PRUNING_TOLERANCE * max(1.0, abs(self.upper))
        return self.upper - max(tolerance, 0.999 * self._step - tolerance)

    @property
    def closed(self) -> bool:
        """Whether the best solution is proven optimal or, without one, the instance infeasible."""
        return self.bound >= self.upper

    @property
    def _step(self) -> float:
        return self.step

    @property
    def first_stage_only(self) -> bool:
        """Whether this stage's cost leaves out the recourse of a two-stage model."""
        return False

    def goal(self, model: Any, cost: Any) -> Any:
        """The expression of a Pyomo model that this stage minimises, given the model's own cost."""
        return cost

    def side_rows(self, model: Any) -> list[tuple[float, Any, float]]:
        """What earlier stages have settled, as a lower limit, an expression of the model and an upper limit."""
        return []

    def cost_of(self, evaluation: Any) -> float:
        return math.inf if evaluation.objective is None else float(self.sign * evaluation.objective)

    def offer(self, solution: Solution) -> float:
        """Check a solution, and keep it if it is the best so far. Returns its checked cost: infinity if rejected."""
        evaluation = self.evaluate(solution)
        cost = self.cost_of(evaluation)
        if cost == math.inf:
            return cost
        require_no_better(cost, self.bound)
        if self.best is None or self._rank(evaluation) < self._rank(self.best[1]):
            self.best = solution, evaluation
            self.bound = min(self.bound, cost)
            self.raise_bound(self.bound)
            self._announce(solution, cost)
        return cost

    def _rank(self, evaluation: Evaluation) -> tuple[float, float]:
        return self.cost_of(evaluation), self.sign * (evaluation.objective or 0.0)

    def _announce(self, solution: Solution, cost: float) -> None:
        self.note("solution", cost=cost)

    def raise_bound(self, bound: float) -> None:
        """Record a proof that no solution below the cutoff costs less than `bound`. Infinity ends the search."""
        if math.isnan(bound):
            raise RuntimeError("internal error: a bound is not a number; please report it")
        if bound >= self.cutoff:
            bound = self.upper
        elif self._step and math.isfinite(bound):
            noise = 0.001 * self._step + PRUNING_TOLERANCE * max(1.0, abs(bound))
            bound = min(self.upper, math.ceil((bound - noise) / self._step) * self._step)
        if bound > self.bound:
            self.bound = bound
            self.note("bound", bound=float(bound))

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
        if self.alarm and self.limits.work > self.alarm[0]:
            ring, self.alarm = self.alarm[1], None
            ring()

    def note(self, event: str, **details: Any) -> None:
        """Tell the trace, if there is one, about a step of the algorithm."""
        if self.trace:
            self.trace(event, details)
