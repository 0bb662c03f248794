"""Best-first search over partial plans, pruned by the priced visit bound."""

import math

from ...instances.ss_vrptw_cr import SSVRPTWCR
from ..engines.search import Search
from . import Options
from .day import Records
from .expansion import EXHAUSTED, explore
from .partial import outlook_for, partial_for
from .prices import price_rounds, tune_prices
from .related import or_related
from .tree import NODE, OPEN, UNVALUED, new_tree
from .valuer import TOO_MANY_STATES, Stop, Valuer

MOST_NODES = 30_000_000
WORK_PER_CALL = 100_000


@or_related
def run(instance: SSVRPTWCR, search: Search, options: Options) -> None:
    valuer = Valuer(instance)
    day = valuer.day
    if search.best is None:
        valuer.offer([], valuer.requests, search)
    prices = tune_prices(valuer, search, price_rounds(day) if options.cuts else 1)
    if prices is None:
        return
    outlook, partial = outlook_for(day, prices, search), partial_for(day)
    room = int(max(1, min(MOST_NODES, search.limits.memory_left / 2 / (NODE.itemsize + 4))))
    tree = new_tree(day, room, valuer.requests - search.bound)
    budget = math.ceil(WORK_PER_CALL / valuer.effort)
    while not search.closed:
        target = valuer.requests - search.cutoff
        outcome, opened = explore(
            day, prices, outlook, tree, partial, valuer.work, valuer.states, target, budget, search.halt
        )
        search.statistics["nodes"] += opened
        if outcome >= 0:
            routes = _routes_of(partial.visits[:outcome], day.fleet, day.multiple)
            valuer.offer(routes, valuer.rejections(routes), search)
        still_open = -math.inf if outcome == EXHAUSTED else tree.bounds[OPEN]
        search.raise_bound(valuer.requests - float(max(still_open, tree.bounds[UNVALUED])))
        if outcome == EXHAUSTED:
            search.reason = None if search.closed else TOO_MANY_STATES
            return
        search.checkpoint(opened * valuer.effort)


def _routes_of(visits: Records, fleet: int, multiple: int) -> list[list[Stop]]:
    routes: list[list[Stop]] = [[] for _ in range(fleet)]
    for vehicle, site, arrive, leave in visits[["vehicle", "site", "arrive", "leave"]].tolist():
        routes[vehicle].append((site, (leave - arrive) // multiple))
    return routes
