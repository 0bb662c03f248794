"""Branch-and-bound over the order of a single route, for instances in which one route is best.

The bound is the cost under *reoptimisation*, in which the driver chooses each next customer after seeing the load. That
is never worse than a fixed order. A dynamic programme over sets gives it for every customer i, set S of customers left
after i, and load q on arrival at i:

    g(i, S, q) = E[ cost of a failure at i + f(i, S, load after i) ]
    f(i, S, q) = min over j in S of  min( d_ij + g(j, S − j, q),  d_i0 + d_0j + g(j, S − j, Q) )

Here Q is the capacity, and f(i, ∅, q) = d_i0. A prefix is bounded by following it and reoptimising from then on.
"""

import heapq
import math

import numpy as np

from ...instances.errors import InputError
from ...instances.fields import Floats, Integers
from ...instances.plan import Plan
from ...instances.vrpsd import VRPSD
from ..engines.kernel import inner_kernel, lean_kernel
from ..routing.search import PlanSearch
from . import Options
from .choice import why_not_enumerated
from .costing import Costing
from .data import Data
from .recursion import Space, serve, through

Table = Floats  # by customer, set of the others left after it, and load on arrival
_WORK_PER_CALL = 50_000


def run(instance: VRPSD, search: PlanSearch, options: Options) -> None:
    if cause := why_not_enumerated(instance):
        raise InputError(f"enumeration {cause}; choose l-shaped or branch-and-price")
    costing, customers = Costing(instance, search), len(instance.customers)
    search.offer(Plan(routes=[list(range(1, customers + 1))] if customers else []))
    if search.counting_vehicles or not customers:  # no plan has fewer routes than that one
        search.raise_bound(math.inf)
        return
    table = _table(costing)
    waiting: list[tuple[float, tuple[int, ...], int]] = [(-math.inf, (), 2**customers - 1)]
    bounds = np.zeros(customers + 1)
    while waiting and not search.closed:
        bound, prefix, left = heapq.heappop(waiting)
        search.raise_bound(bound)
        search.statistics["nodes"] += 1
        if left == 0 and costing.cost(prefix) < search.upper:
            search.offer(Plan(routes=[list(prefix)]))
        _bound_children(costing.data, table, np.array(prefix, np.int64), left, costing.space, bounds)
        search.checkpoint(25 + left.bit_count() * len(prefix) * costing.steps_per_stop)
        for node in np.flatnonzero(bounds < search.cutoff).tolist():
            heapq.heappush(waiting, (max(bound, float(bounds[node])), (*prefix, node), left ^ 1 << (node - 1)))
    search.raise_bound(math.inf)


def _table(costing: Costing) -> Table:
    data, customers = costing.data, costing.stops.customers
    table = np.zeros((customers, 2 ** (customers - 1), data.width))
    work = customers / 2 * (costing.steps_per_stop + customers * data.width / 4000)
    sets = max(1, int(_WORK_PER_CALL / work))
    for first in range(0, 2**customers, sets):
        _fill(data, table, first, min(first + sets, 2**customers), costing.space)
        costing.search.checkpoint(min(sets, 2**customers) * work)
    return table


@inner_kernel
def _row(node: int, left: int) -> int:
    """The set's row in the node's table. The node is never in the set, so its bit is squeezed out."""
    below = (1 << (node - 1)) - 1
    return (left & below) | (left >> 1 & ~below)


@inner_kernel
def _relax(data: Data, table: Table, here: int, node: int, left: int, ahead: Floats) -> None:
    """Lower `ahead`, load by load, to the cost of going to this node next."""
    arrival, arc_bound = table[node - 1, _row(node, left)], data.arc_bound[here, node]
    direct, by_depot = arc_bound + data.direct[here, node], arc_bound + data.restock[here, node] + arrival[-1]
    for load in range(len(ahead)):
        ahead[load] = min(ahead[load], direct + arrival[load], by_depot)


@lean_kernel
def _fill(data: Data, table: Table, first: int, past: int, space: Space) -> None:
    """The table for the sets from `first` up to `past`. As numbers, all subsets of a set come before it."""
    for left in range(first, past):
        for here in range(1, len(table) + 1):
            if not left >> (here - 1) & 1:
                space.ahead[:] = np.inf if left else data.arc_bound[here, 0]
                for node in range(1, len(table) + 1):
                    if left >> (node - 1) & 1:
                        _relax(data, table, here, node, left, space.ahead)
                serve(data, here, space, data.failure[here], here > 0)
                arrival = table[here - 1, _row(here, left)]
                for load in range(len(arrival)):
                    arrival[load] = space.arrival[load]


@lean_kernel
def _bound_children(data: Data, table: Table, prefix: Integers, left: int, space: Space, bounds: Floats) -> None:
    """For each next customer, the cost of the prefix, then that customer, and then reoptimisation."""
    here, driven = 0, 0.0
    for stop in prefix:
        here, driven = stop, driven + data.arc_bound[here, stop]
    bounds[:] = np.inf
    for node in range(1, len(table) + 1):
        if left >> (node - 1) & 1:
            space.ahead[:] = np.inf
            _relax(data, table, here, node, left, space.ahead)
            bounds[node] = driven + (through(data, prefix, space) if here else space.ahead[-1])
