"""Solves a programme whose integer variables do not decide its cost, so that no point may be excluded by them alone."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...instances.fields import Floats
from .branch_and_cut import BranchAndCut, Node
from .cancellation import needs_checked_bounds
from .cuts import Point
from .limits import NumericalTrouble
from .milp import run_highs
from .programme import Programme
from .search import Search
from .tolerances import PROOF_TOLERANCE, PRUNING_TOLERANCE


class Decision(NamedTuple):
    """Values for the columns, with their checked cost: None if they are no solution."""

    values: Floats
    objective: float | None


@dataclass
class DecisionSearch(Search[Decision]):
    evaluate: Callable[[Decision], Decision] = lambda decision: decision
    tolerance: float = PRUNING_TOLERANCE
    on_bound: Callable[[float], None] | None = None

    @classmethod
    def within(cls, outer: Search[Any], on_bound: Callable[[float], None] | None = None) -> "DecisionSearch":
        """For a part of the outer search's problem. Parts may cancel in the sum, so each is solved more finely."""
        return cls(limits=outer.limits, seed=outer.seed, halt=outer.halt, tolerance=1e-11, on_bound=on_bound)

    @property
    def cutoff(self) -> float:
        return self.upper - self.tolerance * max(1.0, abs(self.upper)) if self.best else math.inf

    def nearly_closes(self, bound: float) -> bool:
        """Whether a bound that rounding keeps short of the cutoff is still near enough for a proof."""
        gap = min(PROOF_TOLERANCE / 2, 1000 * self.tolerance) * max(1.0, abs(self.upper)) if self.best else 0.0
        return bound >= self.upper - gap

    def offer(self, decision: Decision) -> float:
        cost = self.cost_of(decision)
        if cost + PROOF_TOLERANCE * max(1.0, abs(cost)) < self.bound:
            # Anyone's model may be so sensitive that a row met only within a tolerance is worth more than the proof.
            self.bound = -math.inf
            super().offer(decision)
            raise NumericalTrouble("a solution beats the bound, so the model is too badly scaled for a proof")
        return super().offer(decision)

    def raise_bound(self, bound: float) -> None:
        super().raise_bound(bound)
        if self.on_bound:
            self.on_bound(self.bound)


class MixedTree(BranchAndCut):
    """A node whose integers are all fixed still holds many solutions, so only its bound can close it."""

    search: DecisionSearch
    nodes_left = math.inf

    def run(self) -> None:
        # Along an integer variable without a bound, a plunge may never end.
        unbounded = np.isinf(self.matrix.reach[self.matrix.integers]).any()
        self.tree.explore(Node(), self.split, plunge=0.0 if unbounded else 0.4)

    def split(self, node: Node) -> list[Node]:
        self.nodes_left -= 1
        if self.nodes_left < 0:
            self.tree.give_up(node, "the tree met its limit on nodes")
            return []
        return super().split(node)

    def split_around(self, node: Node, values: Floats) -> list[Node]:
        integers = self.matrix.integers
        if np.all(self.lower[integers] == self.upper[integers]) and np.any(values[integers] != self.lower[integers]):
            # HiGHS lets a fixed variable drift while it is in the basis, which a big-M magnifies. Afresh, none is.
            self.programme.highs.clearSolver()
            if self.tighten(node) is None:
                return []
        if self.search.nearly_closes(node.bound) or np.all(self.lower[integers] == self.upper[integers]):
            self.tree.give_up(node, "rounding errors keep the bound from rising further; is the model badly scaled?")
            return []
        return super().split_around(node, values)


def minimise(programme: Programme, search: DecisionSearch, first_nodes: int = 0) -> None:
    """Solve a programme that has no `improving_ray`.

    HiGHS's tree goes first. It lets 1e-6 pass for 0, which a big-M magnifies, so its optimum may cost more than its
    bound once the integers are rounded. Our own tree, which branches on such values too, then closes the gap.
    As it starts up much sooner, it can also be given some `first_nodes`, which settle most small programmes.
    It works alone on awkward numbers, as it checks each bound and HiGHS's tree does not.
    """
    if programme.contradictory:
        search.raise_bound(math.inf)
        return
    matrix = programme.matrix(search)

    def decision_at(point: Point) -> Decision:
        return completed(programme, point.values, search)

    if first_nodes:
        tree = MixedTree(matrix, (), decision_at)
        tree.nodes_left = first_nodes
        with suppress(NumericalTrouble):
            tree.run()
    if programme.has_integers and not search.nearly_closes(search.bound) and not needs_checked_bounds(programme):
        with suppress(NumericalTrouble):
            run_highs(matrix, (), decision_at)
    if not search.nearly_closes(search.bound):
        MixedTree(matrix, (), decision_at).run()


def completed(programme: Programme, values: Floats, search: Search[Any]) -> Decision:
    """A solution with these integers, rounded. If the other values then break a row, they are solved for again."""
    values = programme.rounded(values)
    if not programme.admits(values, tolerance=1e-10, share=0.0):  # huge values must not hide a broken row
        fixed = programme.with_fixed(programme.integers, values[programme.integers])
        optimum = fixed.relaxation(search).solve()
        if optimum is None or not programme.admits(values := fixed.rounded(optimum.values)):
            return Decision(values, None)
    return Decision(values, math.fsum(programme.costs * programme.with_exact_greatest(values)))
