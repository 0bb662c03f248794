"""A recourse that is known only as a Python function: one cut of Laporte and Louveaux for each first stage met."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from ....instances.errors import InputError
from ....instances.fields import Floats, Integers
from ..cuts import Cut
from ..highs import scale_for
from ..l_shaped import optimality_cut
from ..search import Search
from .compiling import FirstStage
from .executing import for_each
from .master import Finding, FineCut, new_thetas

RecourseFunction = Callable[[Any, Any], float | None]


@dataclass
class FunctionCuts:
    first: FirstStage
    function: RecourseFunction
    floor: float  # no first stage has a lower expected cost
    linked: Integers
    scenarios: list[Any]
    probabilities: Floats
    search: Search[Any]
    executor: Executor | None
    _known: dict[bytes, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        because = "a recourse given as a function is known only where it has been called"
        self.first.require_binary(self.linked, because, "or name the variables that it reads in `linking`")
        self.thetas = new_thetas(1)
        self.weights = np.array([1 / scale_for(self.first.programme.costs[:-1])])

    def initial_bounds(self) -> tuple[Floats, Sequence[Cut]]:
        return self.floor / self.weights, []

    def cuts_along_ray(self, direction: Floats) -> Sequence[Cut]:
        return []

    def cuts_at_fractional(self, values: Floats) -> Sequence[Cut]:
        return []

    def examine(self, values: Floats, helps: Callable[[Cut], bool]) -> Finding:
        key = values[self.linked].tobytes()
        if key not in self._known:
            self._known[key] = self._expected_cost(values)
        cost, unit = self._known[key], float(self.weights[0])
        ones, zeros = self.first.ones_and_zeros(self.linked, values)
        if cost == math.inf:
            return Finding(cost, [optimality_cut("no-good", [], 1.0, ones, zeros)])
        cut = optimality_cut("integer", [self.thetas[0]], cost / unit, ones, zeros, self.floor / unit)
        return Finding(cost, [FineCut(cut.kind, cut.terms, cut.lower)])

    def _expected_cost(self, values: Floats) -> float:
        # The other variables have no values, so a function that reads one fails instead of spoiling the proof.
        linked = set(self.linked.tolist())
        for column, variable in enumerate(self.first.variables):
            if not variable.fixed:
                variable.set_value(round(values[column]) if column in linked else None, skip_validation=True)
        self.search.statistics["recourse calls"] += len(self.scenarios)
        costs = for_each(partial(_call, self.function), self.scenarios, self.first.model, self.search, self.executor)
        if math.inf in costs:
            return math.inf
        expected = math.fsum(self.probabilities * costs)
        if expected < self.floor - 1e-9 * max(1.0, abs(self.floor)):
            raise InputError(f"floor: it is {self.floor:g}, but a first stage has the expected recourse {expected:g}")
        return expected


def _call(function: RecourseFunction, scenario: Any, model: Any, search: Search[Any]) -> float:
    cost = function(model, scenario)
    search.checkpoint(20)
    if cost is None:
        return math.inf
    if not isinstance(cost, Real) or not float(cost) > -math.inf:
        raise InputError(f"recourse: it must return a number, or None if there is no second stage, not {cost!r:.60}")
    return float(cost)
