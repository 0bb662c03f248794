"""The compact VRPTW model, solved by HiGHS."""

from functools import partial

from ...instances.vrptw import VRPTW
from ...models.stops import stops_of
from ...models.vrptw.formulation import compact_model, read_plan
from ..engines.milp import solve_milp
from ..engines.search import Search
from ..options import Options


def run(instance: VRPTW, search: Search, options: Options) -> None:
    model = compact_model(stops_of(instance))
    solve_milp(model, partial(read_plan, instance, model), search)
