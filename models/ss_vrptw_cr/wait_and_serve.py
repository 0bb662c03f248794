"""The baseline that anticipates nothing: a vehicle stays where it last served until it is called again."""

import numpy as np

from ...instances.fields import TOLERANCE, Flags
from ...instances.ss_vrptw_cr import SSVRPTWCR, START


def wait_and_serve(instance: SSVRPTWCR, appeared: Flags) -> Flags:
    """Which requests are accepted on each day (a row of `appeared`).

    A request goes to the closest idle vehicle that can serve it and still get home in time. Ties go to the least
    loaded vehicle, then to the first.
    """
    accepted = np.zeros_like(appeared)
    busiest_day = int(appeared.sum(axis=1).max(initial=0))
    fleet = busiest_day if instance.vehicles is None else min(instance.vehicles, busiest_day)
    if fleet == 0:
        return accepted
    free = np.zeros((len(appeared), fleet))
    load = np.zeros_like(free)
    place = np.zeros_like(free, dtype=np.int64)
    for index in instance.order:
        request, days = instance.requests[index], np.flatnonzero(appeared[:, index])
        drive = instance.times[place[days], request.location]
        start = np.maximum(max(request.reveal, START) + drive, request.opens)
        end = start + request.service
        able = (free[days] <= request.reveal) & (start <= request.closes)
        able &= end + instance.times[request.location, 0] <= instance.latest_return
        able &= load[days] + request.demand - instance.load_limit <= TOLERANCE

        choice = np.lexsort((load[days], drive, ~able))[:, 0]
        rows = np.flatnonzero(able.any(axis=1))
        days, vehicles = days[rows], choice[rows]
        free[days, vehicles], place[days, vehicles] = end[rows, vehicles], request.location
        load[days, vehicles] += request.demand
        accepted[days, index] = True
    return accepted
