"""The two goals of a solve: the most reward and then, as an option, the shortest duration that keeps it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...instances.mttoptw import MTTOPTW
from ...instances.network import Network
from ...instances.plan import Plan
from ...models.mttoptw.graph import Graph, graph_of
from ...models.report import Report, Violation
from ..engines.search import common_step
from ..routing.search import PlanSearch
from . import Options

SAME_REWARD = 1e-12  # relative: sums of the same rewards can differ in their last digits

# An exact method. Given None it maximises the reward; given a least reward, it minimises the duration subject to that.
Prover = Callable[[Graph, PlanSearch, float | None], None]


def pursue_goals(instance: MTTOPTW, search: PlanSearch, options: Options, prove: Prover) -> None:
    graph = graph_of(instance)
    search.step = common_step(graph.reward)
    search.offer(Plan(routes=()))
    search.raise_bound(-float(graph.reward.sum()))  # no plan beats serving everybody who is within reach
    if not search.closed:
        shorter = with_short_drives(instance)
        prove(graph if shorter is instance else graph_of(shorter), search, None)
    if options.shortest_duration and search.closed:
        search.statistics["duration proven"] = 0
        least_reward = _least_reward(search)
        side = _duration_search(graph, search, least_reward)
        if not side.closed:
            prove(graph, side, least_reward)
        search.statistics["duration proven"] = int(side.closed)


def with_short_drives(instance: MTTOPTW) -> MTTOPTW:
    """An instance with the same plans and rewards, though not durations, whose numbers suit a solver better.

    Without a horizon even an arc of 1e12 may be driven, and would set the size of every big-M. But after any drive
    that outlasts the last deadline, the same customers are left: those whose windows never close.
    """
    deadlines = [customer.window[1] for customer in instance.customers if customer.window[1] < np.inf]
    times, longest = instance.network.times, 2 * max(deadlines, default=0.0) + 1
    if instance.horizon is not None or times.max() <= longest:
        return instance
    return instance.replace(network=Network(travel_time=times.clip(max=longest)))


def keep_if_shorter(search: PlanSearch, plan: Plan, report: Report) -> None:
    """Let a checked plan replace the best one if it has the same reward and a shorter duration."""
    if search.best is None or report.objective is None or report.objective < _least_reward(search):
        return
    if report.figures["duration"] < search.best[1].figures["duration"]:
        closed, search.best = search.closed, (plan, report)
        search.bound = search.upper if closed else min(search.bound, search.upper)


def aim_at_duration(model: Any, least_reward: float) -> None:
    """Turn either Pyomo model from the first goal to the second."""
    from pyomo.environ import Constraint, Objective

    model.most_reward.deactivate()
    model.reward_is_kept = Constraint(expr=model.reward >= least_reward)
    model.least_duration = Objective(expr=model.duration)


def _least_reward(search: PlanSearch) -> float:
    return -search.upper * (1 - SAME_REWARD)


def _duration_search(graph: Graph, search: PlanSearch, least_reward: float) -> PlanSearch:
    def evaluate(plan: Plan) -> Report:
        report = search.evaluate(plan)
        if report.objective is not None and report.objective < least_reward:
            return replace(report, violations=(Violation("reward", "the plan gives up some reward"),))
        keep_if_shorter(search, plan, report)
        return replace(report, value=report.figures["duration"])

    side = search.side_search(evaluate)
    side.sign = 1
    side.step = common_step(np.concatenate((graph.travel.ravel(), graph.opens, graph.service, graph.release)))
    side.offer(Plan(routes=()))
    side.offer(search.plan or Plan(routes=()))
    side.raise_bound(0.0)
    return side
