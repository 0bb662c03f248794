"""Gives a generated instance a real fleet. The draws have a stream of their own, so the customers stay as they are."""

from typing import Any

import numpy as np

from ..arguments import number, whole
from ..vrptw import VRPTW

_SMALLER = 0.6  # each size of vehicle, as a share of the one before


def with_types(instance: VRPTW, seed: int, sizes: int, depots: int, alike: dict[str, Any]) -> VRPTW:
    """A type for each size at each depot, all with the fields of `alike`. Type 0 is the instance's own vehicle."""
    whole("sizes", sizes, 1, 10)
    whole("depots", depots, 1, 20)
    if sizes == depots == 1 and not alike:
        return instance
    by_size: list[dict[str, Any]] = [{}]
    if sizes > 1:  # a smaller vehicle costs less, but not in proportion
        shares = [_SMALLER**size for size in range(sizes)]
        by_size = [
            {
                "capacity": round(share * instance.load_limit, 2),
                "fixed_cost": round(10 + 50 * share),
                "distance_cost": round(0.6 + 0.4 * share, 2),
            }
            for share in shares
        ]
    places = [0, *range(instance.network.size, instance.network.size + depots - 1)]
    points = np.random.default_rng([seed, 1]).integers(10, 91, (depots - 1, 2))
    return instance.replace(
        network={"coordinates": np.vstack((np.asarray(instance.network.coordinates), points))},
        vehicle_types=[size | alike | {"depot": place} for place in places for size in by_size],
    )


def with_customers(instance: VRPTW, seed: int, optional: float, pickups: float) -> VRPTW:
    """About these shares of the customers may be left out, and have a pickup in place of their demand."""
    number("optional", optional, 0, 1)
    number("pickups", pickups, 0, 1)
    if not optional and not pickups:
        return instance
    rng, customers = np.random.default_rng([seed, 2]), [customer.to_dict() for customer in instance.customers]
    for customer in customers:
        skippable, collects, penalty = rng.random() < optional, rng.random() < pickups, int(rng.integers(10, 61))
        if skippable:
            customer["penalty"] = penalty
        if collects:
            customer["pickup"], customer["demand"] = customer["demand"], 0.0
    return instance.replace(customers=customers)
