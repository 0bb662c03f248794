"""Methods for the robust VRPTW."""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..record import Solver
from ..vrptw import Options as Options

if TYPE_CHECKING:
    from ...instances.robust_vrptw import RobustVRPTW
    from ..vrptw import branch_and_cut, branch_and_price, diagnose, quick_bound, second_opinion, warm_start
    from . import column_and_row, milp
else:
    column_and_row = deferred(__package__, ".column_and_row")
    milp = deferred(__package__, ".milp")
    branch_and_cut = deferred(__package__, "..vrptw.branch_and_cut")
    branch_and_price = deferred(__package__, "..vrptw.branch_and_price")
    warm_start = deferred(__package__, "..vrptw.warm_start")
    diagnose = deferred(__package__, "..vrptw.diagnose")
    quick_bound = deferred(__package__, "..vrptw.quick_bound")
    second_opinion = deferred(__package__, "..vrptw.second_opinion")


SOLVER: "Solver[RobustVRPTW, Options]" = Solver(
    options=Options,
    methods={
        "milp": lambda: milp.run,
        "column-and-row": lambda: column_and_row.run,
        "branch-and-cut": lambda: branch_and_cut.run,
        "branch-and-price": lambda: branch_and_price.run,
    },
    auto="branch-and-price",
    warm_start=lambda: warm_start.run,
    diagnose=lambda: diagnose.simple_cause,
    quick_bound=lambda: quick_bound.quick_bound,
    second_opinion=lambda: second_opinion.arrange,
    on_arcs=lambda: branch_and_price.on_arcs,
)
