"""Methods for the probabilistic travelling salesman problem with time windows."""

from ..options import Options as SharedOptions

METHODS = ("l-shaped", "enumeration")
AUTO = "enumeration"


class Options(SharedOptions):
    classic_cuts: bool = False  # l-shaped uses only the classic cut, one for each tour
    dominance: bool = True  # enumeration drops a prefix that another order of the same customers always beats
    completion_table: bool = True  # enumeration first tabulates a bound on the rest of the tour
    timed_table: bool = True  # and a second one that follows the clock, if the search turns out hard
