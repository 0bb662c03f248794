"""Subset-row cuts on three customers (Jepsen et al. 2008), with limited memory (Pecin et al. 2017).

In a plan, at most one route serves two or more of any three customers. A route that leaves the cut's memory between
two of them is not counted: that only weakens the cut, and lets far more labels be compared in the pricing.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....instances.fields import Flags, Floats, Integers
from ...engines.kernel import kernel
from .routes import Paths, Routes

_LEAST_VIOLATION = 0.02
_CANDIDATES = 20_000


class SubsetRow(NamedTuple):
    members: Flags  # by node
    memory: Flags  # by node; includes the members


def subset_coefficients(routes: Routes, cuts: Sequence[SubsetRow]) -> Floats:
    """By route and cut."""
    counts = np.zeros((len(routes), len(cuts)))
    if cuts:
        members, memory = np.array([cut.members for cut in cuts]), np.array([cut.memory for cut in cuts])
        _count_pairs(routes.paths, members, memory, counts)
    return counts


def violated_subset_rows(
    used: Routes, weights: Floats, customer_of: Integers, known: Sequence[SubsetRow], most: int, forgetful: bool
) -> list[SubsetRow]:
    """The most violated cuts, spread over the customers. A known cut comes back with a larger memory."""
    customers = int(customer_of.max()) + 1
    visits = np.ascontiguousarray(used.visits(customer_of + 1, customers + 1)[:, 1:].T)
    present = np.minimum(visits, 1)
    triples, totals = np.zeros((_CANDIDATES, 3), np.int64), np.zeros(_CANDIDATES)
    found = _find_triples(visits, weights, (present * weights) @ present.T, triples, totals)
    memories = {cut.members.tobytes(): cut.memory for cut in known}
    uses, share = [0] * customers, max(2, 5 * most // max(1, customers))
    cuts: list[SubsetRow] = []
    for triple in triples[np.argsort(-totals[:found], kind="stable")[: 30 * most]].tolist():
        if len(cuts) == most or max(uses[triple[0]], uses[triple[1]], uses[triple[2]]) >= share:
            continue
        members = (customer_of == triple[0]) | (customer_of == triple[1]) | (customer_of == triple[2])
        memory = members | memories.get(members.tobytes(), not forgetful)
        _remember_between(used.paths, members, memory)
        # With memory by node, the master would dodge the cut through another node of the same customer.
        cuts.append(SubsetRow(members, np.isin(customer_of, customer_of[memory])))
        for customer in triple:
            uses[customer] += 1
    return cuts


@kernel
def _count_pairs(paths: Paths, members: Flags, memory: Flags, counts: Floats) -> None:
    for cut in range(len(members)):
        for route in range(len(paths)):
            waiting = False
            for place in range(1, paths.shape[1]):
                node = paths[route, place]
                if node < 0:
                    break
                if members[cut, node]:
                    counts[route, cut] += waiting
                    waiting = not waiting
                elif not memory[cut, node]:
                    waiting = False


@kernel
def _find_triples(visits: Floats, weights: Floats, together: Floats, triples: Integers, totals: Floats) -> int:
    found = 0
    for first in range(len(visits)):
        for second in range(first + 1, len(visits)):
            for third in range(second + 1, len(visits)):
                pairs = together[first, second] + together[first, third] + together[second, third]
                if pairs < 1 + _LEAST_VIOLATION or found == len(totals):
                    continue
                total = 0.0
                for route in range(len(weights)):
                    served = visits[first, route] + visits[second, route] + visits[third, route]
                    total += weights[route] * (int(served) // 2)
                if total > 1 + _LEAST_VIOLATION:
                    triples[found, 0], triples[found, 1], triples[found, 2], totals[found] = first, second, third, total
                    found += 1
    return found


@kernel
def _remember_between(paths: Paths, members: Flags, memory: Flags) -> None:
    """Grow the memory just enough that each of these routes keeps its full coefficient."""
    for route in range(len(paths)):
        opened = 0
        for place in range(1, paths.shape[1]):
            if paths[route, place] >= 0 and members[paths[route, place]]:
                if opened:
                    for between in range(opened, place):
                        memory[paths[route, between]] = True
                opened = 0 if opened else place
