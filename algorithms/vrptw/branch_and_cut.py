"""Branch-and-cut for the VRPTW, with or without budgeted uncertainty.

The relaxation is the arc model alone. Cuts take the place of the big-M rows for time and load, which add little to
the bound and much to the size.
"""

from functools import partial

from ...instances.vrptw import DeliveryInstance
from ...models.stops import stops_of
from ...models.vrptw.formulation import arc_model, read_plan
from ..engines.branch_and_cut import branch_and_cut
from ..engines.search import Search, common_step
from ..options import Options
from ..routing.separators import routing_separators


def run(instance: DeliveryInstance, search: Search, options: Options) -> None:
    stops = stops_of(instance)
    search.step = common_step(stops.distance)
    model = arc_model(stops)
    separators = routing_separators(stops, model.drive, options.cuts)
    branch_and_cut(model, separators, partial(read_plan, instance, model), search)
