"""The subproblems of a list of scenarios, and what they say together about a first stage."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....instances.fields import Floats
from ..search import Search
from .executing import for_each
from .subproblem import Relaxed, Solved, Subproblem


@dataclass
class Scenarios:
    subproblems: list[Subproblem]
    search: Search[Any]
    executor: Executor | None = None

    def relaxed(
        self, values: Floats, how: Callable[[Subproblem, Floats, Search[Any]], Relaxed] = Subproblem.relax
    ) -> list[Relaxed]:
        self.search.statistics["linear subproblems"] += len(self.subproblems)
        return for_each(how, self.subproblems, values, self.search, self.executor)

    def solved(self, values: Floats, relaxed: Sequence[Relaxed]) -> list[Solved]:
        """Only the scenarios that their relaxations have not settled need a tree."""
        solved = [
            _settled(each, subproblem, values) for each, subproblem in zip(relaxed, self.subproblems, strict=True)
        ]
        unsettled = [position for position, each in enumerate(relaxed) if each.feasible and each.cost is None]
        self.search.statistics["integer subproblems"] += len(unsettled)
        answers = for_each(Subproblem.solve, self.subproblems, values, self.search, self.executor, unsettled)
        for position, answer in zip(unsettled, answers, strict=True):
            solved[position] = answer
        return solved

    def furthest_along(self, direction: Floats, first_stage: Sequence[Any]) -> str:
        """The name of a variable that grows without limit along a ray, whose first entries are the first stage's."""
        steps = np.abs(direction[: len(first_stage)])
        if steps.any():
            return str(first_stage[int(np.argmax(steps))].name)
        self.relaxed(steps, Subproblem.relax_along)
        return self.unbounded_variable or "the second stage"

    @property
    def unbounded_variable(self) -> str | None:
        return next(filter(None, (each.unbounded_variable for each in self.subproblems)), None)


def _settled(relaxed: Relaxed, subproblem: Subproblem, values: Floats) -> Solved:
    """What the relaxation proves. Infeasibility counts only if its cut confirms it."""
    height = relaxed.cut.constant + float(relaxed.cut.slopes @ values[subproblem.linked])
    if relaxed.feasible:
        return Solved(height, math.inf if relaxed.cost is None else relaxed.cost)
    return Solved(math.inf if height > 1e-9 else -math.inf, math.inf)
