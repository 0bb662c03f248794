"""Labelling sweeps under one set of duals, for a group of fleets whose arcs home cost the same.

A label remembers only some of the customers it has served (the ng-route relaxation of Baldacci, Mingozzi and Roberti),
so a sweep may find days that serve one twice. The memories then grow to forbid those cycles, as in decremental
state-space relaxation, and the next sweep runs in the other direction. Memories only grow, so the labels of each sweep
are valid completion bounds for the next.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ...models.mttoptw.graph import Graph
from ..engines.bits import pack
from ..routing.branch_and_price.problem import Prices
from ..routing.search import PlanSearch
from .data import BUCKETS, data_of, mirrored
from .labelling import OVER_LIMIT, TOO_LONG, Findings, Rules, sweep
from .labels import EXACT, LABEL, Pool, trace

MOST_LABELS = 3_000_000
STEPS_PER_WORK = 70
COARSE_NEIGHBOURS, FINE_NEIGHBOURS = 3, 6  # ng-neighbourhoods at the start: for the first bounds, and for exact sweeps
CYCLES_PER_SWEEP = 10  # how many of the cheapest days have their cycles forbidden


class Found(NamedTuple):
    """A day, as its depot and its nodes in driving order, with 0 for a reload."""

    depot: int
    nodes: list[int]
    duration: float  # not known to a backward sweep


class Outcome(NamedTuple):
    days: list[Found]  # cheapest first; all below the threshold, and none with a cycle
    least: float | None  # no day costs less; None where a cap was met
    findings: Findings
    conclusive: bool  # whether `least` is the true cost of the first day, or there is no day below the threshold

    @property
    def completion(self) -> Floats:
        """Completion bounds for the other direction: the cheapest label early enough to join one in each bucket."""
        return np.minimum.accumulate(self.findings.cheapest, axis=1)[:, ::-1].copy()


class Workspace:
    """What outlasts a change of duals: the data in both directions, the memories, and room for labels."""

    def __init__(self, graph: Graph, search: PlanSearch) -> None:
        self.graph, self.search = graph, search
        self.forward = data_of(graph)
        self.backward = mirrored(self.forward)
        self.direct, self.reload = graph.direct_arcs(), graph.reload_arcs()
        self.coarse, self.fine = self._nearest(COARSE_NEIGHBOURS), self._nearest(FINE_NEIGHBOURS)
        self.everybody = np.ones_like(self.direct)
        self.no_bounds = np.full((len(graph.numbers), BUCKETS), -np.inf)
        room = search.limits.memory_left / 2 / (LABEL.itemsize + 64 + len(graph.numbers) / 8)
        self._pool = Pool(np.empty(int(min(max(room, 50_000), MOST_LABELS)), LABEL), np.empty((0, 0), np.int64))

    def _nearest(self, count: int) -> Flags:
        """For each node, the customers from which a cycle through it and back takes least time."""
        arcs = self.direct | self.reload
        cycle = self.graph.quickest + self.graph.quickest.T + self.graph.service
        cycle[~(arcs & arcs.T) | (self.graph.numbers == 0)] = np.inf
        memory = np.zeros_like(arcs)
        np.put_along_axis(memory, np.argsort(cycle, axis=1, kind="stable")[:, :count], True, axis=1)
        memory &= np.isfinite(cycle)
        return memory

    def pool(self, words: int) -> Pool:
        if self._pool.bits.shape[1] < words:
            self._pool = self._pool._replace(bits=np.empty((len(self._pool.labels), words), np.int64))
        return self._pool


@dataclass
class Sweeps:
    space: Workspace
    prices: Prices
    cost: Floats  # by pair of nodes
    time_cost: float
    depots: Sequence[int]
    threshold: float
    wanted: int = 30  # the most days that a sweep returns
    steps: float = np.inf  # the most that a sweep may take

    def ever_tighter(self) -> Iterator[Outcome]:
        """Exact sweeps with growing memories, until a cap is met. The caller may lower the threshold between them."""
        outcome, backward = self.first_bounds(), False
        completion = self.space.no_bounds if outcome.least is None else outcome.completion
        if outcome.least is not None and not self.time_cost:
            yield outcome
        while True:
            outcome = self.run(backward, self.space.fine, completion)
            yield outcome
            if outcome.least is None:
                return
            # Only forward labels know when their day began, so only they can price its duration.
            if not self.time_cost:
                backward, completion = not backward, outcome.completion

    def first_bounds(self) -> Outcome:
        """A quick backward sweep with short memories. Leaving out penalties and duration only makes days cheaper."""
        exact = not (len(self.prices.subset_penalty) or self.time_cost)
        return self.run(True, self.space.coarse, self.space.no_bounds, bounds_only=not exact)

    def run(
        self, backward: bool, memory: Flags, completion: Floats, dominance: int = EXACT, bounds_only: bool = False
    ) -> Outcome:
        space, search = self.space, self.space.search
        data = space.backward if backward else space.forward
        rules = self._rules(backward, completion, dominance, bounds_only)
        ending = TOO_LONG
        while ending == TOO_LONG:
            rules = rules._replace(memory=pack(memory))
            pool = space.pool(rules.memory.shape[1] + rules.remembered.shape[1])
            findings = Findings(np.full(completion.shape, np.inf), np.zeros_like(memory))
            steps = min(self.steps, (search.limits.work_limit - search.limits.work) * STEPS_PER_WORK)
            ending, count, taken = sweep(data, rules, pool, findings, float(steps), search.halt)
            search.statistics["labels"] += count
            search.checkpoint(150 + len(memory) * 2 + taken / STEPS_PER_WORK)
            if ending == TOO_LONG:
                # A path with more stops than there are customers may never end: its cycles can take no time.
                path = trace(pool.labels, np.array([count - 1]), len(memory))[0][0]
                _forbid_cycles(path, space.coarse, space.fine)
        labels = pool.labels[:count]
        least = float(labels["total"].min(initial=self.threshold))
        days, cyclic = ([], True) if bounds_only else self._cheapest_days(labels, backward, learn=memory is space.fine)
        return Outcome(days, None if ending == OVER_LIMIT or dominance < EXACT else least, findings, not cyclic)

    def _rules(self, backward: bool, completion: Floats, dominance: int, bounds_only: bool) -> Rules:
        space, prices, depots = self.space, self.prices, len(self.space.graph.fleets)
        allowed = prices.allowed.copy()
        allowed[[depot for depot in range(depots) if depot not in self.depots], :] = False
        allowed[:, [depot for depot in range(depots) if depot != self.depots[0]]] = False
        arcs = [self.cost, space.direct & allowed, space.reload & allowed]
        cost, direct, reload = (np.ascontiguousarray(each.T if backward else each) for each in arcs)
        cuts = 0 if bounds_only else len(prices.subset_penalty)
        penalty = np.zeros(-(-cuts // 64) * 64)
        penalty[:cuts] = prices.subset_penalty[:cuts]
        remembered = members = np.zeros((len(cost), 0), np.int64)
        if cuts:
            remembered, members = pack(prices.subset_memory.T), pack(prices.subset_members.T)
        return Rules(
            cost=cost,
            direct=direct,
            reload=reload,
            time_cost=0.0 if bounds_only else float(self.time_cost),
            memory=remembered,  # each run fills this in
            remembered=remembered,
            members=members,
            penalty=penalty,
            completion=completion,
            threshold=float(self.threshold),
            dominance=dominance,
            depots=depots,
        )

    def _cheapest_days(self, labels: np.ndarray, backward: bool, learn: bool) -> tuple[list[Found], bool]:
        """The cheapest days without a cycle, and whether a day with one is cheaper still."""
        totals = labels["total"]
        chosen = np.flatnonzero(totals < self.threshold)
        if len(chosen) == 0:
            return [], False
        chosen = chosen[np.argsort(totals[chosen], kind="stable")[: 10 * self.wanted]]
        paths, elementary = trace(labels, chosen, len(self.cost))
        if learn:
            for path in paths[:CYCLES_PER_SWEEP][~elementary[:CYCLES_PER_SWEEP]]:
                _forbid_cycles(path, self.space.fine)
        chosen_days = chosen[elementary][: self.wanted]
        rows = zip(paths[elementary].tolist(), labels[["stops", "end", "time"]][chosen_days].tolist(), strict=False)
        days = [self._as_day(path, stops, end, time, backward) for path, (stops, end, time) in rows]
        self.space.search.checkpoint(100 + 5 * len(days))
        return days, not elementary[0]

    def _as_day(self, path: list[int], stops: int, end: int, time: float, backward: bool) -> Found:
        graph, nodes = self.space.graph, []
        for node in path[:stops]:
            nodes += [node] if node > 0 else [-node, 0]
        if backward:
            return Found(end, nodes, np.nan)
        back = time + graph.service[nodes[0]] + graph.travel[nodes[0], 0]
        return Found(path[stops], nodes[::-1], float(back - graph.opens[path[stops]]))


def _forbid_cycles(path: Integers, *memories: Flags) -> None:
    """Make every node between two visits to a customer remember that customer."""
    nodes, last_seen = np.abs(path), dict[int, int]()
    for position, node in enumerate(nodes.tolist()):
        if node and node in last_seen:
            for memory in memories:
                memory[nodes[last_seen[node] + 1 : position], node] = True
        last_seen[node] = position
