"""Random MTTOPTW instances, shaped like the subproblems of same-day dispatch."""

import numpy as np

from ..arguments import whole
from ..base import Instance
from ..errors import InputError
from ..mttoptw import MTTOPTW
from ..same_day import HOUR, SameDay, WindowType
from ..vrptw import DeliveryInstance
from .same_day import PAPER_RATE, city, sample_requests


def generate(
    customers: int = 25,
    seed: int = 0,
    *,
    vehicles: int = 3,
    windows: WindowType = "deadline",
    max_reward: int = 1,
    max_trips: int | None = None,
    capacity: float | None = None,
) -> MTTOPTW:
    """Consecutive requests from a random part of a day of the thesis's, known in advance and released one by one.

    One vehicle is available at the first release, and each other one then or within the hour. Rewards are whole
    numbers from 1 to `max_reward`. With a capacity, demands are whole numbers from 1 to 5.
    """
    whole("max_reward", max_reward, 1)
    rng = np.random.default_rng(seed)
    network = city(np.vstack(([35, 35], rng.integers(0, 71, (100, 2)))))
    cutoff = HOUR * max(8, customers // 10)
    fields = {"rates": [0.0] + [PAPER_RATE] * 100, "windows": windows, "cutoff": cutoff}
    setting = SameDay(network=network, vehicles=vehicles, arrivals=fields)
    requests = sample_requests(setting.arrivals, rng)
    while len(requests) < customers:
        requests = sample_requests(setting.arrivals, rng)
    requests = requests[rng.integers(len(requests) - customers + 1) :][:customers]
    now = requests[0].release if requests else 0.0
    return MTTOPTW(
        name=f"mttoptw-{customers}-{seed}",
        network=network,
        horizon=setting.latest_return,
        vehicles=vehicles,
        available=[now + max(0, int(rng.integers(-30, 61))) if vehicle else now for vehicle in range(vehicles)],
        max_trips=max_trips,
        capacity=capacity,
        customers=[
            setting.as_customer(request).to_dict()
            | {"reward": rng.integers(1, max_reward + 1), "demand": 0 if capacity is None else rng.integers(1, 6)}
            for request in requests
        ],
    )


def with_paper_settings(source: Instance) -> MTTOPTW:
    """A recorded day in hindsight, or a delivery file as Righini and Salani's orienteering: demands become rewards."""
    if isinstance(source, SameDay) and source.requests is not None:
        return source.hindsight
    if not isinstance(source, DeliveryInstance):
        raise InputError(f"this {source.problem} instance has no customers to make an mttoptw from")
    return MTTOPTW(
        name=source.name,
        network=source.network,
        horizon=source.horizon,
        vehicles=1,
        max_trips=1,
        customers=[each.to_dict() | {"reward": each.demand, "demand": 0} for each in source.customers],
    )
