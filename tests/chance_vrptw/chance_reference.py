"""Awkward little instances, and answers to them by trying everything with the plain evaluator."""

import math
from itertools import permutations

import numpy as np
from routeproof.instances.chance_vrptw import ChanceVRPTW
from routeproof.models.chance_vrptw.approximation import approximate, route_cost, route_risk


def awkward_instance(seed, customers=5, **changes):
    """Asymmetric, with zeros and shortcuts, shared places, wide spreads, and any of the route tests."""
    rng = np.random.default_rng(seed)
    places = customers + 1 if rng.random() < 0.75 else 3
    times = rng.integers(0, 30, (places, places)) * (rng.random((places, places)) < 0.9)
    opens = rng.integers(0, 70, customers) * (rng.random(customers) < 0.7)
    closes = opens + rng.choice([10, 25, 45, 80, math.inf], customers)
    mode = rng.choice(["single", "joint", "truncate", "single periods", "joint periods"])
    fields = {
        "network": {"travel_time": times},
        "customers": [
            {
                "location": number + 1 if places > customers else int(rng.integers(places)),
                "window": (opens[number], closes[number]),
                "service": int(rng.choice([0, 0, 6])),
                "demand": int(rng.integers(6)),
            }
            for number in range(customers)
        ],
        "horizon": [None, 110, 160][rng.integers(3)],
        "capacity": [None, 7, 11][rng.integers(3)],
        "vehicles": [None, 2, 3][rng.integers(3)],
        "objective": "distance" if rng.random() < 0.75 else "vehicles-then-distance",
        "risk": rng.choice([0.01, 0.1, 0.1, 0.3, 0.5, 0.7, 0.95]),
        "waiting_cost": rng.choice([0, 0.5, 0.5, 1, 3]),
        "constraint": "single" if mode.startswith("single") else "joint",
        "truncate": bool(mode == "truncate"),
        "time_uncertainty": awkward_uncertainty(rng, times),
        "periods": awkward_periods(rng, times) if mode.endswith("periods") else None,
    }
    return ChanceVRPTW(**fields | changes)


def awkward_uncertainty(rng, times):
    stds = rng.choice([2, 12]) * rng.random(times.shape) * (rng.random(times.shape) < 0.85)
    correlation = rng.choice([0, 0, 0.6, 1, -1 / times.size])
    loadings = rng.standard_normal((times.size, rng.integers(1, 4))) * stds.reshape(-1, 1)
    return [
        {"std": stds, "correlation": correlation},
        {"relative_std": rng.choice([0, 0.1, 0.5]), "correlation": correlation},
        {"observations": np.abs(times + stds * rng.standard_normal((rng.integers(2, 6), *times.shape)))},
        {"covariance": loadings @ loadings.T},
        {"covariance": np.abs(loadings) @ np.abs(loadings.T)},
    ][rng.integers(5)]


def awkward_periods(rng, times):
    return [
        {"start": 5, "time_factor": 1.6},
        {"start": 20, "travel_time": rng.integers(0, 30, times.shape), "std_factor": rng.choice([1, 0.3])},
        {"start": 45, "time_factor": 0.3, "std_factor": 2 * rng.random(times.shape) if rng.random() < 0.5 else 1},
    ]


def all_routes(instance):
    """Every feasible route with its cost. Nothing is pruned, so no claim about starts of routes is relied on."""
    everyone, costs = range(1, len(instance.customers) + 1), {}
    for route in (route for size in everyone for route in permutations(everyone, size)):
        if sum(instance.customers[stop - 1].demand for stop in route) <= instance.load_limit:
            legs = approximate(instance, route)
            if route_risk(instance, legs) <= instance.risk + 1e-9:
                costs[route] = route_cost(instance, legs)
    return costs


def optimum(instance, costs):
    """The best (vehicles, cost) over all partitions into the given routes, or None."""
    cheapest = {}
    for route, cost in costs.items():
        cheapest[frozenset(route)] = min(cost, cheapest.get(frozenset(route), math.inf))

    def partitions(left):
        if not left:
            yield 0, 0.0
        for served, cost in cheapest.items():
            if served <= left and min(left) in served:
                yield from ((vehicles + 1, rest + cost) for vehicles, rest in partitions(left - served))

    most = len(instance.customers) if instance.vehicles is None else instance.vehicles
    plans = [plan for plan in partitions(frozenset(range(1, len(instance.customers) + 1))) if plan[0] <= most]
    return min(plans, key=lambda plan: plan if instance.vehicles_first else plan[1], default=None)
