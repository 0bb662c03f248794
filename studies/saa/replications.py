"""Solves the sample problems of a study. Each has a seed of its own, so the order of finishing changes nothing."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ...algorithms.result import Result, unless_interrupted
from ...algorithms.solve import solve
from ...instances.plan import Plan
from ...instances.stochastic_vrprdl import StochasticVRPRDL
from .result import Replication
from .sampling import sampled


@dataclass
class Replicator:
    instance: StochasticVRPRDL
    seed: int
    method: str
    time_limit: float | None
    executor: Executor | None
    on_replication: Callable[[Replication], None] | None
    done: list[Replication] = field(default_factory=list)
    reason: str | None = None

    def run(self, count: int, sample_size: int, start: Plan | None) -> None:
        """Add `count` replications to `done`. Ctrl-C in any of them comes out as KeyboardInterrupt."""
        numbers = range(len(self.done), len(self.done) + count)
        seeds = [
            int(np.random.SeedSequence(self.seed, spawn_key=(0, number)).generate_state(1)[0]) for number in numbers
        ]
        task = partial(_solve_sample, self.instance, sample_size, self.method, self.time_limit, start)
        for result in map(unless_interrupted, (self.executor.map if self.executor else map)(task, seeds)):
            # A plan's cost may lie above the sample's optimum, so only the bound counts. No cost is negative.
            bound = max(0.0, result.bound or 0.0)
            self.done.append(
                Replication(sample_size, result.status, result.objective, bound, result.routes, result.seconds)
            )
            self.reason = result.reason
            if self.on_replication:
                self.on_replication(self.done[-1])
            if result.status == "infeasible":  # feasibility does not depend on the sample
                return

    @property
    def infeasible(self) -> bool:
        return bool(self.done) and self.done[-1].status == "infeasible"


def _solve_sample(
    instance: StochasticVRPRDL, size: int, method: str, time_limit: float | None, start: Plan | None, seed: int
) -> Result:
    return solve(sampled(instance, size, seed), method, time_limit, start=start)
