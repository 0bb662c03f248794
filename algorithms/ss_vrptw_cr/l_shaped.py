"""The integer L-shaped method, on a time-indexed master or on the paper's own."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from ...instances.fields import Floats, Integers
from ...instances.plan import Plan
from ...instances.ss_vrptw_cr import SSVRPTWCR
from ...models.report import Report
from ...models.ss_vrptw_cr.formulation import formulate, plan_in
from ..engines.branch_and_cut import BranchAndCut
from ..engines.cuts import Point
from ..engines.l_shaped import ClassicCuts, l_shaped
from ..engines.matrix import Matrix
from ..engines.pseudo_costs import PseudoCosts
from ..engines.tolerances import INTEGRALITY, PROOF_TOLERANCE
from ..routing.search import PlanSearch
from . import Options
from .costing import HOME, Costing, started
from .master import routes_in, time_indexed_master, useful_arcs
from .multipliers import tune_multipliers, unreachable_requests
from .partial import completions_of
from .prefix_cuts import PrefixCuts
from .related import or_related
from .warm_start import catch_up

LOOK_AHEAD = 6  # how many further drives `look_ahead.py` tries after a prefix


@or_related
def run(instance: SSVRPTWCR, search: PlanSearch, options: Options) -> None:
    costing = started(instance, search)
    search.raise_bound(unreachable_requests(costing.data))
    catch_up(costing, search, options)
    if search.closed:
        return
    search.evaluate = partial(_screened, search.evaluate, costing, search)
    if options.classic_cuts:
        _classic(instance, costing, search)
    else:
        _time_indexed(costing, search, options)


def _screened(evaluate: Callable[[Plan], Report], costing: Costing, search: PlanSearch, plan: Plan) -> Report:
    """A master's plan that is clearly no better than the best is not worth the slow evaluator."""
    rejections = _rejections(costing, plan)
    return Report(rejections, plan.vehicles) if rejections > search.upper + PROOF_TOLERANCE else evaluate(plan)


def _rejections(costing: Costing, plan: Plan) -> float:
    """The plan's objective, or NaN if it overruns the day, as a master's solution can within its tolerances."""
    routes = costing.routes(plan)
    return costing.rejections(routes) if all(costing.spare_time(route) >= 0 for route in routes) else math.nan


def _classic(instance: SSVRPTWCR, costing: Costing, search: PlanSearch) -> None:
    model, lower_bound = formulate(instance), unreachable_requests(costing.data)
    model.rejections.setlb(lower_bound)
    plan_at = partial(plan_in, instance, model)

    def rejections(point: Point) -> float:
        value = _rejections(costing, plan_at(point))
        return lower_bound if math.isnan(value) else value

    cuts = ClassicCuts([*model.drive.values(), *model.wait.values()], [model.rejections], rejections, lower_bound)
    l_shaped(model, [], [cuts], plan_at, search)


def _time_indexed(costing: Costing, search: PlanSearch, options: Options) -> None:
    lagrangian = tune_multipliers(costing, search, options.cuts)
    if lagrangian is None:
        return
    completions = completions_of(costing.data, lagrangian, search)
    arcs = useful_arcs(costing, lagrangian, completions, search)
    if arcs is None:
        search.reason = "the time-indexed master is too large: use enumeration, or raise wait_multiple"
    elif not all(arcs):  # no route can beat the best plan
        search.raise_bound(math.inf)
    else:
        model = time_indexed_master(costing, lagrangian, *arcs)
        search.statistics["timed arcs"] = sum(map(len, arcs))
        cuts = PrefixCuts(model, costing, lagrangian, completions, search, LOOK_AHEAD * options.cuts)
        tree = BranchAndCut(Matrix.of(model, search), [cuts], lambda point: costing.plan(routes_in(model, point)))
        tree.pseudo_costs = _MorningFirst(model, tree.matrix)
        tree.run()


class _MorningFirst(PseudoCosts):
    """Branches on the earliest fractional drive, so that prefixes become integral and their cuts bind.

    Of the drives from the site that is reached first, it takes the one with the most flow.
    """

    def __init__(self, model: Any, matrix: Matrix) -> None:
        super().__init__(len(matrix.costs))
        self.model, self.matrix = model, matrix

    def choose(self, candidates: Integers, values: Floats, trial: Callable[[int, bool], float]) -> int:
        point = Point(self.matrix, values)
        reached = {site: arrive for site, arrive, _ in reversed(point.support(self.model.wait))} | {HOME: 0}
        flow = {drive: value for drive, value in point.support(self.model.drive).items() if value < 1 - INTEGRALITY}
        if not flow:
            return int(candidates[0])
        drive = min(flow, key=lambda drive: (reached.get(drive[0], math.inf), -flow[drive]))
        return int(self.matrix.columns_of([self.model.drive[drive]])[0])
