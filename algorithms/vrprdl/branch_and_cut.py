"""Branch-and-cut on the arc model. Cuts take the place of the rows for time and load."""

from functools import partial

from ...instances.vrprdl import VRPRDL
from ...models.vrprdl.formulation import plan_in
from ...models.vrprdl.nodes import stops_of
from ...models.vrptw.formulation import arc_model
from ..engines.branch_and_cut import branch_and_cut
from ..engines.search import common_step
from ..routing.search import PlanSearch
from . import Options
from .separators import roaming_separators


def run(instance: VRPRDL, search: PlanSearch, options: Options) -> None:
    stops = stops_of(instance)
    search.step = common_step(stops.distance)
    model = arc_model(stops)
    branch_and_cut(
        model, roaming_separators(stops, model.drive, options.cuts), partial(plan_in, instance, model), search
    )
