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


def partial_plan(plan: Routes, idle: Collection[int], real: Container[int]) -> tuple[tuple[int, ...], ...]:
    """The trips that leave now, in no order, as the vehicles at the depot are interchangeable."""
    return tuple(sorted(first_trip(plan[vehicle], real) for vehicle in idle))


def scores(plans: Sequence[Routes], idle: Collection[int], real: Container[int]) -> list[int]:
    """For each plan, how many others have the same partial plan."""
    partial_plans = [partial_plan(plan, idle, real) for plan in plans]
    counts = Counter(partial_plans)
    return [counts[each] - 1 for each in partial_plans]


def is_decided(plans: Sequence[Routes], idle: Collection[int], real: Container[int], to_come: int) -> bool:
    """Whether one partial plan leads by so much that the plans still to come cannot even tie with it."""
    first, second, *_ = [*sorted(Counter(partial_plan(plan, idle, real) for plan in plans).values())[::-1], 0, 0]
    return first > second + to_come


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
