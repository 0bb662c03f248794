"""Another objective for a problem of branch-and-price: a share of its own cost, plus any cost on each arc."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...instances.fields import Flags, Floats
from .arc_rows import OnArcs
from .branch_and_price.problem import ArcEliminator, Column, Priced, Pricer, Prices, RouteProblem, Tightener
from .branch_and_price.routes import Routes


def with_arc_costs(graph: OnArcs, share: float, extra: Floats, constant: float) -> RouteProblem:
    """Each customer is entered exactly once, so each can carry a part of the constant. Costs may be negative."""
    problem, is_customer = graph.problem, graph.problem.customer_of >= 0
    extra = (extra + is_customer * constant / (problem.customer_of.max() + 1)) * problem.allowed

    def most(costs: Floats) -> float:
        """A plan enters each node at most once, and returns from each at most once."""
        return float(costs[:, is_customer].max(axis=0).sum() + costs[:, ~is_customer].sum())

    pricer, refunds = _Repriced(problem.pricer, share, extra), most(np.maximum(-extra, 0.0))
    return replace(
        problem,
        pricer=pricer,
        columns=list(pricer.recosted(problem.columns)),
        cost_ceiling=share * problem.cost_ceiling + most(np.abs(extra)),
        arc_costs=None if refunds or problem.arc_costs is None else share * problem.arc_costs + extra,
        hidden_size=share * problem.hidden_size + 2 * refunds,
        improve=None,
        rebuild=None,
        fixed_costs=(),
    )


class _Repriced:
    """To the problem's own pricer, a cost on an arc is a smaller prize. It cannot list routes for the new costs."""

    def __init__(self, pricer: Pricer, share: float, extra: Floats) -> None:
        self.pricer, self.share, self.extra = pricer, share, extra
        if isinstance(pricer, Tightener):
            self.tighten, self.admits = pricer.tighten, pricer.admits

    def price(self, prices: Prices, effort: int) -> Priced:
        columns, least = self.pricer.price(self._translated(prices), effort)
        return Priced(self.recosted(columns), least)

    def useful_arcs(self, prices: Prices, gap: float) -> Flags:
        if isinstance(self.pricer, ArcEliminator):
            return self.pricer.useful_arcs(self._translated(prices), gap)
        return prices.allowed

    def recosted(self, columns: Sequence[Column]) -> Routes:
        routes = Routes.of(columns)
        return replace(routes, costs=self.share * routes.costs + routes.arc_sums(self.extra))

    def _translated(self, prices: Prices) -> Prices:
        weight = prices.cost_weight
        return prices._replace(cost_weight=weight * self.share, arc_prize=prices.arc_prize - weight * self.extra)
