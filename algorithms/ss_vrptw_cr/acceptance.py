"""The forward recursion: the expected number of requests that one visit accepts.

The state is the vehicle's position v and the time y at which it is free, and `mass[v, y]` is its probability. It starts
at the site, at the time of arrival. For each request r, in the order of reveal:

1. A vehicle that is free before the reveal idles until then (`after_idling`).
2. From each state with max(y, first departure) ≤ last departure, the share p_r of the mass moves to
   (r's position, max(y, first departure) + the time for which r keeps the vehicle busy).

The mass moved in step 2 is the probability that r appears and is accepted.
"""

from ...instances.fields import Flags, Floats, Integers
from ..engines.kernel import Record, kernel
from .data import Data, after_idling, departures


@kernel
def accept_requests(
    data: Data, visit: Record, requests: Integers, policy: Flags, mass: Floats, chances: Floats
) -> tuple[float, int, int]:
    """The number of the requests that a vehicle with room for all can expect to accept. Each one's share is added to
    `chances`.

    With an empty `policy` the vehicle accepts whatever it has time for; otherwise only what `best_policy` chose.
    `mass`, by position and free time, must be zero. It is left holding the final distribution, between the two times
    that are also returned.
    """
    times, places, site = data.times, data.places, data.sites[visit["site"]]
    positions, chooses = len(places), len(policy) > 0
    low = high = visit["arrive"]
    mass[0, low] = 1.0
    expected = 0.0
    for index in requests:
        request = data.requests[index]
        reveal, target, probability = request["reveal"], request["position"], request["probability"]
        if reveal > low:
            idle_until, high = min(reveal, high + 1), max(reveal, high)
            idle = 0.0
            for free in range(low, idle_until):
                idle += mass[0, free]
                mass[0, free] = 0.0
            mass[0, reveal] += idle
            for position in range(1, positions):
                drive_back = times[places[position], site]
                for free in range(low, idle_until):
                    if mass[position, free] != 0.0:
                        rests_at, rested = after_idling(drive_back, visit["leave"], position, free, reveal)
                        mass[rests_at, rested] += mass[position, free]
                        mass[position, free] = 0.0
                        high = max(high, rested)
            low = reveal

        # The update is in place, and mass moves only to the target position and to later times. So that none of it
        # moves twice, the target position goes first, and times run backwards.
        chance, latest = 0.0, high
        for step in range(positions):
            position = target + step if target + step < positions else target + step - positions
            here = places[position] if position else site
            first, last, busy = departures(times, data.direct, visit, request, site, here)
            if max(first, low) > last:
                continue
            for free in range(min(latest, last), low - 1, -1):
                if not chooses or policy[index, position, free - reveal]:
                    moved = probability * mass[position, free]
                    mass[position, free] -= moved
                    mass[target, max(free, first) + busy] += moved
                    chance += moved
            high = max(high, max(min(latest, last), first) + busy)
        chances[index] += chance
        expected += chance
    return expected, low, high
