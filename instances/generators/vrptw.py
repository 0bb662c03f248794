"""Random VRPTW instances on a 100 by 100 square."""

from typing import Any

import numpy as np

from ..arguments import number, whole
from ..base import Instance, Objective
from ..catalog import instance_type
from ..errors import InputError
from ..features import require_fit
from ..network import euclidean
from ..vrptw import VRPTW, DeliveryInstance
from .fleets import with_customers, with_types

_SERVICE = 10


def generate(
    customers: int = 25,
    seed: int = 0,
    *,
    window_width: float = 60,
    horizon: float = 400,
    capacity: float = 120,
    objective: Objective = "distance",
    sizes: int = 1,
    depots: int = 1,
    open_routes: bool = False,
    max_distance: float | None = None,
    max_duration: float | None = None,
    optional: float = 0.0,
    pickups: float = 0.0,
) -> VRPTW:
    """Each customer can be served by a vehicle of its own, even if driving takes a quarter longer.

    That holds unless `max_distance` or `max_duration` is tight. `optional` and `pickups` are shares of the customers.
    """
    whole("customers", customers)
    number("window_width", window_width)
    number("horizon", horizon, 200)
    rng = np.random.default_rng(seed)
    points = np.vstack(([50, 50], rng.integers(0, 101, (customers, 2)))).astype(np.float64)
    reach = np.ceil(1.25 * euclidean(points)[0, 1:])
    centres = np.round(rng.uniform(reach, horizon - _SERVICE - reach))
    demands = np.minimum(rng.integers(5, 26, customers), 0.8 * capacity)
    plain = VRPTW(
        name=f"vrptw-{customers}-{seed}",
        network={"coordinates": points},
        horizon=horizon,
        capacity=capacity,
        objective=objective,
        customers=[
            {"demand": demand, "service": _SERVICE, "window": [max(0, at - window_width / 2), at + window_width / 2]}
            for demand, at in zip(demands, centres, strict=True)
        ],
    )
    limits = {"open": open_routes or None, "max_distance": max_distance, "max_duration": max_duration}
    alike = {name: value for name, value in limits.items() if value is not None}
    return with_customers(with_types(plain, seed, sizes, depots, alike), seed, optional, pickups)


def as_deliveries(source: Instance, problem: str) -> DeliveryInstance:
    if not isinstance(source, DeliveryInstance):
        raise InputError(f"a {source.problem} instance cannot be read as {problem}; start from a vrptw file")
    return source


def shared_fields(source: Instance, problem: str) -> dict[str, Any]:
    """The fields that the VRPTW's variants share."""
    deliveries = as_deliveries(source, problem)
    require_fit(deliveries, problem)
    shared = type(deliveries).model_fields.keys() & instance_type(problem).model_fields.keys()
    return {name: getattr(deliveries, name) for name in VRPTW.model_fields if name in shared - {"problem"}}


def with_paper_settings(source: Instance) -> VRPTW:
    """The nominal problem, without any uncertainty."""
    return VRPTW(**shared_fields(source, "vrptw"))
