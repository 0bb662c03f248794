"""Optimality cuts on the beginnings of a plan, for the time-indexed master.

A *prefix* is the first drives of every vehicle. It settles the early requests, and so shows a *shortfall*: how many
fewer its visits accept than their bounds promised. Every plan that begins with it loses at least that much. Let

    distance = Σ (1 − drive[d]) over the prefix's drives + Σ drive[d] over first drives that would add a route to it,

which is 0 at a plan that begins with the prefix, and at least 1 at any other. One cut covers all the drives that can
come next, of which a plan takes one:

    loss ≥ Σ shortfall(prefix and d)·drive[d] − (largest shortfall)·distance

At a plan with another beginning, this asks for no more than loss ≥ 0. Where `look_ahead.py` shows that some next drives
lead to no better plan than the best so far, a second cut forbids them:

    Σ drive[d] over the remaining next drives ≥ 1 − distance
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..engines.cuts import Cut, Point
from ..routing.search import PlanSearch
from .costing import HOME, Costing
from .look_ahead import LEVEL, Probe, may_beat
from .master import Drive
from .multipliers import Lagrangian
from .partial import AT_DEPOT, Completions, constant_terms, new_partial, send, settled_requests

NEAR = 0.2  # at a greater distance from a prefix, its cut is too weak to be worth a row


@dataclass
class PrefixCuts:
    model: Any
    costing: Costing
    lagrangian: Lagrangian
    completions: Completions
    search: PlanSearch
    look_ahead: int = 0  # drives
    _known: dict[tuple[Drive, ...], dict[Drive, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._partial = new_partial(self.costing.data)
        self._drives_from: dict[int, list[Drive]] = defaultdict(list)
        for drive in self.model.drive:
            self._drives_from[drive[0]].append(drive)
        sites, times, _ = self.lagrangian.visit_bounds.shape
        self._probe = Probe(np.zeros((sites, times, sites + 1), np.bool_), np.zeros(self.look_ahead, LEVEL))
        for drive in self.model.drive:
            if drive[0] != HOME:
                self._probe.drives[drive] = True
        self._known_under = self.search.cutoff

    def separate(self, point: Point) -> Iterator[Cut]:
        """Build a prefix from the drives with the most flow, for as long as the point stays near it."""
        if self.search.cutoff < self._known_under:  # a better plan rules out more drives
            self._known, self._known_under = {}, self.search.cutoff
        flow, fleet = point.support(self.model.drive), self.costing.data.fleet
        starts = sorted((drive for drive in flow if drive[0] == HOME), key=lambda drive: -flow[drive])[:fleet]
        # With vehicles to spare, a plan with a further route has another beginning.
        absent = [drive for drive in self._drives_from[HOME] if drive not in starts] if len(starts) < fleet else []
        prefix, distance = sorted(starts), sum(1 - flow[drive] for drive in starts)
        arrivals = {drive[2]: self._arrival(drive) for drive in prefix}
        loss = point(self.model.loss)
        while arrivals and distance < NEAR:
            site = min(arrivals, key=arrivals.__getitem__)
            shortfalls = self._shortfalls(tuple(prefix), site, arrivals.pop(site))
            flowing = [drive for drive in flow if drive in shortfalls]
            if self.look_ahead and sum(flow[drive] for drive in flowing) + distance < 1 - 1e-6:
                terms = [(drive, 1.0) for drive in (*shortfalls, *absent)] + [(drive, -1.0) for drive in prefix]
                yield Cut("look-ahead", self._variables(terms), lower=1 - len(prefix))
            if not flowing:
                return
            largest = max(shortfalls.values())
            if sum(shortfalls[drive] * flow[drive] for drive in flowing) - largest * distance > loss + 1e-9:
                terms = [(drive, -value) for drive, value in shortfalls.items()]
                terms += [(drive, -largest) for drive in prefix] + [(drive, largest) for drive in absent]
                yield Cut("prefix", [(self.model.loss, 1.0), *self._variables(terms)], lower=-largest * len(prefix))
            prefix.append(heaviest := max(flowing, key=flow.__getitem__))
            distance += 1 - flow[heaviest]
            if heaviest[2] != HOME:
                arrivals[heaviest[2]] = self._arrival(heaviest)

    def _variables(self, terms: list[tuple[Drive, float]]) -> list[tuple[Any, float]]:
        return [(self.model.drive[drive], value) for drive, value in terms]

    def _arrival(self, drive: Drive) -> int:
        return drive[1] + self.costing.drives[drive[0]][drive[2]]

    def _shortfalls(self, prefix: tuple[Drive, ...], site: int, arrive: int) -> dict[Drive, float]:
        """The shortfall for each promising drive out of the site. The prefix determines `site` and `arrive`."""
        if prefix not in self._known:
            taken = {there for _, _, there in prefix} - {HOME}
            self._known[prefix] = {
                drive: self.shortfall((*prefix, drive))
                for drive in self._drives_from[site]
                if drive[1] > arrive and (drive[1] - arrive) % self.costing.data.multiple == 0 and drive[2] not in taken
                if self.is_promising((*prefix, drive))
            }
        return self._known[prefix]

    def is_promising(self, prefix: Sequence[Drive]) -> bool:
        """False only if no plan of the master that begins so is below the cutoff."""
        if not self.look_ahead:
            return True
        costing, search, count = self.costing, self.search, self._replay(prefix)
        bounds, target = (costing.data, self.lagrangian, self.completions), costing.requests - search.cutoff
        room = costing.space, costing.states
        promising, valued = may_beat(*bounds, self._probe, self._partial, count, *room, target, search.halt)
        search.statistics["prefixes"] += valued
        search.checkpoint(30 + valued * costing.effort)
        return promising

    def _replay(self, prefix: Sequence[Drive]) -> int:
        """Make the prefix the partial plan. Returns the number of its visits."""
        partial, starts = self._partial, [there for here, _, there in prefix if here == HOME]
        partial.heading[:], partial.taken[:] = HOME, 0
        partial.heading[: len(starts)] = AT_DEPOT
        vehicle_at: dict[int, int] = {}
        count = 0
        for here, leave, there in prefix:
            vehicle_at[there] = starts.index(there) if here == HOME else vehicle_at[here]
            count = send(self.costing.data, partial, count, vehicle_at[there], leave, there)
        return count

    def shortfall(self, prefix: Sequence[Drive]) -> float:
        """The master's bound on the prefix's visits, less the tighter one that counts its settled requests exactly."""
        data, partial, lagrangian, count = self.costing.data, self._partial, self.lagrangian, self._replay(prefix)
        visits, settled = partial.visits[:count], settled_requests(data, self.completions, partial)
        steps = (visits["leave"] - visits["arrive"]) // data.multiple
        promised = lagrangian.constant + lagrangian.visit_bounds[visits["site"], visits["arrive"], steps].sum()
        tightened = self.costing.worth(visits, settled, lagrangian.rewards)
        tightened += constant_terms(data, lagrangian, settled, self.costing.space.chances)
        self.search.checkpoint(50 + self.costing.effort)
        return 0.0 if math.isnan(tightened) else max(0.0, float(promised - tightened))
