"""Plays days on which given requests appear. Each array has one entry per day, so that many days go at once."""

import numpy as np

from ...instances.fields import TOLERANCE, Flags, Floats, Integers
from ...instances.plan import Plan
from ...instances.ss_vrptw_cr import SSVRPTWCR
from .timetable import assign, stays_of
from .wait_and_serve import wait_and_serve

_DRAWS_AT_ONCE = 4_000_000


def simulate(instance: SSVRPTWCR, plan: Plan, days: int, rng: np.random.Generator) -> dict[str, Floats]:
    """The requests that the plan rejects on random days, and those that wait-and-serve rejects on the same days."""
    requests, rejected, baseline = np.zeros((3, days))
    for batch in batches(instance, days):
        appeared = draw_days(instance, batch.stop - batch.start, rng)
        requests[batch] = appeared.sum(axis=1)
        rejected[batch] = requests[batch] - play(instance, plan, appeared).sum(axis=1)
        baseline[batch] = requests[batch] - wait_and_serve(instance, appeared).sum(axis=1)
    return {"objective": rejected, "requests": requests, "rejected by wait-and-serve": baseline}


def batches(instance: SSVRPTWCR, days: int) -> list[slice]:
    size = max(1, _DRAWS_AT_ONCE // max(1, len(instance.requests)))
    return [slice(first, min(days, first + size)) for first in range(0, days, size)]


def draw_days(instance: SSVRPTWCR, days: int, rng: np.random.Generator) -> Flags:
    """Which requests appear: one row per day, one column per request of the instance."""
    return rng.random((days, len(instance.requests))) < [request.probability for request in instance.requests]


def play(instance: SSVRPTWCR, plan: Plan, appeared: Flags) -> Flags:
    """Which requests a feasible plan accepts on each day, under the instance's recourse rule."""
    days, times = len(appeared), instance.times
    stays = stays_of(instance, plan)
    free: dict[int, Floats] = {stay.site: np.full(days, float(stay.arrive)) for stay in stays}
    place: dict[int, Integers] = {stay.site: np.full(days, stay.site) for stay in stays}
    away = {stay.site: np.zeros(days, dtype=bool) for stay in stays}
    load = {stay.route: np.zeros(days) for stay in stays}
    accepted = np.zeros_like(appeared)
    for index, stay in assign(instance, stays).items():
        request, site = instance.requests[index], stay.site
        there = request.location

        back = free[site] + times[place[site], site]
        returns = away[site] & (request.reveal > free[site]) & (back <= stay.leave)
        free[site][returns], place[site][returns], away[site][returns] = back[returns], site, False
        free[site] = np.maximum(free[site], request.reveal)

        drive = times[place[site], there]
        go = np.maximum(free[site], request.opens - drive)
        end = go + drive + request.service
        takes = appeared[:, index] & (go + drive <= request.closes)
        takes &= load[stay.route] + request.demand - instance.load_limit <= TOLERANCE
        if instance.recourse == "return":
            takes &= end + times[there, site] <= stay.leave
            free[site][takes] = end[takes] + times[there, site]
        else:
            takes &= end + times[there, stay.onward] <= stay.due
            free[site][takes], place[site][takes], away[site][takes] = end[takes], there, True
        load[stay.route][takes] += request.demand
        accepted[:, index] = takes
    return accepted
