"""Methods for roaming delivery locations. Their parts also serve the stochastic problem."""

from ..options import PricingOptions

METHODS = ("milp", "branch-and-cut", "branch-and-price")
AUTO = "branch-and-price"


class Options(PricingOptions):
    """No more than the shared ones."""
