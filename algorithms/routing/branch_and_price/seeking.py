"""Spends a share of the work on finding plans, since a small gap is what lets arcs and routes be dropped."""

import numpy as np

from .column_generation import ColumnGeneration, Node
from .diving import dive
from .master import MasterSolution

_SHARE = 0.22  # of the work so far
_REBUILD_SHARE = 0.15  # for one run
_LONG_WAIT = 7e5  # work


class PlanSeeker:
    """Dives take turns with the problem's own heuristics. Each finds plans that the others miss."""

    def __init__(self, generation: ColumnGeneration) -> None:
        self.generation, self.problem, self.limits = generation, generation.problem, generation.search.limits
        self.started, self.work, self.turns = self.limits.work, 0.0, 0

    def seek(self, node: Node, solution: MasterSolution) -> bool:
        """At a node's optimum. Returns whether the master has been disturbed."""
        before = self.limits.work
        if self.work > _SHARE * (before - self.started):
            return False
        self.turns += 1
        if self.problem.rebuild and self.turns % 3 != 2:
            self._rebuild(solution)
            return False
        dive(self.generation, node, solution)
        if self.problem.improve and node.bound < self.generation.cutoff:
            self.problem.improve(self.limits.work - before)
        self.work += self.limits.work - before
        return True

    def while_pricing(self, solution: MasterSolution) -> None:
        """A slow node must not keep the user waiting for a good plan."""
        spent = self.limits.work - self.started
        if spent > _LONG_WAIT and self.work < _SHARE / 2 * spent:
            self._rebuild(solution)

    def _rebuild(self, solution: MasterSolution) -> None:
        if self.problem.rebuild:
            before, (routes, weights) = self.limits.work, self.generation.master.used(solution)
            heaviest_first = routes.take(np.argsort(-weights, kind="stable"))
            self.problem.rebuild(heaviest_first, _REBUILD_SHARE * (before - self.started))
            self.work += self.limits.work - before
