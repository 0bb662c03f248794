"""From a log of requests to who is present on a day, and to the possible requests of `ss-vrptw-cr`."""

import math
from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np

from ..base import Instance
from ..errors import InputError
from ..features import require_fit
from ..fields import TOLERANCE, Flags, Floats
from ..generators.vrptw import as_deliveries
from ..record import Fields
from ..ss_vrptw_cr import SSVRPTWCR, PossibleRequest
from .days import Log

if TYPE_CHECKING:
    from .logs import Logs


def presence(log: Log, instance: Instance) -> Flags:
    """By day and customer. Any row makes a customer present, unless it is a demand of 0."""
    present = np.zeros((len(log.days), len(getattr(instance, "customers", ()))), np.bool_)
    rows = log.value != 0
    present[log.day[rows], log.key[rows] - 1] = True
    return present


def waiting_instance(source: Instance) -> SSVRPTWCR:
    """Vehicles may wait at any customer. Each customer is kept as a request of probability 0, revealed at time 0."""
    deliveries = as_deliveries(source, "ss-vrptw-cr")
    opens = deliveries.opens
    if opens > 1:
        raise InputError(f"opens: ss-vrptw-cr starts at time 1, not {opens:g}; count all times from the day's start")
    require_fit(deliveries.replace(opens=0), "ss-vrptw-cr")
    places = deliveries.locations[1:]
    return SSVRPTWCR(
        **{name: getattr(deliveries, name) for name in ("name", "network", "horizon", "vehicles", "capacity")},
        sites=list(dict.fromkeys(place for place in places if place)),
        requests=[
            {"location": place, "reveal": 0, "probability": 0}
            | {name: getattr(customer, name) for name in ("window", "demand", "service")}
            for place, customer in zip(places, deliveries.customers, strict=True)
        ],
    )


def bin_ends(times: Floats, width: int) -> Floats:
    """A request is revealed when its bin ends, so that no plan counts on knowing of it early."""
    return np.asarray(np.ceil(times / width - TOLERANCE) * width + 0.0)


def binned_requests(logs: "Logs") -> list[Fields]:
    """The k-th request of a location and bin appears on the share of days that had at least k there."""
    log, instance = logs.requests, logs.instance
    assert log is not None and isinstance(instance, SSVRPTWCR)
    patterns, rows_in = defaultdict(list), defaultdict(list)
    for request in instance.requests:
        patterns[request.location].append(request)
    for row, place in enumerate(zip(bin_ends(log.value, logs.bin_width).tolist(), log.key.tolist(), strict=True)):
        rows_in[place].append(row)
    requests, too_late = [], 0
    for (reveal, location), rows in sorted(rows_in.items()):
        pattern = min(patterns[location], key=lambda each: abs(each.reveal - reveal), default=None)
        opens, closes = _window(pattern, reveal)
        if log.due is not None and not np.isnan(log.due[rows]).all():
            closes = math.floor(reveal + np.nanmean(log.due[rows] - log.value[rows]) + TOLERANCE)
        if closes < opens:
            too_late += len(rows)
            continue
        fields = {"location": location, "reveal": reveal, "window": (opens, closes)}
        fields |= {"demand": pattern.demand, "service": pattern.service} if pattern else {}
        per_day = np.bincount(log.day[rows], minlength=len(log.days))
        requests += [fields | {"probability": float(np.mean(per_day > count))} for count in range(per_day.max())]
    if too_late:
        logs.note(log, f"{too_late:,} of the requests are left out, as their bins end after their windows close")
    return requests


def _window(pattern: PossibleRequest | None, reveal: float) -> tuple[float, float]:
    if pattern is None:
        return reveal, math.inf
    if pattern.probability == 0 and pattern.reveal == 0:  # a customer's opening hours
        return max(reveal, pattern.opens), pattern.closes
    return pattern.opens + reveal - pattern.reveal, pattern.closes + reveal - pattern.reveal


def appearances(log: Log, instance: SSVRPTWCR, width: int) -> tuple[Flags, Floats]:
    """Which of the instance's requests appear on each day, and how many logged ones it has no request for.

    A logged request is the first free one at its location that is revealed with it or less than a bin's width later.
    """
    by_location = defaultdict(list)
    for index in instance.order:
        by_location[instance.requests[index].location].append((instance.requests[index].reveal, index))
    appeared, unforeseen = np.zeros((len(log.days), len(instance.requests)), np.bool_), np.zeros(len(log.days))
    rows = sorted(zip(log.day.tolist(), (log.value - TOLERANCE).tolist(), log.key.tolist(), strict=True))
    for day, time, location in rows:
        fitting = (
            at for reveal, at in by_location[location] if time <= reveal < time + width and not appeared[day, at]
        )
        if (found := next(fitting, None)) is None:
            unforeseen[day] += 1
        else:
            appeared[day, found] = True
    return appeared, unforeseen
