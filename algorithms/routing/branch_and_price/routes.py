"""Many columns held as arrays, and the sums over them that the master and the route pool need."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....instances.fields import Flags, Floats, Integers
from ...engines.bits import pack, total_of
from ...engines.kernel import kernel
from .problem import Column, Prices

Paths = NDArray[np.int32]  # one path in each row, padded with −1


@dataclass(frozen=True)
class Routes(Sequence[Column]):
    paths: Paths
    costs: Floats
    entries: NDArray[np.object_]

    @classmethod
    def of(cls, columns: Sequence[Column]) -> "Routes":
        if isinstance(columns, Routes):
            return columns
        paths = np.full((len(columns), max((len(column.path) for column in columns), default=2)), -1, np.int32)
        entries = np.empty(len(columns), np.object_)
        for row, column in enumerate(columns):
            paths[row, : len(column.path)], entries[row] = column.path, column.entries
        return cls(paths, np.array([column.cost for column in columns], np.float64), entries)

    @classmethod
    def along(cls, paths: Paths, arc_costs: Floats) -> "Routes":
        """Routes that cost the sum of their arcs."""
        paths = np.ascontiguousarray(paths[:, : max(2, int((paths >= 0).any(axis=0).sum()))])
        return cls(paths, _arc_sums(paths, np.array(arc_costs)), np.empty(len(paths), np.object_))

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, row: Any) -> Any:
        path = self.paths[row]
        return Column(tuple(path[path >= 0].tolist()), float(self.costs[row]), self.entries[row] or ())

    def __add__(self, other: "Routes") -> "Routes":
        paths = np.full((len(self) + len(other), max(self.paths.shape[1], other.paths.shape[1])), -1, np.int32)
        paths[: len(self), : self.paths.shape[1]] = self.paths
        paths[len(self) :, : other.paths.shape[1]] = other.paths
        return Routes(paths, np.concatenate((self.costs, other.costs)), np.concatenate((self.entries, other.entries)))

    def take(self, rows: Flags | Integers) -> "Routes":
        return Routes(self.paths[rows], self.costs[rows], self.entries[rows])

    def arc_sums(self, weights: Flags | Floats) -> Floats:
        return _arc_sums(self.paths, weights.astype(np.float64))

    def within(self, allowed: Flags) -> Flags:
        inside: Flags = self.arc_sums(~allowed) == 0
        return inside

    def visits(self, row_of: Integers, rows: int) -> Floats:
        """How often each route enters the nodes of each row."""
        counts = np.zeros((len(self), rows))
        _count_visits(self.paths, row_of, counts)
        return counts

    def flows(self, weights: Floats, nodes: int) -> Floats:
        tails, heads = self.paths[:, :-1].astype(np.int64), self.paths[:, 1:]
        route, place = np.nonzero(heads >= 0)
        arcs = tails[route, place] * nodes + heads[route, place]
        return np.bincount(arcs, weights[route], nodes * nodes).reshape(nodes, nodes).astype(np.float64)

    def reduced_costs(self, prices: Prices) -> Floats:
        costs: Floats = prices.cost_weight * self.costs - self.arc_sums(prices.arc_prize)
        if len(prices.subset_penalty):
            members, memory = pack(prices.subset_members.T), pack(prices.subset_memory.T)
            _add_penalties(self.paths, members, memory, prices.subset_penalty, costs)
        return costs


@kernel
def _arc_sums(paths: Paths, weights: Floats) -> Floats:
    sums = np.zeros(len(paths))
    for route in range(len(paths)):
        for place in range(1, paths.shape[1]):
            if paths[route, place] < 0:
                break
            sums[route] += weights[paths[route, place - 1], paths[route, place]]
    return sums


@kernel
def _count_visits(paths: Paths, row_of: Integers, counts: Floats) -> None:
    for route in range(len(paths)):
        for place in range(1, paths.shape[1]):
            if paths[route, place] >= 0:
                counts[route, row_of[paths[route, place]]] += 1


@kernel
def _add_penalties(paths: Paths, members: Integers, memory: Integers, penalty: Floats, costs: Floats) -> None:
    for route in range(len(paths)):
        for word in range(members.shape[1]):
            counters = 0
            for place in range(1, paths.shape[1]):
                node = paths[route, place]
                if node < 0:
                    break
                counters &= memory[node, word]
                costs[route] += total_of(counters & members[node, word], word, penalty)
                counters ^= members[node, word]
