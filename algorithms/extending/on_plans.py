"""Solves an extended model by a method that meets every plan below the cutoff, and lets the model reject some.

That is exact only for a search without dominance: one that drops a plan by its bound alone, never because another
plan is as good. Its bounds hold without the user's constraints, and so with them. Its time grows with the number of
better plans that the constraints rule out.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...instances.plan import Plan
from ...models.report import Report
from ..engines.certificates import Rows
from ..engines.cuts import Point
from ..routing.search import PlanSearch
from .extended import REJECTED
from .on_matrix import OnMatrix

_CLEARLY = 1e-4  # a violation that no tolerance of the solver would excuse


class OnPlans:
    def __init__(self, on_matrix: OnMatrix, method: Callable[[PlanSearch], None]) -> None:
        self.on_matrix, self.extended, self.method = on_matrix, on_matrix.extended, method
        self.rows = Rows.of(on_matrix.additions.rows)

    def run(self, search: PlanSearch) -> None:
        search.evaluate, search.restricted = partial(self._judge, search), True
        self.method(search)

    def _judge(self, search: PlanSearch, plan: Plan) -> Report:
        if (known := self.on_matrix.evaluate(plan)) is not REJECTED:
            return known
        search.checkpoint(200)
        if self._clearly_breaks_a_row(plan):
            return REJECTED
        if (values := self.extended.solution_for(plan, REJECTED, search, must_decide=True)) is None:
            return REJECTED
        # Offer the plan as the model holds it, so that the result has its routes in the model's order of vehicles.
        spelled = self.on_matrix.allowed_plan(Point(self.on_matrix.matrix_for(search), values))
        if (report := self.on_matrix.evaluate(spelled)).objective is not None:
            search.offer(spelled)
        return report

    def _clearly_breaks_a_row(self, plan: Plan) -> bool:
        """A quick test of what the plan alone decides. A row with any other variable comes to NaN, and passes."""
        matrix, values = self.on_matrix.additions.matrix, self.extended.spelled(plan, REJECTED)
        activity = self.rows.entries.times(values)
        excesses = self.rows.lower - activity, activity - self.rows.upper, matrix.lower - values, values - matrix.upper
        return any(np.any(excess > _CLEARLY) for excess in excesses)
