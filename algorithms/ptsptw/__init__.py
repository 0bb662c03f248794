"""Methods for the probabilistic travelling salesman problem with time windows."""

from typing import Annotated

from ..options import LShapedOptions, OnlyFor

METHODS = ("l-shaped", "enumeration")
AUTO = "enumeration"


class Options(LShapedOptions):
    dominance: Annotated[bool, OnlyFor("enumeration")] = True  # drop a prefix that another order of it always beats
    completion_table: Annotated[bool, OnlyFor("enumeration")] = True  # tabulate a bound on the rest of the tour
