"""Cuts from the scenarios' subproblems: those of Benders and, for integer recourse, of Laporte and Louveaux.

Scenarios are put in groups, and each group's θ stands for its mean cost. `subproblem.py` gives a linear function for
each scenario, from which come

    optimality cuts     θ ≥ the group's mean of (constant + slopes · x)
    feasibility cuts    0 ≥ constant + slopes · x      for a scenario that has no second stage

An integer subproblem is solved only where these fail to remove the master's point (Angulo, Ahmed and Dey 2016).
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ....instances.fields import Floats, Integers
from ..cuts import Cut
from ..l_shaped import optimality_cut
from ..programme import Unbounded
from ..search import Search
from .compiling import FirstStage
from .extensive import unit_of
from .master import Finding, FineCut, new_thetas
from .scenarios import Scenarios
from .subproblem import Linear, Relaxed, Solved, Subproblem

_MOST_GROUPS = 100  # more of them need fewer rounds, but make a larger master
_STEEP = 1e4  # beside slopes so many times what an integer cut adds to θ, that gain is lost in the master's tolerances
_FEW_BINARIES = 8  # a tree over so few is smaller than the rounds of cuts that would prune it


class BendersCuts:
    def __init__(self, first: FirstStage, scenarios: Scenarios, probabilities: Floats) -> None:
        self.first, self.scenarios, self.probabilities = first, scenarios, probabilities
        subproblems = scenarios.subproblems
        self.linked = np.unique(np.concatenate([each.linked for each in subproblems]))
        self.places = [np.searchsorted(self.linked, each.linked) for each in subproblems]
        self.binary = bool(first.binary(self.linked).all())
        if any(each.programme.has_integers for each in subproblems):
            first.require_binary(self.linked, "the second stage has integer variables", 'or use method="milp"')
        self.groups = np.array_split(np.arange(len(subproblems)), min(len(subproblems), _MOST_GROUPS))
        self.thetas = new_thetas(len(self.groups))
        unit = unit_of(first.programme, subproblems)
        self.weights = np.array([probabilities[group].sum() for group in self.groups]) * unit
        self.lower_bounds = np.full(len(self.groups), -math.inf)
        self._last: tuple[bytes, list[Relaxed]] | None = None
        self._solved: dict[bytes, list[Solved]] = {}

    def initial_bounds(self) -> tuple[Floats, Sequence[Cut]]:
        relaxed, first = self._relaxed(np.zeros(0), Subproblem.relax_anywhere), self.first.programme
        for number, mean in self._means(relaxed):
            sloped = self.linked[mean.slopes != 0]
            slopes = mean.slopes[mean.slopes != 0]
            least = slopes * np.where(slopes > 0, first.lower[sloped], first.upper[sloped])
            self.lower_bounds[number] = mean.constant + least.sum() - 1e-12 * (abs(mean.constant) + np.abs(least).sum())
        return self.lower_bounds, self._linear_cuts(relaxed)

    def cuts_along_ray(self, direction: Floats) -> Sequence[Cut]:
        return self._linear_cuts(self._relaxed(direction, Subproblem.relax_along))

    def cuts_at_fractional(self, values: Floats) -> Sequence[Cut]:
        few = self.binary and len(self.linked) <= _FEW_BINARIES
        return [] if few else self._linear_cuts(self._relaxed(values))

    def examine(self, values: Floats, helps: Callable[[Cut], bool]) -> Finding:
        key = values[self.linked].tobytes()
        if self._last is None or self._last[0] != key:
            self._last = key, self._relaxed(values)
        relaxed = self._last[1]
        cuts = self._linear_cuts(relaxed)
        feasible, unsettled = all(each.feasible for each in relaxed), any(each.cost is None for each in relaxed)
        # The first solution is worth having at once, in case the search is stopped.
        wait = unsettled and self.scenarios.search.best and key not in self._solved and any(map(helps, cuts))
        if wait or not feasible:
            return Finding(math.inf, cuts)
        solved = self._solved.get(key) or self.scenarios.solved(values, relaxed)
        if self.binary:
            if unsettled:
                self._solved[key] = solved
            cuts += self._integer_cuts(values, relaxed, solved)
        costs = np.array([each.cost for each in solved])
        return Finding(math.fsum(self.probabilities * costs) if np.isfinite(costs).all() else math.inf, cuts)

    def _relaxed(
        self, values: Floats, how: Callable[[Subproblem, Floats, Search[Any]], Relaxed] = Subproblem.relax
    ) -> list[Relaxed]:
        relaxed = self.scenarios.relaxed(values, how)
        if unbounded_variable := self.scenarios.unbounded_variable:
            raise Unbounded(unbounded_variable)
        return relaxed

    def _shares(self, number: int) -> Floats:
        """What one unit of each of a group's costs adds to its θ."""
        return self.probabilities[self.groups[number]] / (self.weights[number] or 1.0)

    def _means(self, relaxed: Sequence[Relaxed]) -> Iterator[tuple[int, Linear]]:
        """For each group whose scenarios are all feasible, a linear function that is at most its θ."""
        for number, group in enumerate(self.groups):
            if all(relaxed[scenario].feasible for scenario in group):
                constant, slopes, sizes = 0.0, np.zeros(len(self.linked)), np.zeros(len(self.linked))
                for scenario, share in zip(group, self._shares(number), strict=True):
                    cut = relaxed[scenario].cut
                    constant += share * cut.constant
                    slopes[self.places[scenario]] += share * cut.slopes
                    sizes[self.places[scenario]] += share * np.abs(cut.slopes)
                yield number, Linear(constant, np.where(np.abs(slopes) > 1e-15 * sizes, slopes, 0.0))

    def _linear_cuts(self, relaxed: Sequence[Relaxed]) -> list[Cut]:
        cuts: list[Cut] = [
            FineCut("optimality", [(self.thetas[number], 1.0), *self._terms(self.linked, mean)], mean.constant)
            for number, mean in self._means(relaxed)
        ]
        for each, subproblem in zip(relaxed, self.scenarios.subproblems, strict=True):
            if not each.feasible:
                cuts.append(FineCut("feasibility", self._terms(subproblem.linked, each.cut), each.cut.constant))
        return cuts

    def _integer_cuts(self, values: Floats, relaxed: Sequence[Relaxed], solved: Sequence[Solved]) -> Iterator[Cut]:
        """The cut of Laporte and Louveaux. Where it can, it builds on the Benders cut instead of θ's lower bound."""
        ones, zeros = self.first.ones_and_zeros(self.linked, values)
        if any(each.bound == math.inf for each in solved):
            yield optimality_cut("no-good", [], 1.0, ones, zeros)
            return
        for number, mean in self._means(relaxed):
            bounds = np.array([solved[scenario].bound for scenario in self.groups[number]])
            if not np.isfinite(bounds).all():
                continue
            theta, cost, floor = self.thetas[number], float(self._shares(number) @ bounds), self.lower_bounds[number]
            if np.abs(mean.slopes).max(initial=0.0) > _STEEP * max(1.0, cost - floor):
                cut = optimality_cut("integer", [theta], cost, ones, zeros, float(floor))
                yield FineCut(cut.kind, cut.terms, cut.lower)
            elif any(relaxed[each].cost is None for each in self.groups[number]):
                excess = cost - mean.constant - float(mean.slopes @ values[self.linked])
                cut = optimality_cut("integer", [theta], excess, ones, zeros)
                yield FineCut(cut.kind, [*cut.terms, *self._terms(self.linked, mean)], cut.lower + mean.constant)

    def _terms(self, columns: Integers, linear: Linear) -> list[tuple[Any, float]]:
        """−slopes · x"""
        pairs = zip(columns.tolist(), linear.slopes.tolist(), strict=True)
        return [(self.first.variables[column], -slope) for column, slope in pairs if slope]
