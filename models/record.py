"""The record that each problem registers in `models/catalog.py`."""

from collections.abc import Callable, Mapping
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


@dataclass(frozen=True)
class Formulation(Generic[Problem]):
    formulate: Callable[[Problem], Any]
    plan_in: Callable[[Problem, Any, Callable[[Any], float]], Plan]  # from the model and each variable's value
    caveat: str | None = None  # why the model's optimum is not the problem's
    why_not_extended: str | None = None  # why `solve_model` cannot take it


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
