"""The expected number of requests that a plan rejects."""

import math
from collections.abc import Iterator, Mapping, Sequence

from ...instances.fields import TOLERANCE
from ...instances.plan import Plan
from ...instances.ss_vrptw_cr import SSVRPTWCR, START
from ..report import Report, Table, Timetable, Violation, Visit
from ..rules import fleet_violations, time_violations
from .expectation import acceptance
from .timetable import Stay, assign, stays_of

LISTED_REQUESTS = 10


def evaluate(instance: SSVRPTWCR, plan: Plan) -> Report:
    violations = [*_site_violations(instance, plan), *_wait_violations(instance, plan)]
    has_timetable = not violations
    violations += fleet_violations(plan, instance.vehicles)
    if not has_timetable:
        return Report(None, plan.vehicles, tuple(violations))

    stays = stays_of(instance, plan)
    assignment = assign(instance, stays)
    accepted = acceptance(instance, assignment)
    timetables = []
    for number in dict.fromkeys(stay.route for stay in stays):
        timetables.append(_timetable(instance, [stay for stay in stays if stay.route == number], assignment, accepted))
        violations += time_violations(number, 0, timetables[-1].visits[-1].arrival, instance.latest_return)
    rejected = {
        index: max(0.0, instance.requests[index].probability - accepted.get(index, 0.0)) for index in instance.order
    }
    figures = {"expected requests": instance.expected_requests, "expected accepted": math.fsum(accepted.values())}
    tables = _likeliest_rejections(instance, assignment, rejected)
    return Report(math.fsum(rejected.values()), plan.vehicles, tuple(violations), tuple(timetables), figures, tables)


def _site_violations(instance: SSVRPTWCR, plan: Plan) -> Iterator[Violation]:
    visited_by: dict[int, int] = {}
    for number, route in enumerate(plan.routes, start=1):
        for site in route:
            if site not in instance.sites:
                yield Violation("unknown", f"route {number}: location {site} is not a waiting site", number, site)
            elif site in visited_by:
                message = f"route {number}: site {site} is already visited by route {visited_by[site]}"
                yield Violation("repeated", message, number, site)
            visited_by.setdefault(site, number)


def _wait_violations(instance: SSVRPTWCR, plan: Plan) -> Iterator[Violation]:
    if plan.waits is None:
        if plan.vehicles:
            yield Violation("wait", "the plan has no waits: give a waiting time for each site, in the shape of routes")
        return
    multiple = instance.wait_multiple
    for number, (route, waits) in enumerate(zip(plan.routes, plan.waits, strict=True), start=1):
        for site, wait in zip(route, waits, strict=True):
            steps = round(wait / multiple)
            if steps < 1 or abs(wait - steps * multiple) > TOLERANCE:
                message = (
                    f"route {number}: the wait of {wait:.12g} at site {site} is not a positive multiple of {multiple}"
                )
                yield Violation("wait", message, number, site)


def _timetable(
    instance: SSVRPTWCR, stays: Sequence[Stay], assignment: Mapping[int, Stay], accepted: Mapping[int, float]
) -> Timetable:
    visits = []
    for stay in stays:
        answered = [index for index, owner in assignment.items() if owner == stay]
        figures = {
            "wait": float(stay.leave - stay.arrive),
            "expected requests": math.fsum(instance.requests[index].probability for index in answered),
            "expected accepted": math.fsum(accepted[index] for index in answered),
        }
        visits.append(Visit(stay.site, stay.site, stay.arrive, stay.arrive, stay.leave, figures=figures))
    total = math.fsum(visit.figures["expected accepted"] for visit in visits)
    back = stays[-1].leave + int(instance.times[stays[-1].site, 0])
    visits.append(Visit(0, 0, back, back, back, (0.0, instance.latest_return)))
    return Timetable(stays[0].route, tuple(visits), {"expected accepted": total}, leaves=START)


def _likeliest_rejections(
    instance: SSVRPTWCR, assignment: Mapping[int, Stay], rejected: Mapping[int, float]
) -> tuple[Table, ...]:
    rows = []
    for index in sorted(rejected, key=lambda index: -rejected[index])[:LISTED_REQUESTS]:
        if rejected[index] > TOLERANCE:
            request = instance.requests[index]
            site = assignment[index].site if index in assignment else None
            rows.append((index + 1, request.location, int(request.reveal), site, request.probability, rejected[index]))
    columns = ("request", "location", "reveal", "site", "appears", "appears and is rejected")
    return (Table("Requests most likely to be rejected", columns, tuple(rows)),) if rows else ()
