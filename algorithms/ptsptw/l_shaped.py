"""The integer L-shaped method over the order of the customers."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.fbbt.fbbt import compute_bounds_on_expr

from ...instances.plan import Plan
from ...instances.ptsptw import PTSPTW
from ...models.ptsptw.formulation import master, plan_in
from ..engines.contracts import Separator, SolutionAt
from ..engines.cuts import Cut, Point
from ..engines.l_shaped import ClassicCuts, l_shaped
from ..routing.search import PlanSearch
from . import Options
from .data import by_deadline, data_of, plan_of
from .lateness_cuts import ChainCuts, PredecessorCuts
from .precedence import Precedence, TransitivityCuts
from .travel_cuts import TravelCuts


def run(instance: PTSPTW, search: PlanSearch, options: Options) -> None:
    if len(instance.customers) < 2:  # there is no order to choose
        search.offer(plan_of(by_deadline(data_of(instance))))
        search.raise_bound(np.inf)
        return
    model = master(instance)
    precedence, plan_at = Precedence(model), partial(plan_in, instance, model)
    optimality: Separator
    if options.classic_cuts:
        optimality = _classic_cuts(model, plan_at, search)
    else:
        (optimality,) = optimality_cuts(instance, model, at_fractional_points=options.cuts)
    l_shaped(
        model, [TransitivityCuts(precedence)], [optimality, SeenTourCuts(precedence, plan_at, search)], plan_at, search
    )


def optimality_cuts(instance: PTSPTW, model: Any, at_fractional_points: bool = True) -> list[Separator]:
    """The cuts on travel and lateness. They hold for every tour, and so under any constraints that a user adds."""
    if len(instance.customers) < 2:
        return [Together([], at_fractional_points)]
    data, precedence = data_of(instance), Precedence(model)
    families: list[Separator] = [
        TravelCuts(precedence, data.probability),
        PredecessorCuts(precedence, data),
        ChainCuts(precedence, data, instance.most_arrival_times),
    ]
    return [Together(families, at_fractional_points)]


@dataclass
class Together:
    """Travel and lateness bound different parts of the cost, so all their cuts go in at once."""

    families: list[Separator]
    at_fractional_points: bool

    def separate(self, point: Point) -> Iterator[Cut]:
        if self.at_fractional_points or point.integral:
            for family in self.families:
                yield from family.separate(point)


@dataclass
class SeenTourCuts:
    """No-good cuts: they remove a tour that the optimality cuts leave a rounding error short of its cost.

    The search has been offered that tour, and every other one reverses some pair of its neighbours.
    """

    precedence: Precedence
    plan_at: SolutionAt[Plan]
    search: PlanSearch

    def separate(self, point: Point) -> Iterator[Cut]:
        if point.integral:
            plan = self.plan_at(point)
            self.search.offer(plan)
            yield self.precedence.cut("seen tour", [], [(j, i, 1.0) for i, j in pairwise(plan.routes[0])], 1.0)


def _classic_cuts(model: Any, plan_at: SolutionAt[Plan], search: PlanSearch) -> ClassicCuts:
    """The order itself is free, so the whole expected cost is the recourse."""
    model.recourse = pyo.Var(bounds=(0, 2 * compute_bounds_on_expr(model.cost.expr)[1]))
    model.recourse_covers_cost = pyo.Constraint(expr=model.recourse >= model.cost.expr)
    model.cost.set_value(model.recourse)
    return ClassicCuts(list(model.before.values()), [model.recourse], lambda point: search.offer(plan_at(point)))
