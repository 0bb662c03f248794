"""Branch-and-price over whole vehicle days. Each distinct start time is a fleet, and customers are optional."""

from collections.abc import Sequence

import numpy as np

from ...instances.mttoptw import MTTOPTW
from ...instances.plan import Plan
from ...models.mttoptw.graph import Graph
from ..routing.branch_and_price.engine import branch_and_price
from ..routing.branch_and_price.problem import ArcCut, Column, Prices, RouteProblem
from ..routing.search import PlanSearch
from . import Options
from .goals import pursue_goals
from .pricer import DayPricer
from .warm_start import NeighbourhoodSearch


def run(instance: MTTOPTW, search: PlanSearch, options: Options) -> None:
    def prove(graph: Graph, stage: PlanSearch, least_reward: float | None) -> None:
        pricer = DayPricer(graph, stage, by_duration=least_reward is not None)
        if least_reward is None and sum(map(len, graph.fleets)) == 1:
            _price_the_only_day(pricer, stage)
        if not stage.closed:
            branch_and_price(_problem(pricer, search, least_reward, options), stage, options)

    pursue_goals(instance, search, options, prove)


def _price_the_only_day(pricer: DayPricer, search: PlanSearch) -> None:
    """With one vehicle the master only picks the best column, so one round of pricing without duals settles it."""
    graph, arcs = pricer.graph, pricer.space.direct | pricer.space.reload
    no_cuts = np.zeros((0, len(arcs)), np.bool_)
    prices = Prices(1.0, np.zeros(arcs.shape), arcs, np.zeros(0), no_cuts, no_cuts, 0.0)
    (sweeps,) = pricer.sweeps(prices, search.cutoff)
    for outcome in sweeps.ever_tighter():
        for day in outcome.days[:1]:
            search.offer(graph.plan([(day.depot, pricer.column(*day).entries)]))
        if outcome.least is not None:
            search.raise_bound(outcome.least)
        if search.closed or outcome.conclusive:
            return
        sweeps.threshold = search.cutoff


def _problem(pricer: DayPricer, search: PlanSearch, least_reward: float | None, options: Options) -> RouteProblem:
    """`search` is the one for the reward, whose best plan also starts the search for the duration."""
    graph, arcs = pricer.graph, pricer.space.direct | pricer.space.reload

    def make_plan(columns: Sequence[Column]) -> Plan:
        return graph.plan((column.path[0], column.entries) for column in columns)

    def best_columns() -> list[Column]:
        days = graph.days(search.plan or Plan(routes=()))
        durations = [timetable.figures["duration"] for timetable in search.best[1].timetables] if search.best else []
        return [
            pricer.column(fleet, graph.nodes_of(entries), duration)
            for (fleet, entries), duration in zip(days, durations, strict=True)
        ]

    heuristic = NeighbourhoodSearch(graph, search)

    fleets = tuple(map(len, graph.fleets))
    return RouteProblem(
        customer_of=np.maximum(-1, np.arange(len(arcs)) - len(fleets)),
        fleets=fleets,
        allowed=arcs,
        cost_ceiling=0.0 if least_reward is None else sum(fleets) * float(graph.closes[0] + graph.slack),
        pricer=pricer,
        make_plan=make_plan,
        columns=best_columns(),
        serve_all=False,
        rows=() if least_reward is None else (ArcCut(arcs * graph.reward, least_reward),),
        improve=heuristic.improve if options.warm_start and least_reward is None else None,
    )
