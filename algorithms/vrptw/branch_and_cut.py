"""Branch-and-cut for the VRPTW, with or without budgeted uncertainty.

The relaxation is the arc model alone. Cuts take the place of the big-M rows for time and load, which add little to
the bound and much to the size.
"""

from functools import partial

from ...instances.vrptw import MixedFleetInstance
from ...models.vrptw.formulation import arc_model, plan_in
from ...models.vrptw.nodes import stops_of
from ..engines.branch_and_cut import branch_and_cut
from ..engines.search import common_step
from ..routing.search import PlanSearch
from ..routing.separators import routing_separators
from . import Options


def run(instance: MixedFleetInstance, search: PlanSearch, options: Options) -> None:
    stops = stops_of(instance, "branch-and-cut")
    search.step = common_step(stops.distance)
    model = arc_model(stops)
    separators = routing_separators(stops, model.drive, options.cuts)
    branch_and_cut(model, separators, partial(plan_in, instance, model), search)
