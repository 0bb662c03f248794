"""The paper's method: list every feasible route, and let HiGHS solve the set-partitioning model over them."""

import math
from functools import partial

import numpy as np

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.fields import Flags, Integers
from ...models.chance_vrptw.formulation import formulate, plan_in
from ..engines.kernel import ZERO, lean_kernel
from ..engines.milp import solve_milp
from ..routing.search import PlanSearch
from . import Options
from .data import Data, Prefix, new_prefix
from .hybrid import run_method
from .route_pool import RoutePool, contents, keep, new_pool
from .route_test import extend

MOST_ROUTES = 500_000
_TESTS_PER_CALL = 100_000
_DONE, _FULL = -1, -2


def run(instance: ChanceVRPTW, search: PlanSearch, options: Options) -> None:
    run_method(_partition, instance, search, options)


def _partition(instance: ChanceVRPTW, data: Data, search: PlanSearch, options: Options) -> None:
    nodes = len(data.nodes)
    pool, prefix = new_pool(nodes, min(MOST_ROUTES, 2**nodes)), new_prefix(data)
    tried, visited, depth = np.zeros(nodes, dtype=np.int64), np.zeros(nodes, dtype=np.bool_), 0
    while depth >= 0:
        depth = _list_more(data, prefix, pool, tried, visited, depth, math.ceil(_TESTS_PER_CALL / data.effort))
        search.checkpoint(_TESTS_PER_CALL / 10)
    if depth == _FULL:
        search.reason = f"there are more than {MOST_ROUTES:,} routes to list; branch-and-price needs no list"
        return
    search.statistics["routes"] = int(pool.size[0])
    model = formulate(instance, contents(pool))
    solve_milp(model, partial(plan_in, instance, model), search)


@lean_kernel
def _list_more(
    data: Data, prefix: Prefix, pool: RoutePool, tried: Integers, visited: Flags, depth: int, tests: int
) -> int:
    """Carry on a depth-first search; `tried` is the last customer tried at each depth. Returns the depth reached.

    Later stops do not change the risks of earlier ones, so no route begins with a prefix that has failed. A failed
    return proves nothing, as a detour may be quicker.
    """
    for _ in range(tests):
        tried[depth] += 1
        node = tried[depth]
        if node == len(visited):
            visited[prefix.stops[depth]["node"]] = False
            depth -= 1
            if depth < 0:
                return _DONE
        elif not visited[node] and extend(data, prefix, depth, node):
            depth += 1
            visited[node], tried[depth] = True, 0
            if extend(data, prefix, depth, ZERO) and not keep(pool, prefix, depth, visited):
                return _FULL
    return depth
