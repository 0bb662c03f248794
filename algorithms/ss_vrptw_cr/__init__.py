"""Methods for the SS-VRPTW-CR: vehicles wait at sites, and serve random requests from there.

The objective is the expected number of rejected requests. The kernels maximise the accepted ones instead, so a plan is
*worth* what it can expect to accept, and their bounds are upper bounds.

Read `data.py` and `acceptance.py` for the value of a plan; `visit_bound.py`, `multipliers.py` and `partial.py` for the
bound; and then `enumeration.py` or `l_shaped.py`.
"""

from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, model_validator

from ...instances.deferred import deferred
from ...instances.fields import Count
from ..options import LShapedOptions
from ..record import Solver

if TYPE_CHECKING:
    from ...instances.ss_vrptw_cr import SSVRPTWCR
    from . import enumeration, l_shaped, quick_bound, warm_start
else:
    enumeration = deferred(__package__, ".enumeration")
    l_shaped = deferred(__package__, ".l_shaped")
    warm_start = deferred(__package__, ".warm_start")
    quick_bound = deferred(__package__, ".quick_bound")


Steps = Annotated[tuple[Annotated[Count, Field(ge=1)], ...], Field(max_length=20)]


class Options(LShapedOptions):
    scale: Annotated[Count, Field(ge=1)] = 1  # optimise with all times divided by this; above 1, nothing is proven
    hybrid: bool = False  # optimise a `direct` instance under `return`; nothing is proven
    scales: Steps = ()  # the warm start anneals at each of these scales in turn,
    wait_multiples: Steps = ()  # and does all that for each of these multiples of the waits

    @model_validator(mode="after")
    def _a_schedule_needs_the_warm_start(self) -> Self:
        if (self.scales or self.wait_multiples) and not self.warm_start:
            raise ValueError("only the warm start follows scales and wait_multiples; leave warm_start true")
        return self


SOLVER: "Solver[SSVRPTWCR, Options]" = Solver(
    options=Options,
    methods={
        "l-shaped": lambda: l_shaped.run,
        "enumeration": lambda: enumeration.run,
    },
    auto="enumeration",
    without_dominance="enumeration",
    warm_start=lambda: warm_start.run,
    quick_bound=lambda: quick_bound.quick_bound,
)
