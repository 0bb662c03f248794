"""Reliability branching: strong branching on a variable while it is new, and its pseudo-costs after that.

A pseudo-cost is the mean rise of the bound for each unit by which a branch has moved the variable. A variable with the
fractional part f scores (f · pseudo-cost down) · ((1 − f) · pseudo-cost up), and the highest score is branched on.
"""

from collections.abc import Callable

import numpy as np

from ...instances.fields import Floats, Integers

_TRIALS_PER_NODE = 6


class PseudoCosts:
    def __init__(self, columns: int) -> None:
        self.gains = np.zeros((2, columns))  # per unit of change, for the branches down and up
        self.counts = np.zeros((2, columns))

    def record(self, column: int, up: bool, change: float, gain: float) -> None:
        if change > 1e-6:
            self.gains[int(up), column] += max(gain, 0.0) / change
            self.counts[int(up), column] += 1

    def choose(self, candidates: Integers, values: Floats, trial: Callable[[int, bool], float]) -> int:
        """The candidate whose two branches promise to raise the bound most."""
        if len(candidates) == 1:
            return int(candidates[0])
        changes = np.array([values[candidates] % 1, 1 - values[candidates] % 1])
        untried = self.counts[:, candidates].min(axis=0) == 0
        promising = [place for place in np.argsort(-self._scores(candidates, changes)) if untried[place]]
        for place in promising[:_TRIALS_PER_NODE]:
            for up in (False, True):
                column = int(candidates[place])
                self.record(column, up, changes[int(up), place], trial(column, up))
        return int(candidates[np.argmax(self._scores(candidates, changes))])

    def _scores(self, candidates: Integers, changes: Floats) -> Floats:
        usual = (self.gains.sum() + 1e-3) / max(1.0, self.counts.sum())
        counts = self.counts[:, candidates]
        rates = np.where(counts > 0, self.gains[:, candidates] / np.maximum(counts, 1), usual)
        scores: Floats = np.maximum(rates * changes, 1e-3 * usual * changes).prod(axis=0)
        return scores
