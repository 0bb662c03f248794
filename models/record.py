"""The record that each problem registers in `models/catalog.py`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from ..instances.base import Instance
from ..instances.deferred import OnDemand
from ..instances.fields import Floats
from ..instances.plan import Plan
from .report import Report

Problem = TypeVar("Problem", bound=Instance)

ONLY_A_BOUND = "its model is the master of the L-shaped method without its cuts, so its optimum is only a lower bound"
TOO_MANY_ROUTES = "the routes are too many to list with their costs"


@dataclass(frozen=True)
class Formulation(Generic[Problem]):
    formulate: Callable[[Problem], Any]
    plan_in: Callable[[Problem, Any, Callable[[Any], float]], Plan]  # from the model and each variable's value
    values_for: Callable[[Problem, Any, Plan, Report], Iterable[tuple[Any, float]]]  # the reverse, without the zeros
    caveat: str | None = None  # why the model's optimum is not the problem's
    # The second stage of a model: variables that only bound its cost from below, and blocks that play it out.
    estimates: Callable[[Any], Sequence[Any]] = lambda model: ()
    scenarios: Callable[[Any], Sequence[Any]] = lambda model: ()

    def is_cut_short(self, model: Any) -> bool:
        """Whether the instance was too large for the exact model, so that this one is only a master problem."""
        return self.caveat is None and bool(self.estimates(model))


@dataclass(frozen=True)
class Simulator(Generic[Problem]):
    simulate: Callable[[Problem, Plan, int, np.random.Generator], Mapping[str, Floats]]  # each quantity, by day
    legend: str | None = None


@dataclass(frozen=True)
class Model(Generic[Problem]):
    """What a problem means."""

    evaluate: OnDemand[Callable[[Problem, Plan], Report]]
    formulation: OnDemand[Formulation[Problem]] | None = None
    simulator: OnDemand[Simulator[Problem]] | None = None
    # Findings that are too slow to work out for each plan of a search, such as sampled risks.
    explain: OnDemand[Callable[[Problem, Plan, Report], Report]] | None = None
