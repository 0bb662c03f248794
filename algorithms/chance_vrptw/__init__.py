"""Methods for the chance-constrained VRPTW. What they prove holds for the normal approximation, or a given sample.

Read `data.py` and `route_test.py` for when a route is feasible, and `milp.py` for the paper's method. The pricer
(`pricer.py`) searches real routes (`depth_first.py`), pruned by completion bounds (`completion.py`) from a
deterministic relaxation (`relaxation.py`).
"""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from ...instances.deferred import deferred
from ...instances.fields import Count
from ..options import PricingOptions
from ..record import Solver

if TYPE_CHECKING:
    from ...instances.chance_vrptw import ChanceVRPTW
    from . import branch_and_price, diagnose, milp, quick_bound, second_opinion, warm_start
else:
    branch_and_price = deferred(__package__, ".branch_and_price")
    diagnose = deferred(__package__, ".diagnose")
    milp = deferred(__package__, ".milp")
    warm_start = deferred(__package__, ".warm_start")
    second_opinion = deferred(__package__, ".second_opinion")
    quick_bound = deferred(__package__, ".quick_bound")


class Options(PricingOptions):
    hybrid: bool = False  # also require each route of the plan to pass a test by sampling
    sampling: Literal["plain", "adaptive"] = "plain"
    samples: Annotated[Count, Field(ge=1)] = 100_000
    delta: Annotated[float, Field(gt=0, lt=1)] = 0.01  # the nominal error level of adaptive sampling

    @model_validator(mode="after")
    def _sampling_needs_the_hybrid(self) -> Self:
        for name in ("sampling", "samples", "delta"):
            if not self.hybrid and getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(
                    f"{name}: only the hybrid samples routes; also set hybrid to true, or the field sample"
                )
        return self


SOLVER: "Solver[ChanceVRPTW, Options]" = Solver(
    options=Options,
    methods={
        "milp": lambda: milp.run,
        "branch-and-price": lambda: branch_and_price.run,
    },
    auto="branch-and-price",
    warm_start=lambda: warm_start.run,
    diagnose=lambda: diagnose.simple_cause,
    quick_bound=lambda: quick_bound.quick_bound,
    second_opinion=lambda: second_opinion.arrange,
)
