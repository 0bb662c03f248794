"""The expected cost of a tour, by the arrival-time recursion of Voccia (2015, section 2.1).

A distribution lists only the times that can occur, so no limits on them are needed, nor the triangle inequality.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats
from ...instances.plan import Plan
from ...instances.ptsptw import PTSPTW
from ..report import Report, Timetable, Visit
from ..rules import by_number, coverage_violations, fleet_violations


class Distribution(NamedTuple):
    times: Floats
    chances: Floats

    @property
    def mean(self) -> float:
        return float(self.times @ self.chances)


def evaluate(instance: PTSPTW, plan: Plan) -> Report:
    customers = by_number(instance.customers)
    violations = (*coverage_violations(plan, customers), *fleet_violations(plan, 1))
    timetables = []
    for number, route in enumerate(plan.routes, start=1):
        if stops := [stop for stop in dict.fromkeys(route) if stop in customers]:
            timetables.append(drive(instance, number, stops))
    distance = sum((timetable.figures["distance"] for timetable in timetables), 0.0)
    lateness = sum((timetable.figures["lateness"] for timetable in timetables), 0.0)
    figures = {"expected distance": distance, "expected lateness cost": instance.lateness_cost * lateness}
    return Report(sum(figures.values()), plan.vehicles, violations, tuple(timetables), figures)


def drive(instance: PTSPTW, number: int, stops: Sequence[int]) -> Timetable:
    """A tour's expected distance and lateness. A visit shows means over the days on which its customer is present."""
    distances = instance.between_customers(instance.network.distances)
    times = instance.between_customers(instance.network.times)
    departures = {0: Distribution(np.zeros(1), np.ones(1))}
    last_present = {0: 1.0}  # where the vehicle is, once the stops so far are served or skipped
    distance = lateness = 0.0
    visits = []
    for stop in [*stops, 0]:
        present = float(instance.probabilities[stop])
        distance += present * sum(chance * float(distances[here, stop]) for here, chance in last_present.items())
        arrival = _merged(
            np.concatenate([departures[here].times + times[here, stop] for here in last_present]),
            np.concatenate([departures[here].chances * chance for here, chance in last_present.items()]),
        )
        if stop == 0:
            visits.append(Visit(0, 0, arrival.mean, arrival.mean, arrival.mean))
            break
        visit, departures[stop] = _serve(instance, stop, arrival)
        visits.append(visit)
        lateness += present * visit.figures["lateness"]
        last_present = {here: chance * (1 - present) for here, chance in last_present.items()} | {stop: present}
        last_present = {here: chance for here, chance in last_present.items() if chance > 0}
    return Timetable(number, tuple(visits), {"distance": distance, "lateness": lateness})


def _serve(instance: PTSPTW, stop: int, arrival: Distribution) -> tuple[Visit, Distribution]:
    """The visit to a customer who is present, and the time at which the vehicle leaves."""
    customer = instance.customers[stop - 1]
    opens, closes = customer.window
    start = _merged(np.maximum(arrival.times, opens), arrival.chances)
    figures = {
        "probability": customer.probability,
        "late risk": float(arrival.chances[arrival.times > closes].sum()),
        "lateness": float(np.maximum(arrival.times - closes, 0.0) @ arrival.chances),
    }
    leaves = Distribution(start.times + customer.service, start.chances)
    location = instance.locations[stop]
    return Visit(stop, location, arrival.mean, start.mean, leaves.mean, customer.window, figures=figures), leaves


def _merged(times: Floats, chances: Floats) -> Distribution:
    distinct, index = np.unique(times, return_inverse=True)
    return Distribution(distinct, np.bincount(index, chances).astype(np.float64))
