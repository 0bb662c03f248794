"""The most that the rest of a route can add to the bound: a longest path through sites and times.

A path may come back to a site, though not at once, and pays the site's toll each time it arrives. A plan visits a site
at most once, so adding back the tolls (never negative) of the sites still unused keeps the bound valid. A few
*remembered* sites have a bit each, and a path cannot enter one whose bit is set.
"""

import numpy as np

from ...instances.fields import Floats, Integers
from ...instances.ss_vrptw_cr import START
from ..engines.kernel import Halt, halted, kernel
from .data import Data


@kernel
def complete_routes(
    data: Data, gains: Floats, tolls: Floats, bits: Integers, arriving: Floats, leaving: Floats, halt: Halt
) -> None:
    """Set `arriving`, by remembered sites used, site and time of arrival, to the best value from there on.

    It is −∞ where no path gets home in time. `leaving` ends as the same for a vehicle that leaves a site at a time,
    with no remembered site used.
    """
    sites, times, horizon = data.sites, data.times, data.horizon
    for used in range(len(arriving) - 1, -1, -1):
        for time in range(horizon, START - 1, -1):
            if halted(halt):
                return
            # Waits are positive and drives may not be, so arrivals at a time come before departures at that time.
            for site in range(len(sites)):
                if used & bits[site] == bits[site]:
                    best = -np.inf
                    for steps in range(1, (horizon - time) // data.multiple + 1):
                        best = max(best, gains[site, time, steps] + leaving[site, time + steps * data.multiple])
                    arriving[used, site, time] = best
            for site in range(len(sites)):
                if used & bits[site] == bits[site]:
                    best = 0.0 if time + times[sites[site], 0] <= horizon else -np.inf
                    for following in range(len(sites)):
                        arrive = time + times[sites[site], sites[following]]
                        if following != site and arrive <= horizon and not used & bits[following]:
                            best = max(best, arriving[used | bits[following], following, arrive] - tolls[following])
                    leaving[site, time] = best
