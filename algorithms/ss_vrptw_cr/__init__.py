"""Methods for the SS-VRPTW-CR. Inside the kernels a plan is worth the requests it can expect to accept."""

from typing import Annotated

from pydantic import Field

from ...instances.fields import Count
from ..options import LShapedOptions

METHODS = ("l-shaped", "enumeration")
AUTO = "enumeration"


class Options(LShapedOptions):
    scale: Annotated[Count, Field(ge=1)] = 1  # optimise with all times divided by this; above 1, nothing is proven
    hybrid: bool = False  # optimise a `direct` instance under `return`; nothing is proven
