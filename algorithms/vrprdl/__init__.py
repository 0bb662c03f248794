"""Methods for roaming delivery locations. Their parts also serve the stochastic problem."""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..options import PricingOptions
from ..record import Solver

if TYPE_CHECKING:
    from ...instances.vrprdl import VRPRDL
    from . import branch_and_cut, branch_and_price, diagnose, milp, quick_bound, warm_start
else:
    branch_and_cut = deferred(__package__, ".branch_and_cut")
    branch_and_price = deferred(__package__, ".branch_and_price")
    diagnose = deferred(__package__, ".diagnose")
    milp = deferred(__package__, ".milp")
    warm_start = deferred(__package__, ".warm_start")
    quick_bound = deferred(__package__, ".quick_bound")


class Options(PricingOptions):
    """This problem has only the options that others share."""


SOLVER: "Solver[VRPRDL, Options]" = Solver(
    options=Options,
    methods={
        "milp": lambda: milp.run,
        "branch-and-cut": lambda: branch_and_cut.run,
        "branch-and-price": lambda: branch_and_price.run,
    },
    auto="branch-and-price",
    warm_start=lambda: warm_start.run,
    diagnose=lambda: diagnose.simple_cause,
    quick_bound=lambda: quick_bound.quick_bound,
    on_arcs=lambda: branch_and_price.on_arcs,
)
