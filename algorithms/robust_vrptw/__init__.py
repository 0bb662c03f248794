"""Methods for the robust VRPTW."""

from ..options import PricingOptions

METHODS = ("milp", "column-and-row", "branch-and-cut", "branch-and-price")
AUTO = "branch-and-price"


class Options(PricingOptions):
    """No more than the shared ones."""
