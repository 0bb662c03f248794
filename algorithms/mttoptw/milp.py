"""The thesis's model, handed to HiGHS."""

from functools import partial

from ...instances.mttoptw import MTTOPTW
from ...models.mttoptw.formulation import formulate, plan_in
from ...models.mttoptw.graph import Graph
from ..engines.milp import solve_milp
from ..routing.search import PlanSearch
from . import Options
from .goals import aim_at_duration, pursue_goals, with_short_drives


def run(instance: MTTOPTW, search: PlanSearch, options: Options) -> None:
    def prove(graph: Graph, search: PlanSearch, least_reward: float | None) -> None:
        model = formulate(with_short_drives(instance) if least_reward is None else instance)
        if least_reward is not None:
            aim_at_duration(model, least_reward)
        solve_milp(model, partial(plan_in, instance, model), search)

    pursue_goals(instance, search, options, prove)
