"""Methods for the multi-trip team orienteering problem with time windows.

A *day* is all the trips of one vehicle, and is a column of branch-and-price. The engines minimise, so a day costs minus
its reward. Read `labels.py`, `labelling.py`, `sweeps.py` and `pricer.py` in that order.
"""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..options import PricingOptions
from ..record import Solver

if TYPE_CHECKING:
    from ...instances.mttoptw import MTTOPTW
    from . import branch_and_cut, branch_and_price, milp, quick_bound, warm_start
else:
    branch_and_cut = deferred(__package__, ".branch_and_cut")
    branch_and_price = deferred(__package__, ".branch_and_price")
    milp = deferred(__package__, ".milp")
    warm_start = deferred(__package__, ".warm_start")
    quick_bound = deferred(__package__, ".quick_bound")


class Options(PricingOptions):
    shortest_duration: bool = False  # among the plans of most reward, find one of least duration


SOLVER: "Solver[MTTOPTW, Options]" = Solver(
    options=Options,
    methods={
        "milp": lambda: milp.run,
        "branch-and-cut": lambda: branch_and_cut.run,
        "branch-and-price": lambda: branch_and_price.run,
    },
    auto="branch-and-price",
    warm_start=lambda: warm_start.run,
    quick_bound=lambda: quick_bound.quick_bound,
)
