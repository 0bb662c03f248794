"""The methods for a user's two-stage model. Each compiles it, and then searches for a `Decision`."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ....instances.errors import InputError
from ....instances.fields import Floats
from ..column_and_row import generate_scenarios
from ..matrix import range_of
from ..mixed import DecisionSearch, minimise
from ..programme import Unbounded
from .benders import BendersCuts
from .compiling import FirstStage, SecondStage
from .extensive import expected_form, worst_case_form
from .function import FunctionCuts, RecourseFunction
from .master import Master, OwnCuts
from .robust import AdversaryScenarios, ListedScenarios, RobustMaster
from .scenarios import Scenarios
from .subproblem import Subproblem


@dataclass
class TwoStage:
    model: Any
    search: DecisionSearch
    executor: Executor | None
    subproblems: list[Subproblem] = field(default_factory=list)

    @cached_property
    def first(self) -> FirstStage:
        return FirstStage.of(self.model, self.search)

    @property
    def scenarios(self) -> Scenarios:
        return Scenarios(self.subproblems, self.search, self.executor)

    def compile(self, second_stage: SecondStage, scenarios: list[Any], probabilities: Floats | None = None) -> None:
        """A scenario of probability 0 costs nothing, but must still have a second stage."""
        ranges = [range_of(variable) for variable in self.first.variables]
        for position, scenario in enumerate(scenarios):
            subproblem = self.first.subproblem(second_stage, scenario, f"scenario {position}", self.search)
            if probabilities is not None and probabilities[position] == 0:
                subproblem = replace(subproblem, programme=subproblem.programme.without_costs())
            self.subproblems.append(subproblem)
        for variable, before in zip(self.first.variables, ranges, strict=True):
            if range_of(variable) != before:
                raise InputError(f"second_stage: it changed the model's {variable.name}; constrain it in the block")

    def l_shaped(self, probabilities: Floats, cuts: OwnCuts | None) -> None:
        with self._infeasible_before_unbounded():
            Master(self.first, BendersCuts(self.first, self.scenarios, probabilities), cuts, self.search).run()

    def l_shaped_on_function(
        self,
        function: RecourseFunction,
        floor: float,
        linking: list[Any] | None,
        scenarios: list[Any],
        probabilities: Floats,
        cuts: OwnCuts | None,
    ) -> None:
        first, search = self.first, self.search
        variables = first.variables if linking is None else linking
        if any(id(variable) not in first.column_of for variable in variables):
            raise InputError("linking: it must hold only variables of the model")
        linked = np.unique([first.column_of[id(each)] for each in variables if not each.fixed]).astype(np.int64)
        recourse = FunctionCuts(first, function, floor, linked, scenarios, probabilities, search, self.executor)
        with self._infeasible_before_unbounded():
            Master(first, recourse, cuts, search).run()

    def column_and_row(self, second_stage: SecondStage, adversary: Callable[[Any], Any] | None) -> None:
        first, scenarios = self.first, self.scenarios
        uncertainty = (
            AdversaryScenarios(scenarios, first, second_stage, adversary) if adversary else ListedScenarios(scenarios)
        )
        generate_scenarios(RobustMaster(first, uncertainty, self.search), self.search)

    def extensive_form(self, probabilities: Floats | None) -> None:
        """The expected cost or, without probabilities, the worst."""
        first, subproblems = self.first.programme, self.subproblems
        if probabilities is None:
            form = worst_case_form(first, subproblems)
        else:
            form = expected_form(first, subproblems, probabilities)
        with self._infeasible_before_unbounded():
            if (direction := form.improving_ray(self.search)) is not None:
                raise Unbounded(self.scenarios.furthest_along(direction, self.first.variables))
            minimise(form, self.search)

    @contextmanager
    def _infeasible_before_unbounded(self) -> Iterator[None]:
        """A model whose cost could fall for ever may yet have no solution at all."""
        try:
            yield
        except Unbounded:
            form = expected_form(self.first.programme, self.subproblems, np.zeros(len(self.subproblems)))
            any_solution = DecisionSearch.within(self.search)
            minimise(form.without_costs(), any_solution)
            if any_solution.bound < math.inf:
                raise
            self.search.raise_bound(math.inf)
