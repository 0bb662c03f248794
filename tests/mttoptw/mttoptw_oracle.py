"""Brute force for the MTTOPTW, and awkward random instances. It shares no code with the package's methods."""

import math

import numpy as np
from routeproof.instances.mttoptw import MTTOPTW


def all_days(instance, available):
    """Every feasible day of a vehicle, as (route, time of the last return), found trip by trip."""
    times, customers = instance.network.times, dict(enumerate(instance.customers, start=1))

    def back_from(trip, clock):
        clock, here = max(clock, *(customers[stop].release for stop in trip)), 0
        for stop in trip:
            clock = max(clock + times[here, instance.locations[stop]], customers[stop].window[0])
            if clock > customers[stop].window[1] + 1e-9:
                return None
            clock, here = clock + customers[stop].service, instance.locations[stop]
        fits = sum(customers[stop].demand for stop in trip) <= instance.load_limit + 1e-9
        return clock + times[here, 0] if fits else None

    def grow(route, trip, clock, trips):
        for stop in customers:
            if stop in route or stop in trip or (back := back_from((*trip, stop), clock)) is None:
                continue
            yield from grow(route, (*trip, stop), clock, trips)
            if back <= instance.latest_return + 1e-9:
                yield (*route, *trip, stop), back
                if trips != instance.max_trips:
                    yield from grow((*route, *trip, stop, 0), (), back, trips + 1)

    return [] if instance.max_trips == 0 else list(grow((), (), available, 1))


def brute_force(instance):
    """The most reward, and the least duration with it."""
    shortest = {frozenset(): 0.0}
    for vehicle in range(instance.vehicles):
        available, own = instance.available_from(vehicle), {frozenset(): 0.0}
        for route, back in all_days(instance, available):
            served = frozenset(route) - {0}
            own[served] = min(own.get(served, math.inf), back - available)
        before, shortest = shortest, {}
        for others, duration in before.items():
            for served, added in own.items():
                if not others & served:
                    shortest[others | served] = min(shortest.get(others | served, math.inf), duration + added)
    reward, duration = max(
        (round(sum(instance.customers[stop - 1].reward for stop in served), 9), -duration)
        for served, duration in shortest.items()
    )
    return reward, -duration


def awkward(seed, customers=5):
    """Shared locations, zero times, no triangle inequality, late vehicles, and limits that are met exactly."""
    rng = np.random.default_rng(seed)
    places, vehicles = int(rng.integers(2, customers + 2)), int(rng.choice([1, 1, 2, 2, 2, 3]))
    unit = rng.choice([1.0, 1.0, 0.1, math.pi])
    times = rng.integers(0, 14, (places, places)) * (rng.random((places, places)) > rng.choice([0, 0.3]))
    if rng.random() < 0.8:
        np.fill_diagonal(times, 0)
    longest_service, last_release, widest = rng.choice([1, 5]), rng.choice([1, 25, 25]), rng.choice([5, 15, 40])
    rows = []
    for _ in range(customers):
        opens = rng.integers(0, 30)
        rows.append(
            {
                "location": rng.integers(0 if rng.random() < 0.2 else 1, places),
                "window": [unit * opens, None if rng.random() < 0.15 else unit * (opens + rng.integers(0, widest))],
                "service": unit * rng.integers(0, longest_service),
                "release": unit * rng.integers(0, last_release),
                "demand": rng.integers(0, 5),
                "reward": [1, rng.integers(0, 9), 9 * rng.random()][seed % 3],
            }
        )
    return MTTOPTW(
        network={"travel_time": unit * times},
        customers=rows,
        vehicles=vehicles,
        horizon=None if rng.random() < 0.15 else unit * rng.integers(20, 60),
        capacity=None if rng.random() < 0.5 else rng.integers(3, 8),
        max_trips=None if rng.random() < 0.5 else rng.integers(1, 4),
        available=None if rng.random() < 0.3 else unit * rng.choice([0, 5, 12, 30], vehicles),
    )
