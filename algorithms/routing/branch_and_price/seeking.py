"""Spends a share of the work on finding plans, since a small gap is what lets arcs and routes be dropped."""

import numpy as np

from ...engines.side_jobs import SideJob
from ..search import PlanSearch
from .column_generation import ColumnGeneration, Node
from .diving import dive
from .master import MasterSolution

_SHARE = 0.22  # of the work so far
_REBUILD_SHARE = 0.15  # for one run
_FADING, _LEAST_HOPE = 0.85, 0.4
_LONG_WAIT = 7e5  # work
_PAUSE = 2  # a spare thread rebuilds for one part in so many of the time, and is free for pricing in the others


class PlanSeeker:
    """Dives take turns with the problem's own heuristics. Each finds plans that the others miss."""

    def __init__(self, generation: ColumnGeneration) -> None:
        self.generation, self.problem, self.search = generation, generation.problem, generation.search
        self.started, self.work, self.turns, self.rebuilds = self.search.limits.work, 0.0, 0, 0
        self.known, self.last_success = self.search.upper, 0
        self.alongside = self.search.limits.threads > 1 and self.problem.rebuild is not None
        self.jobs: list[SideJob[PlanSearch]] = []
        self.jobs_due = self.next_jobs = 0.0  # in work spent

    @property
    def spent(self) -> float:
        return self.search.limits.work - self.started

    @property
    def hope(self) -> float:
        """Scales the shares. It fades with each turn that finds nothing better."""
        if self.search.upper < self.known:
            self.known, self.last_success = self.search.upper, self.turns
        return max(_LEAST_HOPE, _FADING ** (self.turns - self.last_success))

    def seek(self, node: Node, solution: MasterSolution) -> bool:
        """At a node's optimum. Returns whether the master has been disturbed."""
        before = self.spent
        if self.work > (_SHARE / 5 if self.alongside else _SHARE) * self.hope * before:
            return False
        self.turns += 1
        diving = self.alongside or not self.problem.rebuild or self.turns % 3 == 2
        if diving:
            dive(self.generation, node, solution)
            if self.problem.improve and node.bound < self.generation.cutoff and not self.alongside:
                self.problem.improve(0.0 if self.problem.rebuild else self.spent - before)
        else:
            self._rebuild(solution).finish()
        self.work += self.spent - before
        return diving

    def while_pricing(self, solution: MasterSolution) -> None:
        """A slow node must not keep the user waiting for a good plan."""
        before = self.spent
        if self.alongside:
            self._tend_jobs(solution)
        elif self.problem.rebuild and before > _LONG_WAIT and self.work < _SHARE / 2 * self.hope * before:
            self.turns += 1
            self._rebuild(solution).finish()
            self.work += self.spent - before

    def _tend_jobs(self, solution: MasterSolution) -> None:
        """Jobs are taken in once this thread has done as much work as each of them, and so seldom waits."""
        if self.jobs and self.spent > self.jobs_due:
            while self.jobs:
                self.jobs[-1].finish()
                self.jobs.pop()
            self.next_jobs = (1 + (_PAUSE - 1) * _REBUILD_SHARE) * self.spent
        if not self.jobs and self.spent > max(self.next_jobs, _LONG_WAIT / 5):
            self.jobs = [self._rebuild(solution) for _ in range(max(1, self.search.limits.threads - 2))]
            self.jobs_due = (1 + _REBUILD_SHARE) * self.spent

    def cancel_jobs(self) -> None:
        for job in self.jobs:
            job.cancel()

    def _rebuild(self, solution: MasterSolution) -> SideJob[PlanSearch]:
        self.rebuilds += 1
        (routes, weights), work = self.generation.master.used(solution), _REBUILD_SHARE * self.spent
        work *= 1.0 if self.alongside else self.hope
        heaviest_first, seed = routes.take(np.argsort(-weights, kind="stable")), self.search.seed + self.rebuilds

        def rebuild(job: PlanSearch) -> None:
            if self.problem.rebuild:
                job.seed = seed
                self.problem.rebuild(heaviest_first, work, job)

        return SideJob(self.search, rebuild)
