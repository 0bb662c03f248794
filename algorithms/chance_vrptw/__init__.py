"""Methods for the chance-constrained VRPTW. What they prove holds for the normal approximation."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...instances.fields import Count
from ..options import PricingOptions

METHODS = ("milp", "branch-and-price")
AUTO = "branch-and-price"


class Options(PricingOptions):
    hybrid: bool = False  # also require each route of the plan to pass a test by sampling
    sampling: Literal["plain", "adaptive"] = "plain"
    samples: Annotated[Count, Field(ge=1)] = 100_000
    delta: Annotated[float, Field(gt=0, lt=1)] = 0.01  # the nominal error level of adaptive sampling

    @model_validator(mode="after")
    def _sampling_needs_the_hybrid(self) -> Self:
        for name in ("sampling", "samples", "delta"):
            if not self.hybrid and getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(f"{name}: only the hybrid samples routes; also set hybrid to true")
        return self
