"""An instance as arrays for the kernels, and the rules of a single request that they all apply.

Sites are numbered from 0 by location, and requests in the order in which they are handled. During a visit the vehicle
is at a *position*: 0 is the site, and under `direct` each location with requests is a further one.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...instances.errors import InputError
from ...instances.fields import TOLERANCE, Integers
from ...instances.ss_vrptw_cr import SSVRPTWCR
from ..engines.kernel import Record, Records, inline_kernel

MOST_LOADS = 5_000
ANYWHERE = -1  # the onward location of a visit whose successor is not known


def _record(integers: str, floats: str = "") -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in integers.split()] + [(name, np.float64) for name in floats.split()])


REQUEST = _record("reveal opens closes service location position size", "demand probability")
# A visit *suits* a request if an idle vehicle could serve it from there. For that, the visit must begin by
# `last_arrival`, end at `first_leave` or later, and last at least the `length` of the round trip.
TRIP = _record("last_arrival first_leave length")
# After a service the vehicle must be able to reach the location `onward` by `due`.
VISIT = _record("vehicle site arrive leave onward due")


class Data(NamedTuple):
    requests: Records
    trips: Records  # by request and site
    times: Integers  # between locations
    sites: Integers  # the location of each site
    places: Integers  # the location of each position but 0
    revealed: Integers  # how many requests are revealed by each time
    first_suited: Integers  # by site and time of arrival: the first request that might suit such a visit
    heavier: Integers  # by size of request and load: the load after accepting, or −1 if there is no room
    capacity: float
    horizon: int
    multiple: int  # the length of one step of waiting
    fleet: int
    direct: bool


def data_of(instance: SSVRPTWCR) -> Data:
    horizon, direct = instance.day_length, instance.recourse == "direct"
    given = [instance.requests[index] for index in instance.order]
    sites = np.array(sorted(instance.sites), dtype=np.int64)
    places = sorted({request.location for request in given}) if direct else []
    capacity_binds = sum(request.demand for request in given) > instance.load_limit
    demands = sorted({request.demand for request in given})

    requests = np.zeros(len(given), REQUEST)
    for field in ("reveal", "opens", "service", "location", "demand", "probability"):
        requests[field] = [getattr(request, field) for request in given]
    requests["closes"] = [min(request.closes, horizon) for request in given]
    requests["position"] = np.searchsorted(places, requests["location"]) + 1 if direct else 0
    requests["size"] = np.searchsorted(demands, requests["demand"])
    trips = _trips(requests, instance.times, sites)
    clock = np.arange(horizon + 1)
    latest_so_far = np.maximum.accumulate(trips["last_arrival"], axis=0)
    first_suited = np.array([np.searchsorted(column, clock) for column in latest_so_far.T], dtype=np.int64)
    return Data(
        requests=requests,
        trips=trips,
        times=np.array(instance.times),
        sites=sites,
        places=np.array([0, *places], dtype=np.int64),
        revealed=np.searchsorted(requests["reveal"], clock, side="right"),
        first_suited=first_suited.reshape(len(sites), horizon + 1),
        heavier=_load_table(requests, demands, instance.load_limit)
        if capacity_binds
        else np.zeros((len(demands), 1), np.int64),
        capacity=instance.load_limit + TOLERANCE if capacity_binds else math.inf,
        horizon=horizon,
        multiple=instance.wait_multiple,
        fleet=instance.fleet,
        direct=direct,
    )


def _trips(requests: Records, times: Integers, sites: Integers) -> Records:
    out, back = times[np.ix_(sites, requests["location"])].T, times[np.ix_(requests["location"], sites)]
    first_go = np.maximum(requests["reveal"][:, None], requests["opens"][:, None] - out)
    last_go = requests["closes"][:, None] - out
    trips = np.zeros(out.shape, TRIP)
    trips["length"] = out + requests["service"][:, None] + back
    trips["last_arrival"] = np.where(first_go <= last_go, last_go, -1)
    trips["first_leave"] = first_go + trips["length"]
    return trips


def _load_table(requests: Records, demands: list[float], capacity: float) -> Integers:
    """Number the sums of demands that fit, from 0 for an empty vehicle, so that demands need not be whole."""
    numbers = {0.0: 0}
    for demand in requests["demand"].tolist():
        for load in list(numbers):
            if (total := round(load + demand, 12)) - capacity <= TOLERANCE:
                numbers.setdefault(total, len(numbers))
        if len(numbers) > MOST_LOADS:
            raise InputError(
                f"requests: the demands add up to more than {MOST_LOADS} different loads; round them to a coarser unit"
            )
    table = [[numbers.get(round(load + demand, 12), -1) for load in numbers] for demand in demands]
    return np.array(table, dtype=np.int64)


@inline_kernel
def suits(trip: Record, visit: Record) -> bool:
    arrive, leave = visit["arrive"], visit["leave"]
    return bool((arrive <= trip["last_arrival"]) & (leave >= trip["first_leave"]) & (leave - arrive >= trip["length"]))


@inline_kernel
def after_idling(drive_back: int, leave: int, position: int, free: int, reveal: int) -> tuple[int, int]:
    """The position and free time of a vehicle that is idle before `reveal`: it drives back if it can do so in time."""
    if position and free + drive_back <= leave:
        return 0, max(free + drive_back, reveal)
    return position, reveal


@inline_kernel
def departures(
    times: Integers, direct: bool, visit: Record, request: Record, site: int, here: int
) -> tuple[int, int, int]:
    """The first and last times to set off for a request from the location `here`, and how long the vehicle is busy."""
    there = request["location"]
    drive = times[here, there]
    busy = drive + request["service"]
    onward = 0 if visit["onward"] == ANYWHERE else times[there, visit["onward"]]
    last = min(request["closes"] - drive, visit["due"] - onward - busy)
    return request["opens"] - drive, last, busy if direct else busy + times[there, site]


@inline_kernel
def set_deadline(visit: Record, direct: bool, site: int, onward: int, due: int) -> None:
    """Under `return` what counts is to be back at the site's location in time, whatever comes next."""
    visit["onward"] = onward if direct else site
    visit["due"] = due if direct else visit["leave"]
