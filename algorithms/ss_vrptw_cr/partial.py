"""A partial plan, and an upper bound on every plan that begins with it.

Each vehicle has made some visits, and is either home or on its way to a known site. Requests that no further visit can
suit are *settled*: their assignment is known, so they count exactly. The others count by the Lagrangian relaxation:

    accepted ≤ expected accepted among the settled requests + Σ μ·p over the others
               + the visit bounds of the visits made, for those others + each vehicle's completion bound
               + Σ λ over the sites not yet taken + κ·(the expected room that the settled requests leave)

`worth.py` computes the terms for the settled requests and the visits made, and `completion.py` the completion bounds.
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
from .multipliers import Lagrangian

AT_DEPOT = -2  # in place of a site: a vehicle that has not been given its first one
PENALISED, PLAIN = 0, 1  # the two variants of the completion bounds: with the sites' multipliers, and without
MOST_COMPLETIONS = 8_000_000
MOST_COMPLETION_STEPS = 500_000_000


class Completions(NamedTuple):
    """The completion bounds in both variants. Each is valid, so the lower one is used.

    The multipliers keep several vehicles from counting on the same site. But late in the day a path visits few sites,
    and adding back the multipliers of all unused ones then makes that variant the weaker.
    """

    bits: Integers  # the bit of each remembered site, or 0
    multipliers: Floats  # by PENALISED or PLAIN, and site
    arriving: Floats  # by PENALISED or PLAIN, remembered sites used, site and time: see `complete_routes`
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
    """By site and time of arrival: the first request that might suit that visit, or a later one of the same vehicle.

    A later visit arrives at least one waiting step later, and arriving later never suits more requests.
    """
    anywhere = data.first_suited.min(axis=0, initial=len(data.requests))
    later = anywhere[np.minimum(np.arange(data.horizon + 1) + data.multiple, data.horizon)]
    return np.asarray(np.minimum(data.first_suited, later))


def completions_of(data: Data, lagrangian: Lagrangian, search: PlanSearch) -> Completions:
    """Remember as many sites as the tables allow. Those with the highest multipliers go first, as paths repeat them."""
    sites, times, steps = lagrangian.visit_bounds.shape
    subsets = min(MOST_COMPLETIONS // (sites * times), MOST_COMPLETION_STEPS // (sites * times * (sites + steps)))
    remembered = np.argsort(-lagrangian.site_multipliers, kind="stable")[: max(1, subsets).bit_length() - 1]
    bits = np.zeros(sites, np.int64)
    bits[remembered] = 1 << np.arange(len(remembered))
    multipliers = np.array([lagrangian.site_multipliers, np.zeros(sites)])
    arriving, leaving = np.empty((2, 1 << len(remembered), sites, times)), np.empty((sites, times))
    for variant in (PENALISED, PLAIN):
        if variant == PLAIN and not multipliers.any():
            arriving[PLAIN] = arriving[PENALISED]
            break
        complete_routes(
            data, lagrangian.visit_bounds, multipliers[variant], bits, arriving[variant], leaving, search.halt
        )
        search.checkpoint(arriving[variant].size * (sites + steps) / 1000)
    return Completions(bits, multipliers, arriving, first_unsettled(data))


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
def settled_requests(data: Data, completions: Completions, partial: Partial) -> int:
    settled = len(data.requests)
    for vehicle in range(data.fleet):
        if partial.heading[vehicle] == AT_DEPOT:
            return 0
        if partial.heading[vehicle] != HOME:
            settled = min(settled, completions.unsettled[partial.heading[vehicle], partial.arrival[vehicle]])
    return settled


@kernel
def constant_terms(data: Data, lagrangian: Lagrangian, settled: int, chances: Floats) -> float:
    """The terms in μ and κ, given each settled request's chance of being accepted, as `worth` leaves it.

    Room beyond the expected demand of the other requests cannot be used, so for a whole plan nothing is added.
    """
    total: float = lagrangian.constants[settled]
    if lagrangian.load_multiplier > 0:
        room, to_come = data.fleet * data.capacity, 0.0
        for index in range(len(data.requests)):
            if index < settled:
                room -= chances[index] * data.requests[index]["demand"]
            else:
                to_come += data.requests[index]["probability"] * data.requests[index]["demand"]
        total += lagrangian.load_multiplier * max(0.0, min(room, to_come))
    return total


@inner_kernel
def others_completion(
    data: Data, completions: Completions, partial: Partial, variant: int, mover: int, following: int, used: int
) -> float:
    """The completion bounds of all vehicles but `mover`, plus the multipliers of the sites not yet taken.

    `mover` is about to take the site `following`, and `used` already includes it.
    """
    multipliers, arriving = completions.multipliers, completions.arriving
    total = 0.0
    for site in range(len(data.sites)):
        if not partial.taken[site] and site != following:
            total += multipliers[variant, site]
    for vehicle in range(data.fleet):
        site = partial.heading[vehicle]
        if vehicle == mover or site == HOME:
            continue
        if site != AT_DEPOT:
            total += arriving[variant, used, site, partial.arrival[vehicle]]
            continue
        best = 0.0
        for site in range(len(data.sites)):
            arrive = START + data.times[0, data.sites[site]]
            if arrive <= data.horizon and not partial.taken[site] and site != following:
                best = max(
                    best, arriving[variant, used | completions.bits[site], site, arrive] - multipliers[variant, site]
                )
        total += best
    return total
