"""The first stage: when each vehicle is at each site, and which requests it answers there."""

from collections.abc import Sequence
from typing import NamedTuple

from ...instances.plan import Plan
from ...instances.ss_vrptw_cr import SSVRPTWCR, START, PossibleRequest


class Stay(NamedTuple):
    """A visit to a site. Afterwards the vehicle must reach the location `onward` by the time `due`."""

    route: int
    site: int
    arrive: int
    leave: int
    onward: int
    due: float


def stays_of(instance: SSVRPTWCR, plan: Plan) -> list[Stay]:
    """The visits of a plan whose sites exist and whose waits are whole, route by route."""
    stays = []
    for number, (route, waits) in enumerate(zip(plan.routes, plan.waits or (), strict=False), start=1):
        here, leave = 0, START
        for position, (site, wait) in enumerate(zip(route, waits, strict=True), start=1):
            arrive = leave + int(instance.times[here, site])
            here, leave = site, arrive + round(wait)
            if position < len(route):
                onward = route[position]
                stays.append(Stay(number, site, arrive, leave, onward, leave + int(instance.times[site, onward])))
            else:
                stays.append(Stay(number, site, arrive, leave, 0, instance.latest_return))
    return stays


def suits(instance: SSVRPTWCR, stay: Stay, request: PossibleRequest) -> bool:
    """Whether an idle vehicle could serve the request and be back at the site before it has to leave."""
    out, back = instance.times.item(stay.site, request.location), instance.times.item(request.location, stay.site)
    earliest = max(stay.arrive, request.reveal, request.opens - out)
    return earliest <= min(request.closes - out, stay.leave - out - request.service - back)


def assign(instance: SSVRPTWCR, stays: Sequence[Stay]) -> dict[int, Stay]:
    """The visit that answers each request, by the request's index and in order. A request that none suits is absent."""
    counts = dict.fromkeys(stays, 0)
    assignment = {}
    for index in instance.order:
        request = instance.requests[index]
        if suitable := [stay for stay in stays if suits(instance, stay, request)]:
            assignment[index] = min(suitable, key=lambda stay: (counts[stay], stay.site))
            counts[assignment[index]] += 1
    return assignment
