"""Chooses how hard the pricer tries in each round.

A quick search that finds only a column or two still costs a solve of the master. So a harder search follows at once
if, going by its last run, it would find more columns for the work. A heuristic that has become slower than the
complete search is left out.
"""

import math

from ..search import PlanSearch
from .problem import MAX_EFFORT, Priced, Pricer, Prices


class Efforts:
    def __init__(self, pricer: Pricer, search: PlanSearch) -> None:
        self.pricer, self.search = pricer, search
        self.columns, self.work = [0] * (MAX_EFFORT + 1), [0.0] * (MAX_EFFORT + 1)  # of each effort's last run
        self.complete_work = math.inf

    def price(self, prices: Prices, max_effort: int, master_work: float) -> Priced:
        best, started = Priced([], None), self.search.limits.work
        for effort in range(max_effort + 1):
            if effort < max_effort == MAX_EFFORT and self.work[effort] > self.complete_work:
                continue
            before = self.search.limits.work
            rate = len(best.columns) / (master_work + before - started)
            if rate > 0 and rate >= self.columns[effort] / (master_work + self.work[effort]):
                continue
            priced = self.pricer.price(prices, effort)
            self.search.checkpoint(150)
            self.columns[effort], self.work[effort] = len(priced.columns), self.search.limits.work - before
            best = Priced(max(priced.columns, best.columns, key=len), priced.least)
            if effort == MAX_EFFORT:
                self.complete_work = math.inf if priced.least is None else self.work[effort]
            if best.least is not None:
                break
        return best
