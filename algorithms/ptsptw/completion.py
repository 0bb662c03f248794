"""Completion bounds: a lower bound on the rest of a tour, for each set S of customers passed and last present one v.

    rest(S, v) = min over k not in S of  late(S, k) + p_k (d_vk + rest(S + k, k)) + (1 − p_k) rest(S + k, v)
    rest(all customers, v) = d_v0

This dynamic programme lets the driver choose the next customer after seeing who was present. A fixed order is one such
policy, and so costs no less. late(S, k) is the expected cost of the lateness that the worst present member of S forces
on k by itself, which depends on no order.

The table is built backwards from the end of the tour. It leaves out the sets through which no tour can beat the cutoff,
which with narrow windows is nearly all of them.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import Halt, halted, inline_kernel, kernel
from ..routing.search import PlanSearch
from .data import Data, forced_lateness
from .sets import copy_toggled, firsts, holds, single_set

_NEGLIGIBLE = 1e-6  # leaving out the rest of a sum of costs only lowers a bound


class Layer(NamedTuple):
    """The sets of one size, each with the depot in it."""

    sets: Integers
    rest: Floats  # [row, last present]
    lower_bound: Floats  # on every tour that begins with the set's customers


class Ranking(NamedTuple):
    """For each customer, a row of the possible predecessors in some order, and a row of their costs."""

    members: Integers
    costs: Floats


class Steps(NamedTuple):
    """Transitions of the recursion, backwards: each takes the last `customer` out of the set in row `source`."""

    sets: Integers  # what remains
    source: Integers
    customer: Integers
    late: Floats


def ranked(costs: Floats, sign: int) -> Ranking:
    """The columns of a cost matrix, ascending for sign 1 and descending for −1."""
    members = np.ascontiguousarray(np.argsort(sign * costs.T, axis=1, kind="stable"))
    return Ranking(members, np.ascontiguousarray(np.take_along_axis(costs.T, members, axis=1)))


def least_approaches(data: Data) -> Floats:
    """A bound on the expected distance driven to each customer: it comes at best from the nearest present one."""
    size = len(data.probability)
    nearest, everybody = ranked(data.distance, 1), single_set(range(size), size)
    return np.array([0.0, *(_first_present(data.probability, nearest, k, everybody, 0) for k in range(1, size))])


def tabulate(data: Data, search: PlanSearch, memory: float) -> dict[int, Layer]:
    """The layers by their number of customers, from the last back to the first that would not fit in `memory` bytes."""
    size, late = len(data.probability), forced_lateness(data)
    worst, cheapest = ranked(late, -1), ranked(data.distance + late, 1)
    sets, rest = single_set(range(size), size), np.array([data.distance[:, 0]])
    layers = {}
    for served in range(size - 1, -1, -1):
        lower_bound = _lower_bounds(data.probability, cheapest, sets, rest, search.halt)
        search.checkpoint(len(sets) * size / 20)
        promising = lower_bound < search.cutoff
        layer = layers[served] = Layer(sets[promising], rest[promising], lower_bound[promising])
        search.statistics["tabulated sets"] += len(layer.sets)
        # Every tour that beats the cutoff begins with one of these sets.
        search.raise_bound(float(layer.lower_bound.min(initial=np.inf)))
        memory -= sum(array.nbytes for array in layer)
        most_steps = len(layer.sets) * served
        if search.closed or served == 0 or most_steps * (48 + 24 * sets.shape[1]) > memory:
            break
        steps = _steps(data.probability, worst, cheapest, layer, most_steps, search.cutoff, search.halt)
        search.checkpoint(most_steps / 5)
        sequence = np.lexsort(steps.sets.T)
        new = firsts(steps.sets[sequence])
        sets = steps.sets[sequence[new]]
        if 16 * size * len(sets) > memory:
            break
        rest = np.full((len(sets), size), np.inf)
        _take_best_steps(data, layer.rest, steps, sequence, np.cumsum(new) - 1, rest)
    return layers


@inline_kernel
def _first_present(probability: Floats, ranking: Ranking, customer: int, sets: Integers, row: int) -> float:
    """The expected cost, to a customer, of the first present member of a set in the ranking. The depot ends it."""
    total, chance = 0.0, probability[customer]
    for rank in range(len(probability)):
        member = ranking.members[customer, rank]
        if member != customer and holds(sets, row, member):
            total += chance * probability[member] * ranking.costs[customer, rank]
            chance *= 1 - probability[member]
            if chance < _NEGLIGIBLE:
                break
    return total


@kernel
def _lower_bounds(probability: Floats, cheapest: Ranking, sets: Integers, rest: Floats, halt: Halt) -> Floats:
    """For each set, a lower bound on the tours that begin with its customers, in any order.

    Within the set, each customer is at best reached from the present member that makes distance plus forced lateness
    least. After it, the tour at best goes on from the present member with the least rest.
    """
    lower_bound, ascending = np.zeros(len(sets)), np.empty(len(probability), np.int64)
    for row in range(len(sets)):
        if halted(halt):
            break
        count = 0
        for member in range(1, len(probability)):
            if holds(sets, row, member):
                lower_bound[row] += _first_present(probability, cheapest, member, sets, row)
                place = count
                while place > 0 and rest[row, ascending[place - 1]] > rest[row, member]:
                    ascending[place] = ascending[place - 1]
                    place -= 1
                ascending[place] = member
                count += 1
        chance = 1.0
        for place in range(count):
            lower_bound[row] += chance * probability[ascending[place]] * rest[row, ascending[place]]
            chance *= 1 - probability[ascending[place]]
        lower_bound[row] += chance * rest[row, 0]
    return lower_bound


@kernel
def _steps(
    probability: Floats, worst: Ranking, cheapest: Ranking, layer: Layer, most: int, cutoff: float, halt: Halt
) -> Steps:
    sets, smaller = layer.sets, np.empty((most, layer.sets.shape[1]), np.int64)
    source, customer, late = np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most)
    count = 0
    for row in range(len(sets)):
        if halted(halt):
            break
        for last in range(1, len(probability)):
            if holds(sets, row, last):
                late[count] = _first_present(probability, worst, last, sets, row)
                # The set's bound already has a term for this customer. Take it out, or lateness could count twice.
                others = layer.lower_bound[row] - _first_present(probability, cheapest, last, sets, row)
                if others + late[count] < cutoff:
                    copy_toggled(sets, row, last, smaller, count)
                    source[count], customer[count] = row, last
                    count += 1
    return Steps(smaller[:count], source[:count], customer[:count], late[:count])


@kernel
def _take_best_steps(data: Data, after: Floats, steps: Steps, sequence: Integers, rows: Integers, rest: Floats) -> None:
    for place in range(len(sequence)):
        step, row = sequence[place], rows[place]
        source, following = steps.source[step], steps.customer[step]
        present = data.probability[following]
        fixed = steps.late[step] + present * after[source, following]
        for here in range(rest.shape[1]):
            cost = fixed + present * data.distance[here, following] + (1 - present) * after[source, here]
            rest[row, here] = min(rest[row, here], cost)
