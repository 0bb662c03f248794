"""The compact robust model, solved by HiGHS."""

from functools import partial

from ...instances.robust_vrptw import RobustVRPTW
from ...models.robust_vrptw.formulation import formulate, plan_in
from ...models.vrptw.nodes import fleet_of
from ..engines.milp import solve_milp
from ..engines.search import common_step
from ..routing.search import PlanSearch
from . import Options


def run(instance: RobustVRPTW, search: PlanSearch, options: Options) -> None:
    search.step = common_step(fleet_of(instance).costs)
    # The solve counts vehicles in a stage of its own, so the model needs no weight on them.
    model = formulate(instance.replace(objective="distance"))
    solve_milp(model, partial(plan_in, instance, model), search)
