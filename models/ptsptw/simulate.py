"""Random days on a tour: draw who is present, and drive."""

import numpy as np

from ...instances.fields import Floats
from ...instances.plan import Plan
from ...instances.ptsptw import PTSPTW


def simulate(instance: PTSPTW, plan: Plan, days: int, rng: np.random.Generator) -> dict[str, Floats]:
    """Each day's cost, distance and lateness, and how many customers are served and reached late."""
    distances = instance.between_customers(instance.network.distances)
    times = instance.between_customers(instance.network.times)
    # Drawn by customer, so that two tours under one seed meet the same days.
    presence = [rng.random(days) < customer.probability for customer in instance.customers]
    distance, lateness, served, late = (np.zeros(days) for _ in range(4))
    for route in plan.routes:
        here, clock = np.zeros(days, np.int64), np.zeros(days)
        for stop in route:
            customer, present = instance.customers[stop - 1], presence[stop - 1]
            arrival = clock + times[here, stop]
            overdue = present * np.maximum(arrival - customer.window[1], 0.0)
            distance += present * distances[here, stop]
            lateness += overdue
            served += present
            late += overdue > 0
            clock = np.where(present, np.maximum(arrival, customer.window[0]) + customer.service, clock)
            here = np.where(present, stop, here)
        distance += distances[here, 0]
    return {
        "objective": distance + instance.lateness_cost * lateness,
        "distance": distance,
        "lateness": lateness,
        "customers served": served,
        "customers reached late": late,
    }
