"""Makes the completion bounds for a set of prices, in the most detail that there is room for.

Labels of the relaxation are extended from both ends, as in bidirectional labelling. A backward label is kept only if
some forward label joins it into a route below the threshold; the arcs that no such route uses can be eliminated.
"""

import math

import numpy as np

from ...instances.fields import Flags
from ..routing.search import PlanSearch
from .completion import LABEL, Guide, Labels, Sieve, charge_time, label_backwards, new_labels
from .data import Data
from .detail import choose_detail
from .duals import Duals
from .relaxation import Relaxation

NEIGHBOURS = 8
LABELS_PER_NODE = 8_000
LABELS_MADE = 1_000_000


class Bounds:
    """A set of completion bounds (a `Guide`) lasts until the next one is made, as they share their memory."""

    def __init__(self, data: Data, relaxation: Relaxation, search: PlanSearch) -> None:
        self.relaxation, self.mirrored, self.search = relaxation, _mirrored(relaxation), search
        self.starts, self.ends = (new_labels(len(data.nodes), LABELS_PER_NODE) for _ in range(2))
        self.made = np.zeros(LABELS_MADE, dtype=LABEL)
        self.fine = choose_detail(data, relaxation, NEIGHBOURS, full=True)
        self.light = choose_detail(data, relaxation, NEIGHBOURS, full=False)
        self.coarse = choose_detail(data, relaxation, 1, full=False)

    def rough(self, duals: Duals) -> Guide:
        """Heuristic labels: they steer the search towards good routes, but are no valid bounds."""
        guide = Guide(self.relaxation, duals, self.fine._replace(rough=True), self.ends)
        return guide if self._label(guide, math.inf) is not None else self._trivial(duals)

    def below(self, duals: Duals, threshold: float) -> tuple[Guide, Flags]:
        """Bounds that hold for all routes below the threshold, and the arcs that such routes may use.

        Forward labels without loads or cuts come first, so that few of the detailed ones need to be made.
        """
        backwards = duals._replace(arc_cost=duals.arc_cost.T.copy(), time_cost=0.0)
        sieved = self._label(Guide(self.mirrored, backwards, self.light, self.starts), math.inf) is not None
        charge_time(self.starts, duals.time_cost)
        attempts = [(self.fine, threshold), (self.light, threshold)] if sieved else []
        # Only labels with the same neighbours can be joined, so the coarse ones are made without the forward ones.
        for detail, limit in [*attempts, (self.coarse, math.inf)]:
            guide = Guide(self.relaxation, duals, detail, self.ends)
            if (useful := self._label(guide, limit)) is not None:
                useful[0] = True
                return guide, useful
        return self._trivial(duals), np.isfinite(duals.arc_cost)

    def _label(self, guide: Guide, threshold: float) -> Flags | None:
        """The useful arcs between customers and to the depot, or None if the room ran out."""
        sieve = Sieve(self.starts, float(threshold), np.zeros_like(self.relaxation.allowed))
        work = label_backwards(guide, sieve, self.made, self.search.halt)
        self.search.statistics["labels"] += int(guide.labels.sizes.sum())
        self.search.checkpoint(abs(work) / 500)
        return sieve.useful if work > 0 else None

    def _trivial(self, duals: Duals) -> Guide:
        """A last resort: the rest of a route enters each node at most once, and takes at least its steps."""
        gains = np.minimum(duals.arc_cost + duals.time_cost * self.relaxation.steps, 0.0).min(axis=0).sum()
        labels = Labels(np.zeros((len(duals.arc_cost), 1), dtype=LABEL), np.ones(len(duals.arc_cost), dtype=np.int64))
        labels.kept["fixed"] = labels.kept["least_fixed"] = -math.inf
        labels.kept["timed"] = labels.kept["least_timed"] = gains
        labels.kept["latest"] = math.inf
        return Guide(self.relaxation, duals, self.coarse, labels)


def _mirrored(relaxation: Relaxation) -> Relaxation:
    """The relaxation with arcs and time reversed: a way to the depot there is a way from the depot here."""
    steps = relaxation.steps.T.copy()
    latest = steps - relaxation.opens[:, None]
    latest[:, 0] = np.minimum(latest[:, 0], 0.0)
    last_starts = np.maximum(relaxation.latest.max(axis=0), relaxation.opens)
    # Adding a step and taking it away again rounds.
    rounding = 1e-12 * (np.abs(steps).max() + np.abs(relaxation.opens[1:]).max(initial=0.0))
    return relaxation._replace(steps=steps, latest=latest + rounding, opens=-last_starts)
