"""Methods for roaming delivery locations with uncertain travel times."""

from ..options import LShapedOptions, PricingOptions

METHODS = ("milp", "l-shaped", "branch-and-price")
AUTO = "branch-and-price"


class Options(PricingOptions, LShapedOptions):
    """No more than the shared ones."""
