"""The route test by sampling, one stop at a time. On each day of the sample,

    arrival = start at the last stop + its service + the arc's time that day,      start = max(arrival, opening).

The days on which the worst constraint has failed are counted as they go by, and held to `thresholds`.
"""

import math

from ..engines.kernel import inner_kernel
from .data import Data, Prefix


@inner_kernel
def drive_days(data: Data, prefix: Prefix, depth: int) -> bool:
    """Complete the stop after `depth`, whose node and arc are set. Returns whether the test still accepts the route."""
    last, stop = prefix.stops[depth], prefix.stops[depth + 1]
    place, service, arc = data.nodes[stop["node"]], data.nodes[last["node"]]["service"], stop["arc"]
    opens, closes, joint = place["opens"] if stop["node"] else -math.inf, place["closes"], place["joint"]
    days, failures, period, accepted = len(data.thresholds), 0, 0, False
    driving = waiting = starts = witnessed = squares = origin = 0.0
    for day in range(days):
        before, here = prefix.days[depth, day], prefix.days[depth + 1, day]
        departure = before["start"] + service
        while period < len(data.changes) and departure >= data.changes[period]:
            period += 1
        while period > 0 and departure < data.changes[period - 1]:
            period -= 1
        arrival = departure + (data.means[period, arc] + data.scales[period, arc] * data.noise[arc, day])
        late, start = arrival > closes, max(arrival, opens)
        missed = before["missed"] | (late & joint)
        failures += missed if joint else late
        worst = max(failures, before["failures"])
        here["start"], here["failures"], here["missed"] = start, worst, missed
        if not accepted:
            if worst > data.thresholds[day]["reject_above"]:
                return False
            accepted = worst <= data.thresholds[day]["accept_up_to"]
        driving, waiting, starts = driving + data.means[period, arc], waiting + (start - arrival), starts + start
        if day < data.witnesses:
            origin = origin if day else start  # so that the variance is no difference of two large numbers
            witnessed, squares = witnessed + (start - origin), squares + (start - origin) ** 2
    stop["start"], stop["variance"], stop["lag"] = starts / days, 0.0, 0.0
    stop["cost"] = last["cost"] + (driving + data.waiting_cost * waiting) / days
    if data.late_share < 1:
        # The mean of the earliest 1 − q of some times is at most sqrt(q / (1 − q)) deviations below that of all.
        mean = witnessed / data.witnesses
        variance = max(0.0, squares / data.witnesses - mean * mean)
        earliest = origin + mean - math.sqrt(variance * data.late_share / (1 - data.late_share))
        stop["lag"] = max(0.0, stop["start"] - earliest)
    return True
