"""Runs the labelling kernels: prepares their input, and gives them more room when they run out of it."""

import math

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.bits import pack
from ..engines.kernel import kernel
from .agenda import KEPT, STEPS, new_agenda
from .branch_and_price.problem import Prices
from .data import Data
from .label_store import BUCKETS, Labels, new_labels
from .labelling import COMPLETE, OUT_OF_ROOM, TOO_LONG, Direction, Rules, grow
from .labels import Duals
from .search import PlanSearch

STEPS_PER_WORK = 250


class Labeller:
    """One direction of the search. Its arrays are reused from one round of pricing to the next."""

    def __init__(self, data: Data, search: PlanSearch, backward: bool) -> None:
        self.data, self.search, self.backward = data.mirrored if backward else data, search, backward
        self.unreachable = _unreachable(self.data)
        self.lengths = data.growing_budgets
        self.steps = self.kept = 0
        self._allocate(blocks=8 * len(data.opens), cut_words=0, waiting=256 * len(data.opens))

    def _allocate(self, blocks: int, cut_words: int, waiting: int) -> None:
        self.blocks, self.waiting = blocks, waiting
        self.labels = new_labels(self.data, blocks, cut_words)
        self.agenda = new_agenda(self.labels, waiting)

    def set_prices(self, prices: Prices, arc_cost: Floats, allowed: Flags, neighbours: Integers) -> None:
        if self.backward:
            arc_cost, allowed = np.ascontiguousarray(arc_cost.T), allowed.T
        heads = np.empty(allowed.shape, np.int64)
        _list_heads(np.ascontiguousarray(allowed), heads)
        members, remembered = pack(prices.subset_members.T), pack(prices.subset_memory.T)
        self.duals = Duals(arc_cost, heads, neighbours, members, remembered, prices.subset_penalty)
        if members.shape[1] > len(self.labels.counters):
            self._allocate(self.blocks, members.shape[1], self.waiting)

    @property
    def direction(self) -> Direction:
        return Direction(self.data, self.duals, self.labels, self.unreachable)

    def grow(self, rules: Rules, opposite: Labels, job: PlanSearch | None = None) -> bool:
        """Returns whether the search ran to its end. If not, its labels prove nothing. A side `job` counts the work."""
        while True:
            outcome = self._run(rules._replace(lengths=self.lengths), opposite)
            self.steps, self.kept = self.agenda.tally[[STEPS, KEPT]].tolist()
            (job or self.search).checkpoint(30 + self.steps / STEPS_PER_WORK)
            if outcome == TOO_LONG:
                self.lengths = True
            elif outcome != OUT_OF_ROOM:
                return outcome == COMPLETE
            else:
                self._enlarge()

    def _run(self, rules: Rules, opposite: Labels) -> int:
        self.used_arcs = np.zeros(self.data.distance.shape, np.bool_)
        return grow(self.direction, opposite, rules, self.agenda, self.used_arcs, self.search.halt)

    def _enlarge(self) -> None:
        """Only what gets written takes up memory, so the arrays grow by a wide margin."""
        full = self.labels.blocks_taken[0] == len(self.labels.node_of)
        needed = sum(array.nbytes for array in self.labels) if full else 56 * self.waiting
        if needed > self.search.limits.memory_left:
            raise MemoryError
        self._allocate(self.blocks * (4 if full else 1), len(self.labels.counters), self.waiting * (2 if full else 4))


@kernel
def _list_heads(allowed: Flags, heads: Integers) -> None:
    for tail in range(len(allowed)):
        count = 0
        for head in range(len(allowed)):
            heads[tail, count] = head
            count += allowed[tail, head] and head != tail
        heads[tail, count] = -1


def _unreachable(data: Data) -> Integers:
    """By node and bucket, the customers whose windows have all closed by the time any path could get there."""
    last_start = np.full((int(data.customer_of.max()) + 1, len(data.opens)), -math.inf)
    deadlines = data.closes + 4 * data.tolerance - data.quickest
    np.maximum.at(last_start, data.customer_of[1:], deadlines.T[1:])
    bucket_starts = np.arange(BUCKETS) * (data.horizon / BUCKETS)
    return pack(bucket_starts[None, :, None] > last_start.T[:, None, :])
