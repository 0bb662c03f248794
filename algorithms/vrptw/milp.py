"""The compact VRPTW model, solved by HiGHS."""

from functools import partial

from ...instances.vrptw import VRPTW
from ...models.vrptw.formulation import model_for, plan_in
from ...models.vrptw.nodes import fleet_of
from ..engines.milp import solve_milp
from ..engines.search import common_step
from ..routing.search import PlanSearch
from . import Options


def run(instance: VRPTW, search: PlanSearch, options: Options) -> None:
    fleet = fleet_of(instance)
    search.step = common_step(fleet.costs)
    model = model_for(fleet)
    solve_milp(model, partial(plan_in, instance, model), search)
