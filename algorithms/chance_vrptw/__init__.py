"""Methods for the chance-constrained VRPTW. What they prove holds for the normal approximation."""

from typing import Annotated, Literal

from pydantic import Field

from ...instances.fields import Count
from ..options import Options as CommonOptions

METHODS = ("milp", "branch-and-price")
AUTO = "branch-and-price"


class Options(CommonOptions):
    hybrid: bool = False  # also require each route of the plan to pass a test by sampling
    sampling: Literal["plain", "adaptive"] = "plain"
    samples: Annotated[Count, Field(ge=1)] = 100_000
    delta: Annotated[float, Field(gt=0, lt=1)] = 0.01  # the nominal error level of adaptive sampling
