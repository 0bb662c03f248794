"""What sample average approximation reports."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from ...algorithms.result import Status
from ...instances.display import Displayed
from ..estimates import Estimate

Ending = Literal["gap reached", "replications done", "replication limit", "interrupt", "no plan"]


@dataclass(frozen=True, repr=False)
class Replication(Displayed):
    """One sample problem. `bound` is what it adds to the lower bound: its optimum only if that was proven."""

    sample_size: int
    status: Status
    objective: float | None
    bound: float
    routes: list[list[int]] | None
    seconds: float


@dataclass(frozen=True, repr=False)
class Baseline(Displayed):
    """The shortest plan under mean travel times, and its cost on the days that valued the chosen plan."""

    status: Status
    routes: list[list[int]]
    distance: float
    cost: Estimate


@dataclass(frozen=True, repr=False)
class SaaResult(Displayed):
    """`cost` is out of sample. `lower_bound` is for plans of up to `fleet` vehicles, and rests on the last
    `bound_replications` replications. `gap` is a share of `cost`, and `value_of_stochastic_solution` of the baseline's.
    """

    name: str
    recourse: str
    ended: Ending
    confidence: float
    fleet: int | None
    replications: list[Replication]
    seconds: float
    routes: list[list[int]] | None = None
    cost: Estimate | None = None
    lower_bound: Estimate | None = None
    bound_replications: int = 0
    gap: Estimate | None = None
    baseline: Baseline | None = None
    value_of_stochastic_solution: Estimate | None = None
    reason: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values. It is also a plan."""
        return {"version": 1} | asdict(self)
