"""A heuristic: guess that the gap is much smaller than it looks, list the routes within it, and search those briefly.

It finds the tight packings that a mix of vehicles calls for. Its bounds hold only for its list, and are thrown away.
"""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ...engines.limits import Finished, NumericalTrouble
from ..search import PlanSearch
from .column_generation import Certificate, ColumnGeneration
from .problem import ArcEliminator, RouteLister, RouteProblem
from .route_pool import RoutePool
from .routes import Routes

_SHARES_OF_GAP = (1 / 4, 1 / 8, 1 / 16, 1 / 40)
_MOST_ROUTES = 10_000


def search_shortlist(
    generation: ColumnGeneration,
    certificate: Certificate,
    work: float,
    solve: Callable[[RouteProblem, PlanSearch, RoutePool], None],
) -> None:
    """`solve` runs a tree of its own over a list."""
    problem, search = generation.problem, generation.search
    if (listed := _shortlist(problem, certificate, generation.cutoff - certificate.bound)) is None:
        return
    alarm = search.limits.work + work, _finish
    side = replace(search, alarm=alarm, statistics=Counter(), trace=None, observer=None)
    used, _ = generation.master.used(generation.master.solve())
    columns = [*problem.columns, *used.take(generation.master.is_elementary(used))]
    try:
        with suppress(Finished, NumericalTrouble):
            pool = RoutePool(listed + Routes.of(columns), side)
            solve(replace(problem, columns=columns, improve=None, rebuild=None), side, pool)
    finally:
        search.stopped = search.stopped or side.stopped
        if side.plan is not None:
            search.offer(side.plan)


def _shortlist(problem: RouteProblem, certificate: Certificate, gap: float) -> Routes | None:
    pricer, prices = problem.pricer, certificate.prices
    if isinstance(pricer, ArcEliminator) and isinstance(pricer, RouteLister):
        prices = prices._replace(allowed=prices.allowed & pricer.useful_arcs(prices, _SHARES_OF_GAP[0] * gap))
        for share in _SHARES_OF_GAP:
            if (listed := pricer.routes_within(prices, share * gap, _MOST_ROUTES)) is not None:
                return Routes.of(listed)
    return None


def _finish() -> None:
    raise Finished
