"""Runs the forward search under a rule, and turns what it finds into routes or into an error."""

import math
from dataclasses import replace

import numpy as np

from ...instances.errors import InputError
from ...instances.fields import Floats, Integers
from ...models.user_rule import step
from ..routing.branch_and_price.routes import Routes
from ..routing.data import Data
from ..routing.joining import new_joins, paths_of
from ..routing.label_store import Labels
from ..routing.labeller import Labeller
from ..routing.labelling import Rules
from ..routing.search import PlanSearch
from .labelling import Finds, grow
from .labels import Ruled
from .stepper import Stepper


class RuleLabeller(Labeller):
    """`extra_met` holds, after a search, the least extra cost that it paid on each arc: infinite if it drove none."""

    def __init__(self, data: Data, search: PlanSearch, stepper: Stepper, charged: bool) -> None:
        self.stepper, self.charged = stepper, float(charged)
        super().__init__(data, search, backward=False)

    def _allocate(self, blocks: int, cut_words: int, waiting: int) -> None:
        super()._allocate(blocks, cut_words, waiting)
        self.states = np.empty((*self.labels.cost.shape, self.stepper.width))

    def prepare(self, cost_weight: float, least_extra: Floats, routes: int) -> None:
        """Set up the next search, which keeps up to this many routes."""
        self.weight, self.least_extra = cost_weight * self.charged, least_extra
        self.finds = Finds(new_joins(routes), np.empty(routes))

    def _run(self, rules: Rules, opposite: Labels) -> int:
        stepper, broken = self.stepper, np.full(4, -1)
        self.extra_met, scratch = np.full(self.least_extra.shape, math.inf), np.zeros((2, stepper.width))
        costs = self.charged, self.weight, self.least_extra, self.extra_met
        ruled = Ruled(stepper.steps, self.states, scratch, *costs, broken)
        outcome = grow(self.direction, ruled, opposite, rules, self.agenda, self.finds, self.search.halt)
        stepper.raise_failure()
        if broken[0] >= 0:
            raise self._broken_promise(*broken.tolist())
        stepper.between_searches()
        return outcome

    @property
    def ends(self) -> Integers:
        """The last label of each route that was found."""
        return self.finds.joins.ends[: self.finds.joins.heap.size[0]]

    def routes(self, back: Labels, rows: Integers | None = None) -> Routes:
        rows = np.arange(len(self.ends)) if rows is None else rows
        routes = Routes.along(paths_of(self.labels, back, self.ends[rows]), self.data.distance)
        return replace(routes, costs=self.finds.true_cost[rows])

    def _broken_promise(self, node: int, low: int, high: int, head: int) -> InputError:
        rule, arc = self.stepper.rule, self.stepper.steps.entries[[node, head]].tolist()
        less, more = (self.stepper.state_of(self.states[label].tolist()) for label in (low, high))
        (after_less, cost_less), (after_more, cost_more) = step(rule, less, *arc), step(rule, more, *arc)
        if cost_less == math.inf:
            fault = "refuses the first and allows the second"
        elif cost_less > cost_more:
            fault = f"charges the first {cost_less:.10g} and the second only {cost_more:.10g}"
        else:
            fault = f"takes the first to {after_less} and the second to {after_more}"
        return InputError(
            f"rule {rule.name} is not monotone: the state {less} is no greater than {more}, but from {arc[0]} to "
            f"{arc[1]} it {fault}. Turn round an entry of which more is better, or leave out monotone=True"
        )
