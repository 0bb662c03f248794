"""Methods for roaming delivery locations with uncertain travel times."""

from typing import Literal

from ..options import Options as CommonOptions

METHODS = ("milp", "l-shaped", "branch-and-price")
AUTO = "branch-and-price"


class Options(CommonOptions):
    optimality_cuts: Literal["strong", "classic"] = "strong"  # l-shaped: per route and prefix, or one per plan
