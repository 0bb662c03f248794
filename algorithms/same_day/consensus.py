"""The consensus function (Voccia 2015, Algorithm 3.2): act on the scenario plan that most others agree with.

A plan has one route for each vehicle, with 0 for a return to the depot. Entries not in `real` are sampled requests.
"""

from collections import Counter
from collections.abc import Collection, Container, Sequence
from itertools import takewhile

import numpy as np

Route = Sequence[int]
Routes = Sequence[Route]


def first_trip(route: Route, real: Container[int]) -> tuple[int, ...]:
    """What the route has its vehicle do now. A trip with a sampled request cannot leave before that is made."""
    trip = tuple(takewhile(bool, route))
    return trip if all(request in real for request in trip) else ()


def scores(plans: Sequence[Routes], idle: Collection[int], real: Container[int]) -> list[int]:
    """For each plan, how many others have the same partial plan. The vehicles at the depot are interchangeable."""
    partial_plans = [tuple(sorted(first_trip(plan[vehicle], real) for vehicle in idle)) for plan in plans]
    counts = Counter(partial_plans)
    return [counts[partial_plan] - 1 for partial_plan in partial_plans]


def construct(plan: Routes, idle: Container[int], real: Container[int]) -> list[list[int]]:
    """The distinguished plan: real requests only, and a 0 after the trip that leaves now. A leading 0 means waiting."""
    routes = []
    for vehicle, route in enumerate(plan):
        requests = [request for request in route if request in real]
        leaving = len(first_trip(route, real))
        if vehicle in idle and leaving < len(requests):
            requests.insert(leaving, 0)
        routes.append(requests)
    return routes


def consensus(
    plans: Sequence[Routes], idle: Collection[int], real: Container[int], rng: np.random.Generator
) -> list[list[int]]:
    """The distinguished plan of a scenario plan with the highest score. Ties are broken at random."""
    score = np.array(scores(plans, idle, real))
    return construct(plans[rng.choice(np.flatnonzero(score == score.max()))], idle, real)
