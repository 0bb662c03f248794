"""Switches of a solve. A problem with more of them subclasses this, as `Options` in its package."""

from ..instances.record import Document


class Options(Document):
    warm_start: bool = True  # run the heuristic before an exact method
    cuts: bool = True  # add the cuts that only tighten a bound
    route_enumeration: bool = True  # branch-and-price lists the routes within the gap once they are few
