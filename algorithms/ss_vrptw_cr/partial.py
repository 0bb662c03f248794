"""A partial plan, and the bound on every plan that begins with it.

Each vehicle has made some visits, and is either home or on its way to a known site. Requests that no further visit
can suit are *settled*: they count exactly. The others count by the priced visit bound.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ...instances.ss_vrptw_cr import START
from ..engines.kernel import Records, inline_kernel, inner_kernel, kernel
from ..routing.search import PlanSearch
from .completion import complete_routes
from .costing import HOME
from .data import VISIT, Data, set_deadline
from .prices import Prices

AT_DEPOT = -2  # in place of a site: a vehicle that has not been given its first one
TOLLED, FREE = 0, 1
MOST_COMPLETIONS = 8_000_000
MOST_COMPLETION_STEPS = 500_000_000


class Outlook(NamedTuple):
    """What can still be gained from a site and a time of arrival, worked out both with tolls and without.

    Tolls keep vehicles from counting on the same sites, but late in the day few of them are still paid.
    """

    bits: Integers  # the bit of each remembered site, or 0
    tolls: Floats  # by TOLLED or FREE, and site
    arriving: Floats  # by TOLLED or FREE, remembered sites used, site and time: see `complete_routes`
    unsettled: Integers  # by site and time: see `first_unsettled`


class Partial(NamedTuple):
    visits: Records
    heading: Integers  # by vehicle: its next site, HOME or AT_DEPOT
    arrival: Integers  # by vehicle: when it gets to that site
    taken: Integers  # by site: 1 if some vehicle visits it or is heading there


def new_partial(data: Data) -> Partial:
    sites = len(data.sites)
    heading, arrival = np.zeros((2, data.fleet), np.int64)
    return Partial(np.zeros(sites, VISIT), heading, arrival, np.zeros(sites, np.int64))


def first_unsettled(data: Data) -> Integers:
    """By site and time of arrival: no earlier request suits that visit or a later one of the same vehicle.

    A later visit arrives at least one waiting step later, and arriving later never suits more requests.
    """
    anywhere = data.first_suited.min(axis=0, initial=len(data.requests))
    later = anywhere[np.minimum(np.arange(data.horizon + 1) + data.multiple, data.horizon)]
    return np.asarray(np.minimum(data.first_suited, later))


def outlook_of(data: Data, prices: Prices, search: PlanSearch) -> Outlook:
    """Remember as many sites as the tables allow, those with the highest tolls first: paths want them most."""
    sites, times, steps = prices.gains.shape
    subsets = min(MOST_COMPLETIONS // (sites * times), MOST_COMPLETION_STEPS // (sites * times * (sites + steps)))
    remembered = np.argsort(-prices.tolls, kind="stable")[: max(1, subsets).bit_length() - 1]
    bits = np.zeros(sites, np.int64)
    bits[remembered] = 1 << np.arange(len(remembered))
    tolls = np.array([prices.tolls, np.zeros(sites)])
    arriving, leaving = np.empty((2, 1 << len(remembered), sites, times)), np.empty((sites, times))
    for way in (TOLLED, FREE):
        complete_routes(data, prices.gains, tolls[way], bits, arriving[way], leaving, search.halt)
        search.checkpoint(arriving[way].size * (sites + steps) / 1000)
    return Outlook(bits, tolls, arriving, first_unsettled(data))


@inline_kernel
def send(data: Data, partial: Partial, count: int, vehicle: int, leave: int, following: int) -> int:
    """Let a vehicle leave where it was heading for `following`. Takes and returns the number of visits."""
    site = partial.heading[vehicle]
    here = 0 if site == AT_DEPOT else data.sites[site]
    there = 0 if following == HOME else data.sites[following]
    arrive = leave + data.times[here, there]
    if site != AT_DEPOT:
        visit = partial.visits[count]
        visit["vehicle"], visit["site"] = vehicle, site
        visit["arrive"], visit["leave"] = partial.arrival[vehicle], leave
        set_deadline(visit, data.direct, here, there, data.horizon if following == HOME else arrive)
    partial.heading[vehicle], partial.arrival[vehicle] = following, arrive
    if following != HOME:
        partial.taken[following] = 1
    return count if site == AT_DEPOT else count + 1


@kernel
def settled_requests(data: Data, outlook: Outlook, partial: Partial) -> int:
    settled = len(data.requests)
    for vehicle in range(data.fleet):
        if partial.heading[vehicle] == AT_DEPOT:
            return 0
        if partial.heading[vehicle] != HOME:
            settled = min(settled, outlook.unsettled[partial.heading[vehicle], partial.arrival[vehicle]])
    return settled


@inner_kernel
def others_ahead(
    data: Data, outlook: Outlook, partial: Partial, way: int, mover: int, following: int, used: int
) -> float:
    """The most that the vehicles but `mover` can still add, once it has taken `following` and `used` says so."""
    tolls, arriving = outlook.tolls, outlook.arriving
    total = 0.0
    for site in range(len(data.sites)):
        if not partial.taken[site] and site != following:
            total += tolls[way, site]
    for vehicle in range(data.fleet):
        site = partial.heading[vehicle]
        if vehicle == mover or site == HOME:
            continue
        if site != AT_DEPOT:
            total += arriving[way, used, site, partial.arrival[vehicle]]
            continue
        best = 0.0
        for site in range(len(data.sites)):
            arrive = START + data.times[0, data.sites[site]]
            if arrive <= data.horizon and not partial.taken[site] and site != following:
                best = max(best, arriving[way, used | outlook.bits[site], site, arrive] - tolls[way, site])
        total += best
    return total
