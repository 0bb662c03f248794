"""Solves the extended model as it stands: by HiGHS, or by our own tree where there are cuts or awkward numbers.

The evaluator knows the instance but not the additions. So a plan is offered only once the model has a solution that
holds exactly that plan. That solution is the best one with its integer values. The trees require this, since they
close a node once all its integer variables are fixed.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...instances.fields import Floats
from ...instances.plan import Plan
from ...models.catalog import evaluate
from ...models.report import Report
from ..engines.branch_and_cut import BranchAndCut
from ..engines.cancellation import needs_checked_bounds
from ..engines.certificates import BADLY_SCALED, Rows, dual_bound, solve_or_refute
from ..engines.contracts import Separator
from ..engines.cut_pool import CutPool
from ..engines.cuts import Cut, Point
from ..engines.l_shaped import optimality_cut
from ..engines.limits import NumericalTrouble
from ..engines.matrix import Matrix
from ..engines.milp import solve_matrix
from ..engines.programme import Programme, Unbounded
from ..engines.tolerances import PROOF_TOLERANCE
from ..engines.user_cuts import CutFunction, UserCuts
from ..routing.search import PlanSearch
from .extended import REJECTED, Accepted, Extended

OptimalityCuts = Callable[[Any, Any], Sequence[Separator]]


class OnMatrix:
    def __init__(self, extended: Extended, cuts: CutFunction | None, optimality: OptimalityCuts | None) -> None:
        self.extended, self.additions, self.optimality = extended, extended.additions, optimality
        self.cuts = UserCuts(self.additions.model, cuts)
        self.costs = self.additions.split_costs(self.additions.second_stage) or (0.0, self.additions.matrix.costs)
        self.is_master = bool(self.costs[0] and extended.formulation.estimates(self.additions.model))
        self.name = "l-shaped" if self.is_master else "milp" if cuts is None else "branch-and-cut"
        self._latest: tuple[Plan, Report] | None = None

    def evaluate(self, plan: Plan) -> Report:
        return self._latest[1] if self._latest and self._latest[0] is plan else REJECTED

    def start_from(self, plan: Plan, search: PlanSearch) -> None:
        matrix, report = self.matrix_for(search), evaluate(self.extended.instance, plan)
        if report.feasible and (values := self.extended.solution_for(plan, report, search)) is not None:
            search.offer(self.allowed_plan(Point(matrix, values)))

    def run(self, search: PlanSearch) -> None:
        search.evaluate, matrix = self.evaluate, self.matrix_for(search)
        separators: list[Separator] = [self] if self.cuts.function else []
        if self.is_master and not search.first_stage_only:
            model = self.additions.model
            separators += self.optimality(self.extended.instance, model) if self.optimality else [_PlanCuts(self)]
        if not separators and not needs_checked_bounds(Programme.of(matrix)):
            with suppress(NumericalTrouble):
                solve_matrix(matrix, self.allowed_plan)
        if not search.closed:
            BranchAndCut(matrix, separators, self.allowed_plan).run()

    def matrix_for(self, search: PlanSearch) -> Matrix:
        """The compiled model with this stage's cost and rows."""
        compiled, model = self.additions.matrix, self.additions.model
        if (direction := Programme.of(compiled).improving_ray(search)) is not None:
            raise Unbounded(compiled.variables[int(np.argmin(compiled.costs * direction))].name)
        costs = compiled.costs.copy()
        if search.counting_vehicles:
            columns, coefficients, constant = compiled.linear(model.vehicles_used, "vehicles_used")
            costs[:] = 0.0
            costs[columns], costs[-1] = coefficients, constant
        rows = [*compiled.rows, *(compiled.row(*sides, "vehicles_used") for sides in search.side_rows(model))]
        return replace(compiled, search=search, costs=costs, upper=compiled.upper.copy(), rows=rows)

    def separate(self, point: Point) -> list[Cut]:
        cuts = self.cuts.separate(point)
        for cut in cuts if self.additions.second_stage.any() else ():
            self.additions.require_first_stage(point.matrix.columns_of(term[0] for term in cut.terms), "cuts")
        return cuts

    def allowed_plan(self, point: Point) -> Plan:
        """Round the integer variables, fix them, and solve for the others under all constraints and cuts.

        The point itself will not do: a big-M lets 0.999999 pass where 1 would fail, and it has yet to meet the cuts.
        The trees are then done with these integers, so both a refusal and the cost must be confirmed by the duals.
        """
        matrix, extended = point.matrix, self.extended
        programme, whole = matrix.relaxation(), np.round(point.values[matrix.integers])
        programme.bound_columns(matrix.integers, whole, whole)
        pool, self._latest = CutPool(programme, len(matrix.rows)), None
        lower, upper, rows = matrix.lower.copy(), matrix.upper.copy(), Rows.of(matrix.rows)
        lower[matrix.integers] = upper[matrix.integers] = whole
        while solution := solve_or_refute(programme, matrix.costs, lower, upper, (rows, pool.rows)):
            exact = Point(matrix, np.clip(solution.values, lower, upper))
            self.separate(exact)
            if not pool.add_violated(self.cuts.rows.values(), exact.values):
                if not matrix.admits(exact.values, self.cuts.rows.values()):
                    break
                if matrix.costs[lower < upper].any():
                    bound = dual_bound(matrix.costs, lower, upper, (rows, pool.rows), solution.duals).value
                    if bound < min(matrix.search.cutoff, solution.objective - _slack(solution.objective)):
                        raise NumericalTrouble(f"the duals do not confirm the cost of a plan; {BADLY_SCALED}")
                plan = extended.formulation.plan_in(extended.instance, self.additions.model, exact)
                report = evaluate(extended.instance, plan)
                self._latest = plan, extended.accepted(report, self.costs, exact.values, complete=True)
                self.cuts.accepted.append(exact.values)
                return plan
        return Plan(routes=[])

    def recourse_at(self, values: Floats) -> float | None:
        """What the second stage truly costs, if these are the values of the plan that was evaluated last."""
        report, additions = self._latest and self._latest[1], self.additions
        if not isinstance(report, Accepted) or report.solution is None:
            return None
        if not np.array_equal(report.solution[additions.plan_columns], np.round(values[additions.plan_columns])):
            return None
        return report.usual - math.fsum((additions.usual_costs * report.solution)[~additions.second_stage])


def _slack(cost: float) -> float:
    return PROOF_TOLERANCE / 2 * max(1.0, abs(cost))


@dataclass
class _PlanCuts:
    """The cut of Laporte and Louveaux for each plan met. The model's estimate of a second stage is never negative."""

    method: OnMatrix

    def separate(self, point: Point) -> Iterator[Cut]:
        additions, variables = self.method.additions, point.matrix.variables
        if point.integral and (recourse := self.method.recourse_at(point.values)) is not None:
            columns, driven = additions.plan_columns, point.values[additions.plan_columns] > 0.5
            ones, zeros = ([variables[column] for column in part] for part in (columns[driven], columns[~driven]))
            cut = optimality_cut("classic", [], recourse, ones, zeros)
            estimate = [
                (variables[each], additions.usual_costs[each]) for each in np.flatnonzero(additions.second_stage)
            ]
            yield replace(cut, terms=[*estimate, *cut.terms])
