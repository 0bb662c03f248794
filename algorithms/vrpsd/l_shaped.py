"""The integer L-shaped method, with a recourse variable for each customer (Parada et al. 2024), for long routes."""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from ...instances.fields import Flags
from ...instances.plan import Plan
from ...instances.vrpsd import VRPSD
from ..engines.contracts import Separator
from ..engines.cuts import Cut, Point
from ..engines.l_shaped import ClassicCuts, l_shaped
from ..engines.root import left_at_zero
from ..routing.capacity import Capacity
from ..routing.search import PlanSearch
from . import Options
from .costing import Costing
from .master import CapacityCuts, Master
from .overflow import overflow_of
from .recourse_cuts import RecourseCuts

_WORTH_SHRINKING = 200  # arcs
_YOUNG_TREE = 500  # nodes


class _GapHalved(Exception):
    """A new plan has halved the gap, so reduced-cost fixing at a new root would remove many more arcs."""


class _Restarts:
    """Restarts the search if the gap is halved while the tree is small. It is a separator so as to be called often."""

    def __init__(self, search: PlanSearch) -> None:
        self.search, self.first_node = search, search.statistics["nodes"]
        self.target = (search.upper + search.bound) / 2 if search.best else math.inf

    def separate(self, point: Point) -> list[Cut]:
        if self.search.upper < self.target and self.search.statistics["nodes"] - self.first_node < _YOUNG_TREE:
            raise _GapHalved
        return []


def run(instance: VRPSD, search: PlanSearch, options: Options) -> None:
    if not instance.customers:
        search.offer(Plan(routes=[]))
        search.raise_bound(math.inf)
        return
    costing = Costing(instance, search)
    arcs, undirected = costing.stops.arcs, costing.symmetric and not options.classic_cuts
    capacity, overflow, shrunk = Capacity(costing.stops), overflow_of(costing), False
    while not search.closed:
        master = Master(costing, arcs, undirected)
        model = master.model
        feasibility: list[Separator] = [CapacityCuts(master, capacity, options.cuts)]
        optimality = [_classic_cuts(master) if options.classic_cuts else RecourseCuts(master, overflow, options.cuts)]
        large = len(master.drives) > _WORTH_SHRINKING and not search.counting_vehicles
        if large and search.best and not shrunk:
            # Reduced-cost fixing removes most arcs, and a master without them is several times faster to solve.
            needless = left_at_zero(model, [*feasibility, *optimality], master.plan_at, search, model.drive)
            arcs, shrunk = _arcs_of(master, ~needless), True
            continue
        with suppress(_GapHalved):
            restarts = [_Restarts(search)] if large else []
            l_shaped(model, [*restarts, *feasibility], optimality, master.plan_at, search, [model.vehicles_used])
            return
        shrunk = False


def _arcs_of(master: Master, kept: Flags) -> Flags:
    arcs = np.zeros((master.nodes, master.nodes), np.bool_)
    arcs[master.tails[kept], master.heads[kept]] = True
    return arcs


def _classic_cuts(master: Master) -> Separator:
    return ClassicCuts(list(master.drives), list(master.model.recourse.values()), partial(_plan_recourse, master))


def _plan_recourse(master: Master, point: Point) -> float:
    return min(master.cap, sum(master.costing.recourse(tuple(route)) for route in master.routes(point))) / master.unit
