"""Methods for the VRPTW. Their parts also serve its variants."""

from ..options import PricingOptions

METHODS = ("milp", "branch-and-cut", "branch-and-price")
AUTO = "branch-and-price"


class Options(PricingOptions):
    """No more than the shared ones."""
