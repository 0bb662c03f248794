"""Branch-and-bound on tour prefixes.

The tree is searched level by level, so that all orders of one set of customers meet and the dominated ones drop out.
A level that outgrows memory is searched in parts, depth first, which costs time but no proof.
"""

from dataclasses import dataclass

import numpy as np

from ...instances.fields import Integers
from ...instances.ptsptw import PTSPTW
from ..routing.search import PlanSearch
from . import Options
from .branching import Nodes, Pruning, branch
from .completion import Layer, least_approaches, tabulate
from .data import by_deadline, data_of, order_of, plan_of
from .dominance import new_rivals
from .recursion import follow, new_prefix
from .sets import firsts, single_set
from .timed_completion import Curves, Grid, curve_count, fitting_grid, tabulate_in_time

MOST_MEMORY = 1e9  # bytes, for each of the two tables and for the tree
DIVE_WIDTH = 200  # the prefixes of each length that the beam search keeps
PATIENCE = 1.0  # scales how long the search tries to do without the timed table
_PARENTS_AT_ONCE = 2000
_ENTRIES_AT_ONCE = 10**7  # in the orders of one batch's children: customers² for each parent


def run(instance: PTSPTW, search: PlanSearch, options: Options) -> None:
    tree = Tree(instance, search, options)
    if search.plan is None:
        search.offer(plan_of(by_deadline(tree.data)))
    if not instance.customers:
        search.raise_bound(np.inf)
        return
    if options.completion_table:
        tree.layers = tabulate(tree.data, search, tree.memory)
    tree.dive()
    if 0 in tree.layers and instance.lateness_matters:
        # Search for about as long as the second table would take, so that easy instances never pay for it.
        tree.exhaust(most_nodes=PATIENCE * (1000 + curve_count(tree.layers) / 50))
        tree.add_timed_table()
    tree.exhaust()


@dataclass
class Level:
    """Prefixes of one length, sorted by set. Those before `done` have been branched on."""

    depth: int
    nodes: Nodes
    done: int = 0

    def __post_init__(self) -> None:
        self.nodes = _pick(self.nodes, np.lexsort((self.nodes.bounds, *self.nodes.sets.T)))
        self.set_ends = np.append(np.flatnonzero(firsts(self.nodes.sets))[1:], len(self.nodes.bounds))

    @property
    def finished(self) -> bool:
        return self.done == len(self.nodes.bounds)

    @property
    def bound(self) -> float:
        return float(self.nodes.bounds[self.done :].min(initial=np.inf))

    def take(self, count: int) -> Nodes:
        """The next prefixes, with all others of the same sets."""
        wanted = min(self.done + count, len(self.nodes.bounds))
        begin, self.done = self.done, int(self.set_ends[np.searchsorted(self.set_ends, wanted)])
        return _pick(self.nodes, slice(begin, self.done))


class Tree:
    def __init__(self, instance: PTSPTW, search: PlanSearch, options: Options) -> None:
        self.search, self.options, self.size = search, options, len(instance.customers)
        self.data = data_of(instance)
        self.prefix, self.rivals = new_prefix(self.data, instance.most_arrival_times), new_rivals(self.size + 1)
        self.approaches = least_approaches(self.data)
        self.layers: dict[int, Layer] = {}
        self.grid, self.curves = Grid(self.data.opens, 1, 1, 1), dict[int, Curves]()
        self.memory = min(MOST_MEMORY, search.limits.memory_limit / 4)
        self.batch = min(_PARENTS_AT_ONCE, 1 + _ENTRIES_AT_ONCE // (self.size + 1) ** 2)
        self.root = Nodes(by_deadline(self.data)[None], single_set(range(1), self.size + 1), np.zeros(1))

    def dive(self) -> None:
        """Beam search: look for a better tour among the most promising prefixes of each length. It proves nothing."""
        if self.search.closed or not self.options.warm_start:
            return
        nodes, width = self.root, min(DIVE_WIDTH, self.batch)
        for depth in range(self.size):
            nodes = self._children(Level(depth, nodes), np.inf)
            nodes = _pick(nodes, np.argsort(nodes.bounds, kind="stable")[:width])
        self._offer_best(nodes)

    def add_timed_table(self) -> None:
        if self.search.closed or self.search.plan is None:
            return
        follow(self.data, self.prefix, order_of(self.search.plan), self.size, np.inf)
        if grid := fitting_grid(self.data, self.layers, self.prefix, self.memory):
            self.grid, self.curves = grid, tabulate_in_time(self.data, self.layers, grid, self.search)
            self.search.statistics["timed curves"] = curve_count(self.layers)
            self.dive()

    def exhaust(self, most_nodes: float = np.inf) -> None:
        """Search the tree from its root, until it is done or would take more nodes than allowed."""
        levels = [Level(0, self.root)]
        while levels and not self.search.closed:
            level = levels[-1]
            most_nodes -= len(level.nodes.bounds) - level.done
            if most_nodes < 0:
                return
            room = (self.memory - sum(_bytes(each.nodes) for each in levels)) / 4
            children = self._children(level, room)
            if level.finished:
                levels.pop()
            if level.depth + 1 == self.size:
                self._offer_best(children)
            elif len(children.bounds):
                levels.append(Level(level.depth + 1, children))
            # If any tour beats the cutoff, a best one begins with a prefix that is still open.
            self.search.raise_bound(min((each.bound for each in levels), default=np.inf))
            self.search.note("level", depth=level.depth + 1, prefixes=len(children.bounds), bound=self.search.bound)

    def _children(self, level: Level, room: float) -> Nodes:
        """Branch on a level's prefixes, until none is left or the children fill `room` bytes."""
        parts = [_pick(self.root, slice(0))]
        while not level.finished:
            parts.append(self._branch(level.take(self.batch), level.depth))
            room -= _bytes(parts[-1])
            if room <= 0:
                break
        return Nodes._make(np.concatenate(arrays) for arrays in zip(*parts, strict=True))

    def _branch(self, parents: Nodes, depth: int) -> Nodes:
        search, layer = self.search, self.layers.get(depth + 1)
        stand_in = Layer(self.root.sets, np.zeros((1, 1)), np.zeros(1))
        curves = self.curves.get(depth + 1, np.zeros((0, 0, 0), np.float32))
        pruning = Pruning(
            search.cutoff,
            self.approaches,
            layer or stand_in,
            layer is not None,
            self.grid,
            curves,
            self.options.dominance,
        )
        most = len(parents.bounds) * (self.size - depth)
        children = Nodes._make(np.empty((most, *array.shape[1:]), array.dtype) for array in parents)
        count, work = branch(self.data, self.prefix, self.rivals, pruning, parents, depth, children, search.halt)
        search.statistics["nodes"] += len(parents.bounds)
        search.checkpoint(work / 200)
        return _pick(children, np.arange(count))

    def _offer_best(self, tours: Nodes) -> None:
        """The bound of a whole tour is its cost."""
        if len(tours.bounds):
            self.search.offer(plan_of(tours.orders[np.argmin(tours.bounds)]))


def _pick(nodes: Nodes, which: Integers | slice) -> Nodes:
    return Nodes(nodes.orders[which], nodes.sets[which], nodes.bounds[which])


def _bytes(nodes: Nodes) -> int:
    return sum(array.nbytes for array in nodes)
