"""On long routes pricing is hard, and the arc model is often strong. So branch-and-cut gets a turn."""

from ...instances.errors import InputError
from ...instances.vrptw import MixedFleetInstance
from ...models.vrptw.nodes import stops_of
from ..routing.search import PlanSearch
from ..routing.turns import Turns
from . import Options

MOST_ARCS = 60_000  # a larger model takes longer than a turn to build


def arrange(instance: MixedFleetInstance, search: PlanSearch, options: Options) -> None:
    def run() -> None:
        try:
            arcs = stops_of(instance).arcs.sum()
        except InputError:  # a fleet that branch-and-cut does not model
            return
        if arcs <= MOST_ARCS:
            with search.limits.clock_stopped():
                from .branch_and_cut import run as branch_and_cut
            branch_and_cut(instance, search, options)

    if not search.counting_vehicles:
        Turns(search, "branch-and-cut", run).arrange()
