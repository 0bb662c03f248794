"""The visit bound U: the most reward that any accept-or-reject policy can expect from the requests that suit a visit.

It is a dynamic programme, backwards over the requests r. For a vehicle at position v that is free at time y,

    V_r(v, y) = V_r+1(v, y) + p_r · max(0, reward_r + V_r+1(state after serving r) − V_r+1(v, y))

where the second term is 0 if there is no time to serve r. Between two reveals the vehicle idles. U is V at the first
request, the site and the time of arrival.

The real vehicle follows one such policy: it turns down the requests that are assigned elsewhere or that do not fit, and
both are independent of the requests still to come. So with reward 1, U is at least what the visit accepts. With a
multiplier μ ≥ 0 on each request, reward 1 − μ and Σ μ·p added once, the sum over a plan's visits still bounds what the
plan accepts, because a request is accepted with probability at most p over all visits together.

Under `direct` a request that is assigned elsewhere does not send the idle vehicle back to its site. That changes
nothing: the next request of its own does, and the drive back starts from the same time.
"""

import numpy as np

from ...instances.fields import Flags, Floats
from ...instances.ss_vrptw_cr import START
from ..engines.kernel import ZERO, Halt, Record, halted, kernel
from .data import ANYWHERE, VISIT, Data, after_idling, departures, set_deadline, suits


@kernel
def best_policy(
    data: Data, visit: Record, first_request: int, earliest: int, rewards: Floats, policy: Flags, values: Floats
) -> None:
    """Set `values`, by position and free time from `earliest` on, to the bound for the requests from `first_request`.

    A `policy` that is not empty gets the decisions, by request, position and time since the reveal.
    """
    times, places, site = data.times, data.places, data.sites[visit["site"]]
    positions, records = len(places), len(policy) > 0
    low, earliest = visit["leave"], max(earliest, 0)  # with the max, Numba need not allow for a negative index
    for position in range(positions):
        for free in range(low, visit["due"] + 1):
            values[position, free] = 0.0

    first_request = max(first_request, data.first_suited[visit["site"], visit["arrive"]])
    last_request = max(data.revealed[low], first_request) - 1
    # One more iteration than there are requests, to carry the values back to `earliest`.
    for index in range(last_request, first_request - 2, -1):
        done = index < first_request
        if not done and not suits(data.trips[index, visit["site"]], visit):
            continue
        reveal = earliest if done else max(data.requests[index]["reveal"], earliest)
        if reveal < low:
            idle = values[0, low]
            for free in range(reveal, low):
                values[0, free] = idle
            for position in range(1, positions):
                drive_back = times[places[position], site]
                for free in range(reveal, low):
                    rests_at, rested = after_idling(drive_back, visit["leave"], position, free, low)
                    values[position, free] = values[rests_at, rested]
            low = reveal
        if done or data.requests[index]["demand"] > data.capacity:
            continue

        # The update is in place, and reads values at the target position and at later times. So that it reads only
        # old ones, the target position goes last, and times run forwards.
        request = data.requests[index]
        target, probability, reward = request["position"], request["probability"], rewards[index]
        for step in range(positions - 1, -1, -1):
            position = target + step if target + step < positions else target + step - positions
            here = places[position] if position else site
            first, last, busy = departures(times, data.direct, visit, request, site, here)
            if first > last:
                continue
            for free in range(low, last + 1):
                gain = reward + values[target, max(free, first) + busy] - values[position, free]
                values[position, free] += probability * max(gain, 0.0)
                if records:
                    policy[index, position, free - request["reveal"]] = gain > 0.0


@kernel
def bound_visits(data: Data, rewards: Floats, policy: Flags, values: Floats, visit_bounds: Floats, halt: Halt) -> None:
    """Set `visit_bounds`, by site, arrival and number of waiting steps, to the bound of every visit. `policy` is empty.

    One recursion for each site and time of leaving serves all arrivals, which only set when the vehicle is first free.
    It takes the requests that suit the longest of these visits and, under `direct`, the horizon as the only deadline.
    Both only widen the policy's choice.
    """
    visit = np.zeros(1, VISIT)[0]
    for site in range(len(data.sites)):
        for leave in range(START + data.multiple, data.horizon + 1):
            if halted(halt):
                return
            most_steps = (leave - START) // data.multiple
            visit["site"], visit["arrive"], visit["leave"] = site, leave - most_steps * data.multiple, leave
            set_deadline(visit, data.direct, data.sites[site], ANYWHERE, data.horizon)
            best_policy(data, visit, ZERO, visit["arrive"], rewards, policy, values)
            for steps in range(1, most_steps + 1):
                arrive = leave - steps * data.multiple
                visit_bounds[site, arrive, steps] = values[0, arrive]
