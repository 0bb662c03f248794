"""Methods for the multi-trip team orienteering problem with time windows."""

from ..options import PricingOptions

METHODS = ("milp", "branch-and-cut", "branch-and-price")
AUTO = "branch-and-price"


class Options(PricingOptions):
    shortest_duration: bool = False  # among the plans of most reward, find one of least duration
