"""The times of one trip, and how long it can be put off."""

from collections.abc import Sequence
from typing import NamedTuple

from ...instances.base import Customer
from ...instances.same_day import SameDay


class Schedule(NamedTuple):
    arrivals: list[float]
    starts: list[float]
    back: float


def schedule(setting: SameDay, requests: Sequence[Customer], leaves: float) -> Schedule:
    """When a vehicle that leaves at the given time reaches and serves each request. Windows may be missed."""
    times, here, clock = setting.network.times, 0, leaves
    arrivals, starts = [], []
    for request in requests:
        there = request.location or 0
        arrivals.append(clock + float(times[here, there]))
        starts.append(max(arrivals[-1], request.window[0]))
        here, clock = there, starts[-1] + request.service
    return Schedule(arrivals, starts, clock + float(times[here, 0]))


def maximum_delay(setting: SameDay, requests: Sequence[Customer], leaves: float) -> float:
    """How much later a feasible trip can leave and still meet its windows and be back no later: formula (3.28).

    A delay is first taken out of the waiting at customers. So a stop bears its own slack plus the waiting before it,
    and the return bears all the waiting.
    """
    timing, waited, bearable = schedule(setting, requests, leaves), 0.0, []
    for request, arrival, start in zip(requests, timing.arrivals, timing.starts, strict=True):
        bearable.append(request.window[1] - arrival + waited)
        waited += start - arrival
    return max(0.0, min([*bearable, waited]))
