"""Random days on a plan: draw the demands, and drive."""

from itertools import pairwise

import numpy as np

from ...instances.fields import Floats, Integers
from ...instances.plan import Plan
from ...instances.vrpsd import VRPSD
from .evaluate import best_policy


def simulate(instance: VRPSD, plan: Plan, days: int, rng: np.random.Generator) -> dict[str, Floats]:
    """Demands are drawn by customer, so that two plans under one seed meet the same days."""
    if instance.scenarios is not None:
        return play(instance, plan, instance.scenarios[rng.integers(len(instance.scenarios), size=days)])
    demands = np.zeros((days, len(instance.customers)), np.int64)
    for customer, (values, chances) in enumerate(instance.outcomes[1:]):
        demands[:, customer] = rng.choice(values, days, p=chances)
    return play(instance, plan, demands)


def play(instance: VRPSD, plan: Plan, demands: Integers) -> dict[str, Floats]:
    """Each day's distance, and its visits to the depot. `demands` is by day and customer."""
    distance, capacity = instance.distances, instance.capacity
    driven, failures, restocks = (np.zeros(len(demands)) for _ in range(3))
    for route in filter(None, plan.routes):
        rules = best_policy(instance, route).restocks if instance.recourse == "restock" else []
        load = np.full(len(demands), capacity)
        for place, (here, stop) in enumerate(pairwise([0, *route])):
            by_depot = rules[place - 1][load] if here and rules else np.zeros(len(demands), np.bool_)
            driven += np.where(by_depot, distance[here, 0] + distance[0, stop], distance[here, stop])
            restocks += by_depot
            load = np.where(by_depot, capacity, load) - demands[:, stop - 1]
            trips = (np.maximum(-load, 0) + capacity - 1) // capacity
            driven += trips * (distance[stop, 0] + distance[0, stop])
            failures += trips > 0
            load += trips * capacity
        driven += distance[route[-1], 0]
    return {"objective": driven, "failures": failures} | (
        {"restocks": restocks} if instance.recourse == "restock" else {}
    )
