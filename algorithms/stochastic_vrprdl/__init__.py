"""Methods for roaming delivery locations with uncertain travel times.

A *day* is one scenario, and to *play* a route is to apply the recourse rule to it on a day. Read `recourse.py` for what
a route costs and `lower_bounds.py` for what it costs at least; then `pricer.py` or `l_shaped.py`.
"""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..options import LShapedOptions, PricingOptions
from ..record import Solver

if TYPE_CHECKING:
    from ...instances.stochastic_vrprdl import StochasticVRPRDL
    from ..vrprdl import diagnose
    from . import branch_and_price, l_shaped, milp, quick_bound, warm_start
else:
    branch_and_price = deferred(__package__, ".branch_and_price")
    l_shaped = deferred(__package__, ".l_shaped")
    milp = deferred(__package__, ".milp")
    warm_start = deferred(__package__, ".warm_start")
    diagnose = deferred(__package__, "..vrprdl.diagnose")
    quick_bound = deferred(__package__, ".quick_bound")


class Options(PricingOptions, LShapedOptions):
    """This problem has only the options that others share."""


SOLVER: "Solver[StochasticVRPRDL, Options]" = Solver(
    options=Options,
    methods={
        "milp": lambda: milp.run,
        "l-shaped": lambda: l_shaped.run,
        "branch-and-price": lambda: branch_and_price.run,
    },
    auto="branch-and-price",
    warm_start=lambda: warm_start.run,
    diagnose=lambda: diagnose.simple_cause,
    quick_bound=lambda: quick_bound.quick_bound,
    on_arcs=lambda: branch_and_price.on_arcs,
)
