"""Methods for roaming delivery locations. Their parts also serve the stochastic problem."""

from ..options import Options as Options

METHODS = ("milp", "branch-and-cut", "branch-and-price")
AUTO = "branch-and-price"
