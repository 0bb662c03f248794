"""Completion bounds: the most that the rest of a route can add, as a longest path through sites and times.

With U the visit bound and λ_s ≥ 0 the Lagrange multiplier of "site s is visited at most once":

    arriving(s, t) = max over waits w of  U(s, t, w) + leaving(s, t + w)
    leaving(s, t)  = max( 0 if the depot is reached in time,  max over s′ ≠ s of  arriving(s′, t + drive) − λ_s′ )

A path may come back to a site, and pays λ each time. A plan visits a site at most once, so the bound holds once the λ
of all unused sites are added back. A few *remembered* sites are not relaxed: the state also holds a bit for each, and a
path cannot enter one whose bit is set.
"""

import numpy as np

from ...instances.fields import Floats, Integers
from ...instances.ss_vrptw_cr import START
from ..engines.kernel import Halt, halted, kernel
from .data import Data


@kernel
def complete_routes(
    data: Data, visit_bounds: Floats, multipliers: Floats, bits: Integers, arriving: Floats, leaving: Floats, halt: Halt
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
            # A drive may take no time, so `leaving` needs `arriving` at the same time. A wait always takes some.
            for site in range(len(sites)):
                if used & bits[site] == bits[site]:
                    best = -np.inf
                    for steps in range(1, (horizon - time) // data.multiple + 1):
                        best = max(best, visit_bounds[site, time, steps] + leaving[site, time + steps * data.multiple])
                    arriving[used, site, time] = best
            for site in range(len(sites)):
                if used & bits[site] == bits[site]:
                    best = 0.0 if time + times[sites[site], 0] <= horizon else -np.inf
                    for following in range(len(sites)):
                        arrive = time + times[sites[site], sites[following]]
                        if following != site and arrive <= horizon and not used & bits[following]:
                            best = max(
                                best, arriving[used | bits[following], following, arrive] - multipliers[following]
                            )
                    leaving[site, time] = best
