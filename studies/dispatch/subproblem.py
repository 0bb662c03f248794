"""From a state and some sampled requests to an MTTOPTW, and from its solution back to routes."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ...algorithms.result import unless_interrupted
from ...algorithms.solve import solve
from ...instances.generators.mttoptw import generate
from ...instances.mttoptw import MTTOPTW
from ...instances.same_day import Request
from ...models.same_day.process import State

SAMPLED = -1  # stands in a route for any sampled request


class Subproblem(NamedTuple):
    instance: MTTOPTW
    numbers: tuple[int, ...]  # by customer number: the request's number in the day, after 0 for the depot
    work_limit: float


class Solution(NamedTuple):
    routes: list[list[int]]
    statistics: dict[str, int]


def subproblem(state: State, sampled: Sequence[Request], work_limit: float) -> Subproblem:
    setting = state.setting
    instance = MTTOPTW(
        network=setting.network,
        horizon=setting.latest_return,
        vehicles=setting.vehicles,
        available=state.available,
        max_trips=len(sampled) + 1,  # the thesis's H
        customers=[*state.requests.values(), *map(setting.as_customer, sampled)],
    )
    return Subproblem(instance, (0, *state.requests, *[SAMPLED] * len(sampled)), work_limit)


def solve_subproblem(problem: Subproblem) -> Solution:
    """The limit is on work and not on time, so that the plan does not depend on the speed of the machine."""
    result = unless_interrupted(
        solve(problem.instance, options={"shortest_duration": True}, work_limit=problem.work_limit)
    )
    routes = [[problem.numbers[stop] for stop in route] for route in result.routes or ()]
    routes += [[] for _ in range(problem.instance.vehicles - len(routes))]
    proofs = {"proven": result.status == "optimal", "duration proven": result.statistics.get("duration proven", 0)}
    return Solution(routes, {"subproblems": 1} | {name: int(value) for name, value in proofs.items()})


@cache
def warm_up() -> None:
    """Load the kernels, so that whichever policy happens to decide first is not charged for that."""
    solve_subproblem(Subproblem(generate(20), tuple(range(21)), work_limit=100_000))
