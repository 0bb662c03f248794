"""Best-first branch-and-bound over partial plans, pruned by the Lagrangian bound of `partial.py`."""

import math

from ...instances.ss_vrptw_cr import SSVRPTWCR
from ..engines.kernel import Records
from ..routing.search import PlanSearch
from . import Options
from .costing import TOO_MANY_STATES, Stop, started
from .expansion import EXHAUSTED, explore
from .multipliers import tune_multipliers
from .partial import completions_of, new_partial
from .related import or_related
from .tree import NODE, OPEN, UNVALUED, new_tree

MOST_NODES = 30_000_000
WORK_PER_CALL = 100_000


@or_related
def run(instance: SSVRPTWCR, search: PlanSearch, options: Options) -> None:
    costing = started(instance, search)
    data = costing.data
    lagrangian = tune_multipliers(costing, search, options.cuts)
    if lagrangian is None:
        return
    completions, partial = completions_of(data, lagrangian, search), new_partial(data)
    room = int(max(1, min(MOST_NODES, search.limits.memory_left / 2 / (NODE.itemsize + 4))))
    tree = new_tree(data, room, costing.requests - search.bound)
    budget = math.ceil(WORK_PER_CALL / costing.effort)
    while not search.closed:
        target = costing.requests - search.cutoff
        outcome, opened = explore(
            data, lagrangian, completions, tree, partial, costing.space, costing.states, target, budget, search.halt
        )
        search.statistics["nodes"] += opened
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
