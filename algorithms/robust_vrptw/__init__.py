"""Methods for the robust VRPTW."""

from ..options import Options as Options

METHODS = ("milp", "column-and-row", "branch-and-cut", "branch-and-price")
AUTO = "branch-and-price"
