"""Tiny awkward instances, and brute force over their plans and days."""

import itertools

import numpy as np
from routeproof.instances.plan import Plan
from routeproof.instances.ss_vrptw_cr import SSVRPTWCR
from routeproof.models.ss_vrptw_cr.simulate import play


def tiny_instance(seed, **changes):
    """Times break the triangle inequality and may be zero; requests tie, interleave, or never appear."""
    rng = np.random.default_rng(seed)
    size, horizon = int(rng.integers(3, 7)), int(rng.integers(18, 34))
    times = rng.choice([0, 1, 1, 2, 2, 3, 4, 9, 20], (size, size))
    if rng.random() < 0.8:
        np.fill_diagonal(times, 0)
    requests = []
    for _ in range(rng.integers(4, 10)):
        reveal = int(rng.integers(0, horizon // 3)) * int(rng.choice([1, 2, 3]))
        opens = reveal + int(rng.choice([0, 0, 0, 3]))
        requests.append(
            {
                "location": int(rng.integers(size)),
                "reveal": reveal,
                "window": [opens, opens + int(rng.choice([0, 2, 4, 4, 8, 25]))],
                "probability": float(rng.choice([0, 0.1, 0.35, 0.5, 0.8, 1])),
                "demand": float(rng.choice([0, 0.5, 1, 1, 2, 4])),
                "service": int(rng.integers(4)),
            }
        )
        if len(requests) < 8 and rng.random() < 0.2:
            requests.append(requests[-1] | {"service": int(rng.integers(4)), "probability": 0.6})
    fields = {
        "network": {"travel_time": times},
        "horizon": horizon,
        "vehicles": int(rng.integers(1, 4)),
        "capacity": [None, 2, 3.5][rng.integers(3)],
        "sites": rng.permutation(size)[: rng.choice([2, 3, 3, 4])].tolist(),
        "requests": requests,
        "wait_multiple": horizon // int(rng.integers(3, 6)),
        "recourse": ["return", "direct"][rng.integers(2)],
    }
    return SSVRPTWCR(**fields | changes)


def all_routes(instance):
    """Each feasible route, as its sites and its waits."""
    waits = range(instance.wait_multiple, int(instance.horizon), instance.wait_multiple)
    for length in range(1, len(instance.sites) + 1):
        for sites in itertools.permutations(instance.sites, length):
            driving = sum(instance.times[leg] for leg in itertools.pairwise([0, *sites, 0]))
            for chosen in itertools.product(waits, repeat=length):
                if 1 + driving + sum(chosen) <= instance.horizon:
                    yield sites, chosen


def all_plans(instance):
    routes = list(all_routes(instance))

    def extend(chosen, first):
        yield Plan(routes=[sites for sites, _ in chosen], waits=[waits for _, waits in chosen])
        used = {site for sites, _ in chosen for site in sites}
        if len(chosen) < instance.fleet:
            for number in range(first, len(routes)):
                if used.isdisjoint(routes[number][0]):
                    yield from extend([*chosen, routes[number]], number + 1)

    return list(extend([], 0))


def some_plans(instance, count):
    """The plans with the most visits, and a spread of the others."""
    plans = sorted(all_plans(instance), key=lambda plan: -sum(map(len, plan.routes)))
    return plans[: count // 2] + plans[count // 2 :: 1 + 2 * len(plans) // count]


def rejections_over_all_days(instance, plan):
    probabilities = np.array([request.probability for request in instance.requests])
    days = np.array(list(itertools.product([False, True], repeat=len(probabilities))))
    weights = np.where(days, probabilities, 1 - probabilities).prod(axis=1)
    return float(weights @ (days & ~play(instance, plan, days)).sum(axis=1))


def line_instance(requests, **changes):
    """Locations 0 to 4 on a line, two time steps apart. A request is (location, reveal, closes, probability, ...)."""
    fields = {
        "network": {"coordinates": [[2 * location, 0] for location in range(5)]},
        "horizon": 40,
        "sites": [1, 2],
        "requests": [
            {"location": location, "reveal": reveal, "window": [reveal, closes], "probability": probability}
            | (more[0] if more else {})
            for location, reveal, closes, probability, *more in requests
        ],
    }
    return SSVRPTWCR(**fields | changes)
