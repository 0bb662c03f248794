"""A pool of routes, with a cheapest one for each set of customers: set partitioning has no use for the others.

It is a hash table with linear probing. A set's hash is the sum of its customers' random keys, so order plays no part.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...instances.fields import Flags, Floats, Integers
from ..engines.kernel import inner_kernel
from .data import Prefix, Route


class RoutePool(NamedTuple):
    routes: NDArray[np.int16]  # one in each row, ended by 0
    costs: Floats
    size: Integers  # a single number
    slots: NDArray[np.int32]  # a hash table of rows counted from 1, with 0 for a free slot
    keys: Integers  # by node: a random number, whose sum over a route is its hash


def new_pool(nodes: int, room: int) -> RoutePool:
    keys = np.random.default_rng(0).integers(0, 2**40, nodes)
    routes = np.zeros((room, nodes), dtype=np.int16)
    return RoutePool(routes, np.zeros(room), np.zeros(1, np.int64), np.zeros(2 * room + 1, np.int32), keys)


def contents(pool: RoutePool) -> dict[Route, float]:
    routes, costs = pool.routes[: pool.size[0]], pool.costs[: pool.size[0]].tolist()
    lengths = routes.argmin(axis=1).tolist()
    return {tuple(route[:length].tolist()): cost for route, length, cost in zip(routes, lengths, costs, strict=True)}


@inner_kernel
def keep(pool: RoutePool, prefix: Prefix, customers: int, visited: Flags) -> bool:
    """Offer the finished route in `prefix`, whose customers are those `visited`. Returns False if there is no room."""
    slot, cost = 0, prefix.stops[customers + 1]["cost"]
    for depth in range(1, customers + 1):
        slot += pool.keys[prefix.stops[depth]["node"]]
    slot %= len(pool.slots)
    while pool.slots[slot]:
        row = pool.slots[slot] - 1
        shared = 0
        while pool.routes[row, shared] and visited[pool.routes[row, shared]]:
            shared += 1
        if shared == customers and pool.routes[row, shared] == 0:
            break
        slot = (slot + 1) % len(pool.slots)
    row = pool.slots[slot] - 1
    if row < 0:
        row = pool.size[0]
        if row == len(pool.costs):
            return False
        pool.size[0] = pool.slots[slot] = row + 1
    elif pool.costs[row] <= cost:
        return True
    pool.costs[row] = cost
    for depth in range(customers):
        pool.routes[row, depth] = prefix.stops[depth + 1]["node"]
    return True
