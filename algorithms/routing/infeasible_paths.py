"""Tournament cuts on paths that no feasible route contains (Ascheuer, Fischetti and Grötschel 2000)."""

import math
from collections.abc import Iterator
from itertools import combinations, islice, pairwise
from typing import Any, NamedTuple

from ...models.stops import Stops
from ..engines.cuts import Cut, Point
from .data import data_of

_MOST_CUTS = 30


class Path(NamedTuple):
    """`starts` and `loads` are the worst cases by budget, as in the labelling: infinite once they broke a limit."""

    nodes: tuple[int, ...]
    starts: list[float]
    loads: list[float]
    missing: float  # how far the flow on the tournament falls short of the number of arcs


class InfeasiblePaths:
    """A path is tested from the earliest start at its first node, with the budgets of its own customers.

    A route that contains it starts no earlier and has budgets no smaller, so it fails too. A prefix that fails only
    under the budget of a longer route is therefore cut together with as many customers as that budget needs.
    """

    def __init__(self, stops: Stops, drive: Any) -> None:
        self.data, self.arcs, self.drive = data_of(stops), stops.arcs, drive
        self.duration, self.delay = self.data.duration.tolist(), self.data.delay.tolist()
        self.opens, self.closes = self.data.opens.tolist(), (self.data.closes + self.data.tolerance).tolist()

    def separate(self, point: Point) -> Iterator[Cut]:
        flow = point.support(self.drive)
        heads: dict[int, list[int]] = {}
        for tail, head in flow:
            heads.setdefault(tail, []).append(head)
        failures = {path for node in heads for path in islice(self._failures(self._from(node), heads, flow), 20)}
        # A path that ends in a shorter failing one gives a weaker cut.
        for nodes in sorted((path for path in failures if path[1:] not in failures), key=len)[:_MOST_CUTS]:
            arcs = {*pairwise(nodes), *combinations([node for node in nodes if node], 2)}
            # With one arc in and one out of each node, only the path itself takes this many arcs of the tournament.
            terms = [(self.drive[arc], 1.0) for arc in sorted(arcs) if self.arcs[arc]]
            yield Cut("infeasible path", terms, upper=len(nodes) - 2)

    def _from(self, node: int) -> Path:
        data = self.data
        loads = [data.demand[node] + data.surge[node] * (surges > 0) for surges in range(data.surge_budget[-1] + 1)]
        return Path((node,), [self.opens[node]] * (data.delay_budget[-1] + 1), loads, 0.0)

    def _failures(self, start: Path, heads: dict[int, list[int]], flow: dict[Any, float]) -> Iterator[tuple[int, ...]]:
        waiting = [start]
        while waiting:
            path = waiting.pop()
            tail = path.nodes[-1]
            for head in heads.get(tail, ()):
                sources = [node for node in path.nodes if node] if head and tail else [tail]
                missing = path.missing + 1 - sum(flow.get((node, head), 0.0) for node in sources)
                if missing > 0.95 or (head and head in path.nodes):
                    continue
                longer = self._extended(path, head, missing)
                if self._fails(longer):
                    yield longer.nodes
                elif head:
                    waiting.append(longer)

    def _extended(self, path: Path, head: int, missing: float) -> Path:
        data, tail = self.data, path.nodes[-1]
        starts = _grown(
            path.starts, self.duration[tail][head], self.delay[tail][head], self.opens[head], self.closes[head]
        )
        loads = _grown(path.loads, data.demand[head], data.surge[head], 0.0, data.capacity + data.tolerance)
        return Path((*path.nodes, head), starts, loads, missing)

    def _fails(self, path: Path) -> bool:
        data, length = self.data, len(path.nodes) - path.nodes.count(0)
        if length > data.most_stops:
            return True
        return math.inf in (path.starts[data.delay_budget[length]], path.loads[data.surge_budget[length]])


def _grown(levels: list[float], step: float, deviation: float, least: float, limit: float) -> list[float]:
    grown = [max(least, same + step, fewer + step + deviation) for fewer, same in pairwise([-math.inf, *levels])]
    return [level if level <= limit else math.inf for level in grown]
