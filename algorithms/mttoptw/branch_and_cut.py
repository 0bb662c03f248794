"""Branch-and-cut on the model without trip indices."""

from ...instances.mttoptw import MTTOPTW
from ...models.mttoptw.flows import Flows
from ...models.mttoptw.graph import Graph
from ..engines.branch_and_cut import branch_and_cut
from ..engines.contracts import Separator
from ..routing.search import PlanSearch
from . import Options
from .goals import aim_at_duration, pursue_goals
from .separators import Conflicts, InfeasiblePaths, Subtours


def run(instance: MTTOPTW, search: PlanSearch, options: Options) -> None:
    def prove(graph: Graph, search: PlanSearch, least_reward: float | None) -> None:
        flows = Flows(graph)
        if least_reward is not None:
            aim_at_duration(flows.model, least_reward)
        separators: list[Separator] = [Subtours(flows, options.cuts)]
        if options.cuts:
            separators += [Conflicts(flows), InfeasiblePaths(flows)]
        branch_and_cut(flows.model, separators, flows.plan_in, search, flows.model.served.values())

    pursue_goals(instance, search, options, prove)
