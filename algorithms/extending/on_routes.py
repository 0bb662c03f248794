"""Solves an extended model by branch-and-price, where the user's rows and objective speak only of the arcs driven."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import takewhile
from typing import Any

import numpy as np

from ...instances.fields import Flags, Floats
from ...instances.plan import Plan
from ...models.catalog import evaluate
from ...models.report import Report
from ..engines.certificates import Rows
from ..engines.limits import NumericalTrouble
from ..engines.programme import Programme
from ..engines.rows import Row
from ..engines.search import common_step
from ..options import PricingOptions
from ..routing.arc_costs import with_arc_costs
from ..routing.arc_rows import ArcRows, OnArcs
from ..routing.branch_and_price.engine import branch_and_price
from ..routing.search import PlanSearch
from .additions import Additions
from .extended import REJECTED, Extended


def _beyond_arcs(additions: Additions) -> Flags:
    beyond = ~additions.columns_in([additions.model.drive])
    beyond[-1] = False
    return beyond


def only_on_arcs(additions: Additions) -> bool:
    beyond = _beyond_arcs(additions)
    touched = np.concatenate([np.flatnonzero(additions.narrowed), *(row.columns for row in additions.rows)])
    return not beyond[touched].any() and additions.split_costs(beyond) is not None


class OnRoutes:
    def __init__(self, extended: Extended, problem_of: Callable[[Any, PlanSearch], OnArcs]) -> None:
        self.extended, self.problem_of, additions = extended, problem_of, extended.additions
        matrix, self.drive = additions.matrix, additions.model.drive
        self.costs = additions.split_costs(_beyond_arcs(additions)) or (0.0, matrix.costs)
        keys, self.columns = matrix.indexed(self.drive)
        self.arcs = np.array(keys, np.int64).reshape(-1, 2)
        bounds = [
            Row(np.array([column]), np.ones(1), matrix.lower[column], matrix.upper[column])
            for column in np.flatnonzero(additions.narrowed)
        ]
        rows = Rows.of([*additions.rows, *bounds])
        self.rules = Programme(matrix.costs, matrix.lower, matrix.upper, matrix.integers, rows)

    def evaluate(self, plan: Plan) -> Report:
        report, matrix = evaluate(self.extended.instance, plan), self.extended.additions.matrix
        if not report.feasible:
            return report
        spelling = (variable for variable, _ in self.extended.spelling(plan, report))
        values = np.zeros(len(matrix.costs))
        values[[*matrix.columns_of(takewhile(lambda each: each.parent_component() is self.drive, spelling)), -1]] = 1.0
        if not self.rules.admits(values, tolerance=0.0):
            return REJECTED
        return self.extended.accepted(report, self.costs, values, complete=False)

    def run(self, search: PlanSearch) -> None:
        """This may end without a proof, where rounding blurs whether a plan meets a row."""
        graph = self.problem_of(self.extended.instance, search)
        if self.extended.additions.own_sense is not None:
            share, rest = self.costs
            search.step = 0.0 if share else common_step(rest)
            graph = graph._replace(problem=with_arc_costs(graph, share, self._by_arc(graph, rest), float(rest[-1])))
        entries, lower, upper = self.rules.rows
        arc_of = np.zeros(len(self.rules.costs), np.int64)
        arc_of[self.columns] = np.arange(len(self.columns))
        rows = ArcRows.between(self.arcs, entries._replace(indices=arc_of[entries.indices]), lower, upper)
        if (problem := rows.imposed_on(graph)) is None:
            search.raise_bound(math.inf)
            return
        with suppress(NumericalTrouble):
            branch_and_price(problem, search, PricingOptions())

    def _by_arc(self, graph: OnArcs, costs: Floats) -> Floats:
        return graph.spread(self.arcs, costs[self.columns])
