"""What a solve hands back, at the end and along the way."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from ..instances.display import Displayed

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return abs(objective - bound) / max(1.0, abs(objective))


@dataclass(frozen=True)
class Progress:
    """A snapshot of a running solve.

    Beside the `seconds` and the `nodes` so far, it has the `objective`, `bound`, `gap`, `vehicles` and `vehicles_bound`
    of a `Result`. Its `stage` is `compiling`, `warm start`, `vehicles` or `search`.
    """

    seconds: float
    stage: str
    objective: float | None
    bound: float | None
    gap: float | None
    vehicles: int | None
    vehicles_bound: int | None
    nodes: int


@dataclass(frozen=True, repr=False)
class Result(Displayed):
    """The outcome of a solve. Its plan, if any, has passed the independent evaluator.

    Attributes:
        status: Whether the plan is proven `optimal` or just `feasible`, the instance is `infeasible`, or all is
            `unknown`.
        objective: The value of the best plan.
        bound: A value that no plan can beat.
        gap: The difference of the two, relative to the larger of 1 and the objective.
        routes: The best plan, as a list of stops for each vehicle.
        types: The vehicle type of each route, where the instance has types.
        waits: In `ss-vrptw-cr`, the time spent at each stop.
        vehicles: The number of vehicles that the plan uses.
        vehicles_bound: Under `vehicles-then-distance`, the fewest that any plan can use.
        method: The method that gave the result.
        seconds: The time of the solve.
        stopped: What ended an unfinished search: `time limit`, `work limit`, `memory limit` or `interrupt`.
        reason: Why there is no plan or no proof, where that is known.
        statistics: What the search counted, such as its nodes and cuts.
        history: The seconds, objective and bound at each improvement.
        rule: The name of the user's rule that applied, if any.
        rule_not_compiled: Why that rule ran as Python.
        certificate: If one was asked for, its `file` and `sha256`, the `status` that it claims, whether it has been
            `verified` in full, and its `shortfall`: None, or why it is missing or proves less than this result.
    """

    name: str
    problem: str
    method: str
    status: Status
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    vehicles: int | None = None
    vehicles_bound: int | None = None
    seconds: float = 0.0
    routes: list[list[int]] | None = None
    waits: list[list[float]] | None = None
    reason: str | None = None
    stopped: str | None = None
    statistics: dict[str, float] = field(default_factory=dict, repr=False)
    history: list[tuple[float, float | None, float | None]] = field(default_factory=list, repr=False)
    rule: str | None = None
    rule_not_compiled: str | None = None
    types: list[int] | None = None
    certificate: dict[str, Any] | None = None

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values. It is also a plan."""
        fields = {"version": 1} | asdict(self)
        del fields["history"]
        for name in "waits", "types":
            if fields[name] is None:
                del fields[name]
        if self.rule is None:
            del fields["rule"], fields["rule_not_compiled"]
        if self.certificate is None:
            del fields["certificate"]
        return fields


def unless_interrupted(result: Result) -> Result:
    """`solve` turns Ctrl-C into a result. In a study of many solves it must end the whole study."""
    if result.stopped == "interrupt":
        raise KeyboardInterrupt
    return result
