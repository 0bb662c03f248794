"""The resources that only some instances have: pickups, an odometer, and a route's duration.

Each is written so that less is better and it never falls along a route. Labels can then be compared entry by entry,
and a mirrored label follows the same rules. An entry's place in a label is 0 where the instance has no use for it.
"""

from ...instances.fields import Floats
from ..engines.kernel import inner_kernel
from .data import Data


@inner_kernel
def extend_extras(data: Data, resources: Floats, tail: int, parent: int, head: int, new: int) -> bool:
    """Complete a label whose time and load are written. Returns whether it is feasible."""
    extras = data.extras
    place = extras.pickups_at
    if place:
        # The load entry holds the peak so far. A new demand has been aboard all along, and a pickup only from here.
        collected, peak = resources[place, parent] + extras.pickup[head], resources[place - 1, new]
        if collected > data.capacity + data.tolerance:
            return False
        if extras.pickups_last and collected > 0:
            if data.demand[head] > 0 and resources[place, parent] > 0:
                return False
            peak = 0.0  # no demand can follow to raise it
        resources[place, new], resources[place - 1, new] = collected, max(peak, collected)
    place = extras.mileage_at
    if place:
        resources[place, new] = resources[place, parent] + extras.mileage[tail, head]
        if resources[place, new] + extras.mileage_home[0, head] > extras.most_mileage:
            return False
    place = extras.duration_at
    if place:
        # The least duration so far, and how long before the horizon the route must leave (Tilk and Irnich 2017).
        driven, lead = resources[place, parent] + data.duration[tail, head], resources[place + 1, parent]
        resources[place, new] = max(driven, data.opens[head] - (data.horizon - lead))
        resources[place + 1, new] = max(lead, data.horizon - (data.closes[head] + data.tolerance - driven))
        if resources[place, new] + data.quickest[head, 0] > extras.most_duration:
            return False
    return True


@inner_kernel
def extras_fit(data: Data, front: Floats, tail: int, first: int, back: Floats, head: int, second: int) -> bool:
    """Whether a label, an arc and a mirrored label keep the limits together."""
    extras = data.extras
    place = extras.pickups_at
    if place:
        collected, to_deliver = front[place, first], back[place, second]
        peak = max(front[place - 1, first] + to_deliver, collected + back[place - 1, second])
        if peak > data.capacity + data.tolerance or (extras.pickups_last and collected > 0 and to_deliver > 0):
            return False
    place = extras.mileage_at
    if place:
        mileage = front[place, first] + extras.mileage[tail, head] + back[place, second]
        if mileage > extras.most_mileage:
            return False
    place = extras.duration_at
    if place:
        # Either the parts meet without a wait, or the route lasts from its latest departure to its earliest end.
        unbroken = front[place, first] + data.duration[tail, head] + back[place, second]
        stretched = front[place + 1, first] + back[place + 1, second] - data.horizon
        return bool(max(unbroken, stretched) <= extras.most_duration)
    return True
