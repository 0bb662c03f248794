"""Random customers who leave home, park at a few places near it, and come back, after Reyes et al. (2017)."""

from typing import Any

import numpy as np

from ..arguments import number, whole
from ..fields import Floats
from ..limits import LOCATIONS, require_at_most
from ..network import euclidean
from ..vrprdl import VRPRDL

_HOME_RADIUS, _ROAMING_RADIUS = 1 / 4, 1 / 10  # in horizons of driving


def generate(
    customers: int = 15,
    seed: int = 0,
    *,
    max_stops: int = 5,
    horizon: float = 720,
    capacity: float = 750,
    home_delivery: bool = False,
) -> VRPRDL:
    """Each customer has up to `max_stops` stops, and can be served by a vehicle of its own.

    With `home_delivery` the home takes parcels all day, and the car's other stops are further choices.
    """
    whole("customers", customers)
    whole("max_stops", max_stops, 1)
    number("horizon", horizon, 1, 1e9)
    number("capacity", capacity, 1, 1e9)
    require_at_most(customers * max_stops + 1, LOCATIONS, "locations")
    rng = np.random.default_rng(seed)
    coordinates: list[Floats] = [np.zeros(2)]
    records = []
    for _ in range(customers):
        places, windows = _servable_itinerary(rng, int(rng.integers(1, max_stops + 1)), horizon)
        if home_delivery:
            kept = len(places) - (len(places) > 2)  # a last stop at home is now part of the first
            places, windows = places[:kept], [(0.0, horizon), *windows[1:kept]]
        itinerary: list[dict[str, Any]] = []
        for place, window in zip(places, windows, strict=True):
            itinerary.append({"location": len(coordinates), "window": window})
            coordinates.append(place)
        records.append({"demand": min(capacity, int(rng.integers(25, 76))), "itinerary": itinerary})
    network = {"coordinates": np.array(coordinates), "rounding": "round"}
    return VRPRDL(
        name=f"vrprdl-{customers}-{seed}", network=network, horizon=horizon, capacity=capacity, customers=records
    )


def _servable_itinerary(
    rng: np.random.Generator, stops: int, horizon: float
) -> tuple[Floats, list[tuple[float, float]]]:
    while True:
        places = _around(rng, 1, _HOME_RADIUS * horizon) + _around(
            rng, stops, _ROAMING_RADIUS * horizon / max(1, stops / 5)
        )
        if stops > 2:
            places[-1] = places[0]
        times = euclidean(np.vstack([np.zeros(2), places]), "round")
        legs = np.diagonal(times, 1)[1:]
        if legs.sum() > horizon:
            continue
        # The time not spent driving is shared out at random among the stops.
        stays = np.floor(rng.dirichlet(np.ones(stops)) * (horizon - legs.sum()))
        opens = np.concatenate([[0.0], np.cumsum(stays[:-1] + legs)])
        closes = np.append((opens + stays)[:-1], horizon)
        starts = np.maximum(opens, times[0, 1:])
        if np.any((starts <= closes) & (starts + times[1:, 0] <= horizon)):
            return places, list(zip(opens.tolist(), closes.tolist(), strict=True))


def _around(rng: np.random.Generator, count: int, radius: float) -> Floats:
    angles, distances = rng.uniform(0, 2 * np.pi, count), rng.uniform(0, radius, count)
    points: Floats = np.round(np.column_stack([np.cos(angles), np.sin(angles)]) * distances[:, None])
    return points
