"""Best-first branch-and-bound over partial plans, pruned by the Lagrangian bound of `partial.py`."""

import math

from ...instances.ss_vrptw_cr import SSVRPTWCR
from ..engines.kernel import Records
from ..routing.search import PlanSearch
from . import Options
from .costing import TOO_MANY_STATES, Costing, Stop, started
from .expansion import EXHAUSTED, explore
from .multipliers import tune_multipliers
from .partial import completions_of, new_partial
from .related import or_related
from .tree import NODE, OPEN, UNVALUED, new_tree
from .warm_start import catch_up

MOST_NODES = 30_000_000
WORK_PER_CALL = 100_000
UNTUNED_NODES = 2000  # they take about as long as tuning the multipliers, and often suffice where plans are few


@or_related
def run(instance: SSVRPTWCR, search: PlanSearch, options: Options) -> None:
    costing = started(instance, search)
    if options.cuts and costing.has_few_plans:
        _enumerate(costing, search, tuned=False, most_nodes=UNTUNED_NODES)
    catch_up(costing, search, options)
    if not search.closed:
        _enumerate(costing, search, tuned=options.cuts, most_nodes=math.inf)


def _enumerate(costing: Costing, search: PlanSearch, tuned: bool, most_nodes: float) -> None:
    data = costing.data
    lagrangian = tune_multipliers(costing, search, tuned)
    if lagrangian is None:
        return
    completions, partial = completions_of(data, lagrangian, search), new_partial(data)
    room = int(max(1, min(MOST_NODES, search.limits.memory_left / 2 / (NODE.itemsize + 4))))
    tree = new_tree(data, room, costing.requests - search.bound)
    budget = math.ceil(min(most_nodes / 10, WORK_PER_CALL / costing.effort))
    while not search.closed and most_nodes > 0:
        target = costing.requests - search.cutoff
        outcome, opened = explore(
            data, lagrangian, completions, tree, partial, costing.space, costing.states, target, budget, search.halt
        )
        search.statistics["nodes"] += opened
        most_nodes -= opened
        if outcome >= 0:
            routes = _routes_of(partial.visits[:outcome], data.fleet, data.multiple)
            costing.offer(routes, costing.rejections(routes), search)
        still_open = -math.inf if outcome == EXHAUSTED else tree.bounds[OPEN]
        search.raise_bound(costing.requests - float(max(still_open, tree.bounds[UNVALUED])))
        if outcome == EXHAUSTED:
            search.reason = None if search.closed else TOO_MANY_STATES
            return
        search.checkpoint(opened * costing.effort)


def _routes_of(visits: Records, fleet: int, multiple: int) -> list[list[Stop]]:
    routes: list[list[Stop]] = [[] for _ in range(fleet)]
    for vehicle, site, arrive, leave in visits[["vehicle", "site", "arrive", "leave"]].tolist():
        routes[vehicle].append((site, (leave - arrive) // multiple))
    return routes
