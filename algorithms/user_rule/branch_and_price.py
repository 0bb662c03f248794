"""Branch-and-price under a rule. The master and its cuts stay as they are, since a rule allows no new plan."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ...instances.base import Instance
from ...instances.fields import Floats
from ...instances.plan import Plan
from ...models.stops import Stops
from ...models.user_rule_report import EXTRA_COST
from ..options import PricingOptions
from ..routing.branch_and_price.engine import branch_and_price
from ..routing.branch_and_price.problem import ArcCut, Column, RouteProblem
from ..routing.capacity import Capacity
from ..routing.search import PlanSearch
from . import Ruling
from .layout import Layout, layout_of
from .pricer import RulePricer
from .stepper import Stepper, with_stepper
from .warm_start import RuleAnnealing


def run(ruling: Ruling, instance: Instance, search: PlanSearch, options: PricingOptions) -> None:
    layout = layout_of(instance, search)
    if len(layout.penalties):
        with_stepper(ruling, layout.entries, search, partial(_solve, layout, search, options))
    else:
        branch_and_price(layout.problem(), search, options)


def _solve(layout: Layout, search: PlanSearch, options: PricingOptions, stepper: Stepper) -> None:
    heuristic, pricers = cache(partial(RuleAnnealing, layout, search, stepper)), list[RulePricer]()

    def problem_with(charged: bool) -> RouteProblem:
        def pricer_of(stops: Stops, search: PlanSearch) -> RulePricer:
            pricers.append(RulePricer(stepper, charged, stops, search))
            return pricers[-1]

        pricers.clear()
        improve = (lambda work: heuristic().improve(work)) if charged else None
        problem = layout.problem(improve=improve, pricer_of=pricer_of)
        return _with_stop_limit(problem, layout, max(pricer.most_stops() for pricer in pricers))

    if search.best is None:
        problem = problem_with(charged=False)
        if cause := _shut_out(layout, pricers):
            search.reason = f"the rule {stepper.rule.name} allows no feasible route {cause}"
            search.raise_bound(math.inf)
            return
        _find_any_plan(problem, search, options)
    if search.best and not search.closed:
        branch_and_price(_with_extra_costs(problem_with(charged=True), layout, search), search, options)


def _with_stop_limit(problem: RouteProblem, layout: Layout, most: int) -> RouteProblem:
    """If the rule allows at most `most` stops on a route, add capacity cuts in which every demand is 1."""
    if not 0 < most < max(stops.most_stops for stops in layout.types):
        return problem
    units = np.ones(len(problem.customer_of))
    limit = Capacity(
        replace(layout.types[0], customer_of=problem.customer_of, demand=units, capacity=most, surges=None)
    )

    def arc_cuts(flows: Floats) -> Iterator[ArcCut]:
        yield from problem.arc_cuts(flows) if problem.arc_cuts else ()
        yield from limit.arc_cuts(flows)

    fewest = math.ceil(np.isinf(layout.penalties).sum() / most)
    return replace(problem, arc_cuts=arc_cuts, fewest_routes=max(problem.fewest_routes, fewest))


def _shut_out(layout: Layout, pricers: list[RulePricer]) -> str | None:
    """A simple cause of infeasibility: the rule lets no vehicle drive to some customer, or on from there, or home."""
    drivable = np.isfinite([pricer.least_extra for pricer in pricers])
    passable = (drivable.any(axis=1) & drivable.any(axis=2)).any(axis=0)
    required = np.flatnonzero(np.isinf(layout.penalties))
    for customer in np.setdiff1d(required, layout.types[0].customer_of[passable]).tolist():
        return f"that serves customer {customer + 1}"
    return "to end: see what extend returns for j = 0" if len(required) and not drivable[:, :, 0].any() else None


class _PlanFound(Exception):
    pass


def _find_any_plan(problem: RouteProblem, search: PlanSearch, options: PricingOptions) -> None:
    """Search with the extra costs waived, and stop at the first plan.

    To prove that there is none, the lower bound must pass an upper bound on every plan's cost. Extra costs have none.
    The bounds of this search hold for the true costs too, which are no less.
    """

    def make_plan(columns: Sequence[Column]) -> Plan:
        search.offer(plan := problem.make_plan(columns))
        if search.best:
            raise _PlanFound
        return plan

    with suppress(_PlanFound):
        branch_and_price(replace(problem, make_plan=make_plan), search, options)


def _with_extra_costs(problem: RouteProblem, layout: Layout, search: PlanSearch) -> RouteProblem:
    """The first columns are the best plan's routes. No dearer plan matters, so its cost serves as the ceiling."""
    assert search.best
    report, customer_of = search.best[1], layout.types[0].customer_of
    firsts = [customer_of[nodes[0]] for _, nodes in layout.routes()]
    extra = {first: day.figures[EXTRA_COST] for first, day in zip(firsts, report.timetables, strict=True)}
    columns = [
        column._replace(cost=column.cost + extra.get(problem.customer_of[column.path[1]], 0.0))
        for column in problem.columns
    ]
    return replace(problem, columns=columns, cost_ceiling=report.objective or 0.0)
