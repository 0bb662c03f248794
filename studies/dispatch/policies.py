"""The policies of the thesis: plan for the open requests alone or for sampled futures too, with or without delay."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

from ...instances.arguments import positive, whole
from ...instances.generators.same_day import sample_requests
from ...models.same_day.process import Decision, State
from ...models.same_day.trips import maximum_delay
from .consensus import consensus, first_trip, is_decided
from .subproblem import solve_subproblem, subproblem

WORK_LIMIT = 30_000.0
MOST_SCENARIOS = 100_000
SHORTEST_DELAY = 1e-3  # anything less is rounding


@dataclass(frozen=True)
class Myopic:
    """Serve as many open requests as possible, as if no more were to come.

    With `delay`, a vehicle stays at the depot for its trip's maximum delay time, and the plan is then made anew.
    """

    delay: bool = False
    work_limit: float = WORK_LIMIT

    def __post_init__(self) -> None:
        positive("work_limit", self.work_limit)

    def decide(self, state: State) -> Decision:
        solution = solve_subproblem(subproblem(state, (), self.work_limit))
        return _send_out(state, solution.routes, self.delay, math.inf, solution.statistics)


@dataclass(frozen=True)
class ScenarioPlanning:
    """Algorithm 3.1: plan for several samples of the next `lookahead` minutes, and follow the consensus of the plans.

    A vehicle that is told to wait is considered again after `pause`. The scenarios are solved on `executor`, if given.
    """

    delay: bool = False
    work_limit: float = WORK_LIMIT
    scenarios: int = 10
    lookahead: float = 30.0
    pause: float = 1.0
    executor: Executor | None = None

    def __post_init__(self) -> None:
        for name in ("work_limit", "lookahead", "pause"):
            positive(name, getattr(self, name))
        whole("scenarios", self.scenarios, 1, MOST_SCENARIOS)

    def decide(self, state: State) -> Decision:
        until = state.time + self.lookahead
        futures = [sample_requests(state.setting.arrivals, state.rng, state.time, until) for _ in range(self.scenarios)]
        # After the cut-off all scenarios are the same, and one stands for them.
        futures = futures if any(futures) else [()]
        problems = (subproblem(state, future, self.work_limit) for future in futures)
        plans, statistics = [], Counter[str]()
        for solution in (self.executor.map if self.executor else map)(solve_subproblem, problems):
            plans.append(solution.routes)
            statistics.update(solution.statistics)
            if is_decided(plans, state.idle, state.requests, len(futures) - len(plans)):
                break
        routes = consensus(plans, state.idle, state.requests, state.rng)
        return _send_out(state, routes, self.delay, self.pause, statistics)


def _send_out(
    state: State, routes: Sequence[Sequence[int]], delay: bool, pause: float, statistics: Mapping[str, int]
) -> Decision:
    trips, wait = {}, math.inf
    for vehicle in state.idle:
        trip = first_trip(routes[vehicle], state.requests)
        spare = maximum_delay(state.setting, [state.requests[number] for number in trip], state.time) if delay else 0.0
        if not trip:
            wait = min(wait, pause)
        elif spare > SHORTEST_DELAY:
            wait = min(wait, spare)
        else:
            trips[vehicle] = trip
    return Decision(trips, wait, statistics)
