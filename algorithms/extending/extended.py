"""An instance together with a user's model of it: a plan's objective there, and the variables that describe it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...instances.base import Instance
from ...instances.fields import Floats
from ...instances.plan import Plan
from ...models.record import Formulation
from ...models.report import Report
from ..engines.limits import NumericalTrouble
from ..engines.mixed import DecisionSearch, minimise
from ..engines.programme import Programme
from ..engines.search import Search
from .additions import Additions

REJECTED = Report(value=None, vehicles=0)


@dataclass(frozen=True)
class Accepted(Report):
    """The evaluator's report on a plan that the model allows. Its `value` is that of the model's objective."""

    usual: float = 0.0  # the instance's own objective
    solution: Floats | None = None  # of the model, if one has been worked out


@dataclass(frozen=True)
class Extended:
    instance: Instance
    formulation: Formulation[Instance]
    additions: Additions

    def accepted(self, report: Report, costs: tuple[float, Floats], values: Floats, complete: bool) -> Report:
        """The report, valued by the model's objective. `costs` is the share and the rest from `split_costs`.

        `values` is needed only in the columns where that rest is not zero.
        """
        if report.objective is None:
            return report
        value, sense, (share, rest) = report.objective, self.additions.own_sense, costs
        if sense is not None:
            value = sense * math.fsum([share * self._usual_cost(report.objective), *(rest * values)[values != 0]]) + 0.0
        fields: dict[str, Any] = vars(report) | {"value": value}
        return Accepted(**fields, usual=report.objective, solution=values if complete else None)

    def _usual_cost(self, objective: float) -> float:
        return -objective if self.instance.maximises else objective

    def spelling(self, plan: Plan, report: Report) -> Iterator[tuple[Any, float]]:
        """The plan in the model's terms: variables that it determines, each with its value."""
        return iter(self.formulation.values_for(self.instance, self.additions.model, plan, report))

    def spelled(self, plan: Plan, report: Report) -> Floats:
        """The same by column, with NaN for the variables that the plan does not determine."""
        matrix, pairs = self.additions.matrix, list(self.spelling(plan, report))
        components = {id(variable.parent_component()): variable.parent_component() for variable, _ in pairs}
        values = np.where(self.additions.columns_in([self.additions.model.drive, *components.values()]), 0.0, math.nan)
        values[matrix.columns_of(variable for variable, _ in pairs)] = [value for _, value in pairs]
        return values

    def solution_for(self, plan: Plan, report: Report, search: Search[Any], must_decide: bool = False) -> Floats | None:
        """The best solution of the model that drives this plan. With `must_decide`, None proves that there is none."""
        matrix = self.additions.matrix
        try:
            values = self.spelled(plan, report)
        except KeyError:  # the model leaves out what no plan needs, such as spare vehicles
            return None
        columns = matrix.integers[~np.isnan(values[matrix.integers])]
        inner = DecisionSearch.within(search)
        minimise(Programme.of(matrix).with_fixed(columns, values[columns]).without_idle_rows(), inner, first_nodes=20)
        if must_decide and not (inner.best or inner.closed):
            raise NumericalTrouble(inner.reason)
        return inner.best[0].values if inner.best else None

    def with_true_recourse(self, plan: Plan, report: Accepted, values: Floats) -> Floats:
        """A master's variables only estimate the second stage. Make its objective that of the plan."""
        matrix, usual, values = self.additions.matrix, self.additions.usual_costs, values.copy()
        estimates = self.additions.columns_in(self.formulation.estimates(self.additions.model))
        for variable, value in self.spelling(plan, report) if estimates.any() else ():
            values[matrix.column_of[id(variable)]] = value
        if paid := float(usual[estimates].sum()):
            values[estimates] += max(0.0, self._usual_cost(report.usual) - float(usual @ values)) / paid
        return values
