"""Under `auto`, a second method gets a turn when the first is slow to find any bound.

A turn runs inside a checkpoint of the first method, which afterwards goes on where it was, with any better plan. More
turns follow, each longer, only while the second method's bound is close to the best plan and the first does not raise
it. Turns are measured in work, so a run can still be repeated.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from ..engines.limits import Finished, NumericalTrouble
from .search import PlanSearch

PATIENCE = 1.5e6  # work that the first method has to itself, so that easy solves pay nothing
FIRST_TURN = 1e6
USEFUL_BOUND, PROMISING_BOUND = 0.75, 0.95  # as shares of the best plan's cost


@dataclass
class Turns:
    search: PlanSearch
    method: str
    run: Callable[[], None]
    work: float = FIRST_TURN
    reached: float = -math.inf  # the bound after the last turn

    def arrange(self, at_once: bool = False) -> None:
        self.search.alarm = self.search.limits.work + (0 if at_once else PATIENCE), self._take

    def _take(self) -> None:
        search, reason = self.search, self.search.reason
        if search.bound > (self.reached if math.isfinite(self.reached) else USEFUL_BOUND * search.upper):
            return
        search.alarm = search.limits.work + self.work, _end_turn
        search.note("turn", method=self.method, over=False)
        with suppress(Finished, NumericalTrouble):
            self.run()
        search.note("turn", method=self.method, over=True)
        search.alarm, search.reason = None, reason
        if search.closed:
            search.method = self.method
            raise Finished
        if search.bound >= PROMISING_BOUND * search.upper:
            search.alarm = search.limits.work + self.work, self._take
            self.reached, self.work = search.bound, 4 * self.work


def _end_turn() -> None:
    raise Finished
