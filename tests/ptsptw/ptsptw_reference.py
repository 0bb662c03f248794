"""The problem by its definition, with no recursion: drive every tour on every possible day."""

from itertools import permutations, product

import numpy as np
from hypothesis import strategies as st
from routeproof.instances.ptsptw import PTSPTW


def day_by_day(instance, tours):
    """For each tour: the expected distance, and each customer's expected lateness if present."""
    size, tours = len(instance.customers), np.array(tours, int).reshape(len(tours), -1)
    days = np.array([(True, *day) for day in product((False, True), repeat=size)])
    present = np.array([1.0, *(customer.probability for customer in instance.customers)])
    factors = np.where(days, present, 1 - present)
    place = np.array(instance.locations)
    opens, closes = np.array([(0, np.inf), *(customer.window for customer in instance.customers)]).T
    service = np.array([0, *(customer.service for customer in instance.customers)])
    if_present = np.array([np.delete(factors, k, axis=1).prod(axis=1) * days[:, k] for k in range(size + 1)])
    here, clock = np.zeros((len(tours), len(days)), int), np.zeros((len(tours), len(days)))
    distance, lateness = np.zeros_like(clock), np.zeros((len(tours), size + 1))
    for stops in tours.T:
        there, called = stops[:, None], days.T[stops]
        arrival = clock + instance.network.times[place[here], place[there]]
        distance += called * instance.network.distances[place[here], place[there]]
        lateness[np.arange(len(tours)), stops] = (np.maximum(arrival - closes[there], 0) * if_present[stops]).sum(
            axis=1
        )
        clock = np.where(called, np.maximum(arrival, opens[there]) + service[there], clock)
        here = np.where(called, there, here)
    distance += (here > 0) * instance.network.distances[place[here], 0]
    return distance @ factors.prod(axis=1), lateness


def costs(instance, tours):
    distance, lateness = day_by_day(instance, tours)
    return distance + instance.lateness_cost * lateness @ instance.probabilities


def all_tours(instance):
    return list(permutations(range(1, len(instance.customers) + 1)))


def awkward_instance(size, seed):
    """Asymmetric, far from the triangle inequality, with zeros, shared locations, and certain or absent customers."""
    rng = np.random.default_rng(seed)
    shape, scale = (size + 1, size + 1), rng.choice([4, 30])
    chances = [[0.1], [0.5], [0.9], [1.0], [0.1, 1.0], [0.0, 0.03, 0.4, 0.7, 1.0], rng.random(9)][rng.integers(7)]
    customers = []
    for number in range(1, size + 1):
        opens = int(rng.integers(0, 2 * scale))
        customers.append(
            {
                "location": int(rng.integers(size + 1)) if rng.random() < 0.1 else number,
                "probability": float(rng.choice(chances)),
                "service": int(rng.integers(3)),
                "window": [opens, opens + int(rng.integers(0, 2 * scale)) if rng.random() < 0.85 else None],
            }
        )
    network = {"distance": np.round(rng.random(shape) ** 2 * 30, 2), "travel_time": rng.integers(0, scale, shape)}
    return PTSPTW(network=network, customers=customers, lateness_cost=float(rng.choice([0, 0.3, 1, 5, 50, 10000])))


def instances(smallest, largest):
    return st.builds(awkward_instance, st.sampled_from(range(largest, smallest - 1, -1)), st.integers(0, 10**6))
