"""Optimality cuts on the beginnings of a plan, for the time-indexed master.

A *prefix* is the first drives of every vehicle. It settles the early requests, and shows how far its visits fall short
of their bounds. Every plan that begins with it loses at least that much. One cut covers all the drives that can come
next, of which a plan takes one:

    loss ≥ Σ shortfall(prefix and d)·drive[d] − (largest shortfall)·(how far the point is from the prefix)

At a plan with another beginning that distance is at least 1, and the cut asks for no more than loss ≥ 0.

Where looking ahead shows that a drive d leads to no better plan than the best so far, a second cut is stronger:

    Σ drive[d] over the other drives ≥ 1 − (how far the point is from the prefix)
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
from .partial import AT_DEPOT, Outlook, new_partial, send, settled_requests
from .prices import Prices

NEAR = 0.2  # further from a prefix than this, its cut costs the linear programme more than it gains


@dataclass
class PrefixCuts:
    model: Any
    costing: Costing
    prices: Prices
    outlook: Outlook
    search: PlanSearch
    look_ahead: int = 0  # drives
    _known: dict[tuple[Drive, ...], dict[Drive, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._partial = new_partial(self.costing.data)
        self._drives_from: dict[int, list[Drive]] = defaultdict(list)
        for drive in self.model.drive:
            self._drives_from[drive[0]].append(drive)
        sites, times, _ = self.prices.gains.shape
        self._probe = Probe(np.zeros((sites, times, sites + 1), np.bool_), np.zeros(self.look_ahead, LEVEL))
        for drive in self.model.drive:
            if drive[0] != HOME:
                self._probe.drives[drive] = True
        self._known_under = self.search.cutoff

    def separate(self, point: Point) -> Iterator[Cut]:
        """Follow the heaviest drives from the depot, for as long as the point is near enough for a cut to bind."""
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
        """For each promising drive after the visit that begins at `arrive`. The prefix decides which visit that is."""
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
        bounds, target = (costing.data, self.prices, self.outlook), costing.requests - search.cutoff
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
        """The bound of the prefix's visits and all prices, less what is left of it once its requests are settled."""
        data, partial, prices, count = self.costing.data, self._partial, self.prices, self._replay(prefix)
        visits, settled = partial.visits[:count], settled_requests(data, self.outlook, partial)
        steps = (visits["leave"] - visits["arrive"]) // data.multiple
        promised = prices.refunds[0] + prices.gains[visits["site"], visits["arrive"], steps].sum()
        left = prices.refunds[settled] + self.costing.worth(visits, settled, prices.rewards)
        self.search.checkpoint(50 + self.costing.effort)
        return 0.0 if math.isnan(left) else max(0.0, float(promised - left))
