"""The extensive form, solved by HiGHS."""

from functools import partial

from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ...models.stochastic_vrprdl.formulation import extensive_form, plan_in
from ...models.vrprdl.formulation import formulate as formulate_first_stage
from ..engines.milp import solve_milp
from ..routing.search import PlanSearch
from . import Options


def run(instance: StochasticVRPRDL, search: PlanSearch, options: Options) -> None:
    model = extensive_form(instance)
    if search.counting_vehicles:  # that is a first-stage matter
        model = formulate_first_stage(instance)
    solve_milp(model, partial(plan_in, instance, model), search)
