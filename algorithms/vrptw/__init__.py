"""Methods for the VRPTW. Their parts also serve its variants."""

from ..options import Options as Options

METHODS = ("milp", "branch-and-cut", "branch-and-price")
AUTO = "branch-and-price"
