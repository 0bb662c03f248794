"""Splits a fractional master solution.

Every branch only forbids arcs or bounds the row of a customer or a fleet, so the pricing problem keeps its form. Once
all those rows, the use of each node and the flows between customers are whole numbers, the solution is a plan.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ....instances.fields import Flags, Floats
from ...engines.side_jobs import side_by_side
from ...engines.tolerances import INTEGRALITY
from ..search import PlanSearch
from .master import Master, Restrictions

_SHARE_OF_GAP = 0.25
_CANDIDATES_PER_THREAD = 4  # at least


@dataclass(frozen=True)
class Branches:
    """Sides with more and less of a `customer` or `fleet` (a row), a `link` (two rows) or a `stop` (a node)."""

    more: Restrictions
    less: Restrictions
    on: str
    subject: tuple[int, ...]

    def __iter__(self) -> Iterator[Restrictions]:
        return iter((self.more, self.less))


def candidate_branches(master: Master, flows: Floats, most: int) -> list[Branches]:
    """Ways to split the flows, each into two sides that together hold every plan and that both exclude these flows."""
    belongs = np.eye(master.base_rows)[master.row_of]
    use = flows.sum(axis=0)
    totals = use @ belongs
    by_row = partial(_by_row, master, totals)
    fleets = [by_row(master.customers + fleet) for fleet in _most_fractional(totals[master.customers :], 2)]
    if served := [by_row(row) for row in _most_fractional(totals[: master.customers], most)]:
        return fleets + served
    use[: len(master.problem.fleets)] = 0
    places = [_by_node(master, node) for node in _most_fractional(use, 2)]
    links = belongs.T @ flows @ belongs
    arcs = [_by_link(master, *divmod(link, len(links))) for link in _most_fractional(links.ravel(), most)]
    return (fleets + places + arcs)[:most]


def costly_counts(master: Master, flows: Floats, gap: float) -> list[Branches]:
    """Branches on the fleets whose fraction of a vehicle has a fixed cost that could account for the gap."""
    costs = np.array(master.problem.fixed_costs)
    totals = np.concatenate((np.zeros(master.customers), flows[: len(costs)].sum(axis=1)))
    fractions = np.abs(totals - np.round(totals))[master.customers :]
    costly = np.flatnonzero((fractions > 0.01) & (fractions * costs > _SHARE_OF_GAP * gap))
    return [_by_row(master, totals, master.customers + fleet) for fleet in costly.tolist()]


def _most_fractional(values: Floats, most: int) -> Iterator[int]:
    distance = np.abs(values - np.round(values))
    fractional = np.flatnonzero(distance > INTEGRALITY)
    yield from fractional[np.argsort(-distance[fractional], kind="stable")[:most]].tolist()


def _by_row(master: Master, totals: Floats, row: int) -> Branches:
    now = master.restrictions
    lower, upper = now.lower.copy(), now.upper.copy()
    lower[row], upper[row] = math.ceil(totals[row]), math.floor(totals[row])
    unused = (master.row_of == row) & (row >= master.customers and upper[row] == 0)  # spares its pricer
    less = _without(master, unused | unused[:, None])._replace(upper=upper)
    return Branches(now._replace(lower=lower), less, "customer" if row < master.customers else "fleet", (row,))


def _by_node(master: Master, node: int) -> Branches:
    """The customer is served nowhere else, or not here."""
    here = np.arange(master.nodes) == node
    elsewhere = (master.row_of == master.row_of[node]) & ~here
    sides = _without(master, elsewhere | elsewhere[:, None]), _without(master, here | here[:, None])
    return Branches(*sides, "stop", (node,))


def _by_link(master: Master, tail: int, head: int) -> Branches:
    """The two customers have no other successor and predecessor than each other, or are not linked."""
    leaves, enters = (master.row_of == tail)[:, None], master.row_of == head
    rivals = (leaves & ~enters & (tail < master.customers)) | (enters & ~leaves & (head < master.customers))
    return Branches(_without(master, rivals), _without(master, leaves & enters), "link", (tail, head))


def _without(master: Master, arcs: Flags) -> Restrictions:
    return master.restrictions._replace(allowed=master.restrictions.allowed & ~arcs)


def strengths(estimates: Floats, base: float, cutoff: float) -> Floats:
    """Strong branching: each candidate's score, the product of the estimated gains of its two sides."""
    gap = max(cutoff - base, 1e-9)
    scores: Floats = np.clip(estimates - base, 1e-3 * gap, 1.2 * gap).prod(axis=1)
    return scores


def quick_estimates(master: Master, candidates: list[Branches], search: PlanSearch) -> Floats:
    """By candidate and side. Each further thread takes some of the candidates, on a copy of the master."""
    threads = max(1, min(search.limits.threads, len(candidates) // _CANDIDATES_PER_THREAD))
    estimates, start = np.zeros((len(candidates), 2)), master.snapshot()
    restrictions = master.restrictions

    def estimate(thread: int, job: PlanSearch) -> None:
        own = Master(master.problem, job, restrictions, start) if thread else master
        for place in range(thread, len(candidates), threads):
            estimates[place] = [quick_estimate(own, side) for side in candidates[place]]

    side_by_side(search, *(partial(estimate, thread) for thread in range(threads)))
    return estimates


def quick_estimate(master: Master, side: Restrictions) -> float:
    """The side's objective after a few steps over the present columns."""
    now, enabled, basis = master.restrictions, master.enabled, master.programme.highs.getBasis()
    master.restrict(side)
    estimate = master.programme.estimate(iterations=60)
    master.enable(enabled)
    master.restrict(now)
    master.programme.highs.setBasis(basis)
    return estimate
