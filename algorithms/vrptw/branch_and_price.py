"""Branch-and-price for the VRPTW, with or without budgeted uncertainty."""

from ...instances.vrptw import MixedFleetInstance
from ...models.vrptw.nodes import fleet_of
from ..routing.branch_and_price.engine import branch_and_price
from ..routing.fleets.problem import fleet_problem
from ..routing.search import PlanSearch
from . import Options
from .warm_start import improver


def run(instance: MixedFleetInstance, search: PlanSearch, options: Options) -> None:
    fleet = fleet_of(instance)
    start = fleet.routes_in(search.best[1]) if search.best else None
    branch_and_price(fleet_problem(fleet, search, start, improver(fleet, search)), search, options)
