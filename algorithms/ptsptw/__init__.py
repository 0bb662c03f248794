"""Methods for the probabilistic travelling salesman problem with time windows.

Read `recursion.py` for the expected cost of a tour. Then `enumeration.py` leads to its bounds and its dominance rule,
and `l_shaped.py` to its cuts.
"""

from typing import TYPE_CHECKING, Annotated

from ...instances.deferred import deferred
from ..options import LShapedOptions, OnlyFor
from ..record import Solver

if TYPE_CHECKING:
    from ...instances.ptsptw import PTSPTW
    from . import enumeration, l_shaped, quick_bound, warm_start
else:
    enumeration = deferred(__package__, ".enumeration")
    l_shaped = deferred(__package__, ".l_shaped")
    warm_start = deferred(__package__, ".warm_start")
    quick_bound = deferred(__package__, ".quick_bound")


class Options(LShapedOptions):
    dominance: Annotated[bool, OnlyFor("enumeration")] = True  # drop a prefix that another order of it always beats
    completion_table: Annotated[bool, OnlyFor("enumeration")] = True  # tabulate a bound on the rest of the tour


SOLVER: "Solver[PTSPTW, Options]" = Solver(
    options=Options,
    methods={
        "l-shaped": lambda: l_shaped.run,
        "enumeration": lambda: enumeration.run,
    },
    auto="enumeration",
    warm_start=lambda: warm_start.run,
    quick_bound=lambda: quick_bound.quick_bound,
    optimality_cuts=lambda: l_shaped.optimality_cuts,
)
