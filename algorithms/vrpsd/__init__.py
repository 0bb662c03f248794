"""Methods for the vehicle routing problem with stochastic demands.

A route's expected cost is split into a lower bound for each arc (`data.py`) and the recourse (`recursion.py`). After
those two files, read one method: `l_shaped.py` with `master.py` and `recourse_cuts.py`; `branch_and_price.py` with
`pricer.py` and `labelling.py`; or `enumeration.py`.
"""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..options import LShapedOptions, PricingOptions
from ..record import Solver

if TYPE_CHECKING:
    from ...instances.vrpsd import VRPSD
    from . import branch_and_price, choice, diagnose, enumeration, l_shaped, quick_bound, warm_start
else:
    branch_and_price = deferred(__package__, ".branch_and_price")
    choice = deferred(__package__, ".choice")
    diagnose = deferred(__package__, ".diagnose")
    enumeration = deferred(__package__, ".enumeration")
    l_shaped = deferred(__package__, ".l_shaped")
    quick_bound = deferred(__package__, ".quick_bound")
    warm_start = deferred(__package__, ".warm_start")


class Options(PricingOptions, LShapedOptions):
    """This problem has only the options that others share."""


SOLVER: "Solver[VRPSD, Options]" = Solver(
    options=Options,
    methods={
        "l-shaped": lambda: l_shaped.run,
        "branch-and-price": lambda: branch_and_price.run,
        "enumeration": lambda: enumeration.run,
    },
    auto=lambda instance, options: choice.fastest(instance),
    warm_start=lambda: warm_start.run,
    diagnose=lambda: diagnose.simple_cause,
    quick_bound=lambda: quick_bound.quick_bound,
    second_opinion=lambda: quick_bound.arrange,
)
