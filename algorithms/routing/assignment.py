"""The assignment relaxation: a lower bound that takes no search, so that even a run stopped at once has one.

In a plan each customer has one successor and one predecessor. Here they may form any cycles, whatever the windows and
the capacity. A customer whose route ends is followed, by way of the depot, by one whose route begins, and a customer
that is left out follows itself. The depot also stands as a node once for each route that every plan must have.
"""

import math

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ...models.stops import Stops
from ..engines.kernel import Halt, halted, kernel
from ..engines.tolerances import allowance


def assignment_bound(
    costs: Floats, halt: Halt, customer_of: Integers | None = None, routes: int = 0, penalties: Floats | None = None
) -> float:
    """`costs` are by pair of nodes, and infinite where there is no arc. `penalties` are by customer."""
    if customer_of is not None:
        firsts = np.unique(customer_of, return_index=True)[1]  # a customer's nodes stand together
        costs = np.minimum.reduceat(np.minimum.reduceat(costs, firsts, axis=0), firsts, axis=1)
    customers = len(costs) - 1
    nodes = np.concatenate((np.arange(1, customers + 1), np.zeros(min(routes, customers), np.int64)))
    square = costs[np.ix_(nodes, nodes)]
    square[customers:, customers:] = math.inf
    np.fill_diagonal(square[:customers, :customers], math.inf if penalties is None else penalties)
    square[:customers, :customers] = np.minimum(square[:customers, :customers], costs[1:, :1] + costs[:1, 1:])
    if customers == 0 or np.isinf(square).all(axis=1).any():
        return 0.0
    # Weak duality holds for any potentials, so the bound does not rest on the kernel, nor on its finishing.
    potentials = _potentials(np.ascontiguousarray(square), halt)
    least = (square - potentials).min(axis=1)
    size = float(np.abs(potentials).sum() + np.abs(least).sum())
    return max(0.0, float(potentials.sum() + least.sum()) - allowance(2 * len(nodes), 2 * size))


def arc_costs(stops: Stops) -> Floats:
    return np.where(stops.arcs, stops.distance, math.inf)


def radial_bound(costs: Floats, shares: Floats) -> float:
    """For one node to a customer, whose demands take up these shares of a vehicle (Haimovich and Rinnooy Kan 1985).

    A route is no shorter than the round trip to any of its customers, and so than a mean of them weighted by share.
    """
    round_trips = (_from_depot(costs) + _from_depot(costs.T))[1:]
    total = float(shares @ np.where(np.isfinite(round_trips), round_trips, 0.0))
    return total - allowance(3 * len(costs), total)


def _from_depot(costs: Floats) -> Floats:
    """Dijkstra's algorithm, since a detour may be shorter than the arc."""
    lengths: Floats = costs[0].copy()
    settled = np.arange(len(costs)) == 0
    for _ in range(len(costs) - 1):
        nearest = np.where(settled, math.inf, lengths).argmin()
        settled[nearest] = True
        np.minimum(lengths, lengths[nearest] + costs[nearest], out=lengths)
    return lengths


@kernel
def _potentials(costs: Floats, halt: Halt) -> Floats:
    """The column duals of a cheapest assignment, by shortest augmenting paths (the Hungarian method)."""
    size = len(costs)
    potentials, row_of = np.zeros(size), np.full(size, -1)
    lengths, before, settled = np.empty(size), np.empty(size, np.int64), np.empty(size, np.bool_)
    for new_row in range(size):
        end = -1 if halted(halt) else _shortest_path(costs, potentials, row_of, new_row, lengths, before, settled)
        if end < 0:
            break
        for column in range(size):
            if settled[column]:
                potentials[column] += lengths[column] - lengths[end]
        while before[end] >= 0:
            row_of[end], end = row_of[before[end]], before[end]
        row_of[end] = new_row
    return potentials


@kernel
def _shortest_path(
    costs: Floats, potentials: Floats, row_of: Integers, row: int, lengths: Floats, before: Integers, settled: Flags
) -> int:
    """Dijkstra's algorithm on reduced costs, from the row to a free column. Returns that column, or −1."""
    for column in range(len(costs)):
        lengths[column], settled[column] = np.inf, False
    last, base = -1, 0.0
    while True:
        nearest, least = -1, np.inf
        for column in range(len(costs)):
            if not settled[column]:
                length = base + costs[row, column] - potentials[column]
                if length < lengths[column]:
                    lengths[column], before[column] = length, last
                if lengths[column] < least:
                    nearest, least = column, lengths[column]
        if nearest < 0 or row_of[nearest] < 0:
            return nearest
        settled[nearest], last, row = True, nearest, row_of[nearest]
        base = least - costs[row, nearest] + potentials[nearest]
