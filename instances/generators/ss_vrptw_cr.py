"""Random instances by section 9.1 of Saint-Guillain, Solnon and Deville: an eight-hour day, in minutes."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..base import Instance
from ..errors import InputError
from ..fields import Amount, Count, Floats, Integers, square_matrix
from ..network import Network, euclidean
from ..record import Document
from ..ss_vrptw_cr import SSVRPTWCR, PossibleRequest, Recourse

HORIZON, SLOT, SERVICE = 480, 5, 5
WINDOW_LENGTHS = (5, 10, 15, 20)
PEAK_SPREAD = 4.0  # in slots; the paper does not give it
DRAWS_PER_PEAK = 100
ADDRESSES = 255
# The paper's Table 4 has 12 to 20 minutes between customers, and 18 to 24 from separate sites.
MEAN_DRIVE, SITE_DRIVE_RATIO = 16.0, 1.25


class _Settings(Document):
    customers: Annotated[Count, Field(ge=1)]
    seed: Count
    sites: Annotated[Count, Field(le=ADDRESSES - 1)]
    mean_drive: Annotated[Amount, Field(gt=0, le=HORIZON)]
    window_multiplier: Annotated[Count, Field(ge=1, le=HORIZON)]


def generate(
    customers: int = 10,
    seed: int = 0,
    *,
    sites: int | None = 5,
    vehicles: int = 2,
    capacity: float | None = None,
    wait_multiple: int = 60,
    recourse: Recourse = "return",
    roads: Any = None,
    mean_drive: float = MEAN_DRIVE,
    window_multiplier: int = 1,
) -> SSVRPTWCR:
    """Customers and a depot drawn from a city's addresses, with two peaks of requests at each customer.

    The `sites` are the centres of that many clusters of addresses; with None or 0, vehicles wait at the customers.
    `roads` is a matrix of travel times between addresses, in any unit; without it the city is random. Either is
    rescaled so that drives among the depot and the customers take `mean_drive` minutes on average. A seed gives the
    same customers and requests whatever the sites, and whatever the `window_multiplier`, which stretches every
    window to that many times its length (section 9.8).
    """
    settings = _Settings(
        customers=customers, seed=seed, sites=sites or 0, mean_drive=mean_drive, window_multiplier=window_multiplier
    )
    customers, sites = settings.customers, settings.sites
    city_rng, place_rng, request_rng = np.random.default_rng(settings.seed).spawn(3)
    needed = 1 + customers + sites
    points, times = _random_city(ADDRESSES + customers, city_rng) if roads is None else (None, _roads(roads, needed))
    drawn = place_rng.permutation(len(times))[: 1 + customers]
    chosen = np.concatenate([drawn, _cluster_centres(times, drawn, sites, place_rng)]) if sites else drawn

    times = times[np.ix_(chosen, chosen)] * (1 - np.eye(needed))
    usual_drive = float(times[: len(drawn), : len(drawn)].sum()) / (len(drawn) * customers)
    minutes = settings.mean_drive / (usual_drive or 1.0)
    coordinates = None if points is None else np.round(points[chosen] * minutes, 2)
    if sites and roads is None:
        _add_access_time(times, len(drawn), SITE_DRIVE_RATIO * usual_drive)
    travel_time = np.round(times * minutes)
    return SSVRPTWCR(
        name=f"{customers}c-{sites}w-{seed}" if sites else f"{customers}c+w-{seed}",
        network=Network(coordinates=coordinates, distance=travel_time),
        horizon=HORIZON,
        vehicles=vehicles,
        capacity=capacity,
        sites=range(1 + customers, needed) if sites else range(1, needed),
        requests=[
            request
            for location in range(1, customers + 1)
            for request in _requests(location, settings.window_multiplier, request_rng)
        ],
        wait_multiple=wait_multiple,
        recourse=recourse,
    )


def with_paper_settings(
    source: Instance, *, customers: int = 10, seed: int = 0, sites: int | None = 5, window_multiplier: int = 1
) -> SSVRPTWCR:
    """An instance drawn from the locations and travel times of a file of any problem."""
    instance = generate(customers, seed, sites=sites, roads=source.network.times, window_multiplier=window_multiplier)
    return instance.replace(name=f"{source.name} {instance.name}".strip())


def _random_city(addresses: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Points in a square, and drives that are up to a fifth longer than the straight line, differently each way."""
    points = rng.random((addresses, 2))
    return points, euclidean(points) * rng.uniform(1.0, 1.2, (addresses, addresses))


def _add_access_time(times: Floats, first_site: int, wanted: float) -> None:
    """Lengthen every drive to and from a site alike, so that sites are `wanted` from customers on average."""
    access = max(0.0, wanted - float(times[first_site:, 1:first_site].mean()))
    times[first_site:] += access
    times[:, first_site:] += access
    np.fill_diagonal(times, 0.0)


def _roads(roads: Any, needed: int) -> Floats:
    try:
        times = square_matrix(roads)
    except ValueError as error:
        raise InputError(f"roads: {error}") from None
    if len(times) < needed:
        raise InputError(
            f"roads: the depot, customers and sites need {needed} addresses, but there are {len(times)}; "
            "ask for fewer, as in --set customers=3 --set sites=2"
        )
    return times


def _cluster_centres(times: Floats, taken: Integers, count: int, rng: np.random.Generator) -> Integers:
    """The medians of `count` clusters (k-medoids, as there may be no coordinates), among the addresses not taken."""
    free = np.setdiff1d(np.arange(len(times)), taken)
    apart = np.minimum(times, times.T)[np.ix_(free, free)]
    centres = rng.choice(len(free), count, replace=False)
    for _ in range(20):
        cluster = apart[centres].argmin(axis=0)
        cluster[centres] = np.arange(count)
        for number in range(count):
            members = np.flatnonzero(cluster == number)
            centres[number] = members[apart[np.ix_(members, members)].sum(axis=1).argmin()]
    return free[np.sort(centres)]


def _requests(location: int, window_multiplier: int, rng: np.random.Generator) -> list[PossibleRequest]:
    slots = HORIZON // SLOT
    peaks = rng.integers(1, slots + 1, size=(2, 1))
    draws = np.round(rng.normal(peaks, PEAK_SPREAD, (2, DRAWS_PER_PEAK))).astype(np.int64)
    used_slots, counts = np.unique(draws[(draws >= 1) & (draws <= slots)], return_counts=True)
    return [
        PossibleRequest(
            location=location,
            reveal=SLOT * slot,
            probability=min(1.0, count / DRAWS_PER_PEAK),
            window=(SLOT * slot, SLOT * slot + window_multiplier * rng.choice(WINDOW_LENGTHS) - 1),
            demand=rng.integers(0, 3),
            service=SERVICE,
        )
        for slot, count in zip(used_slots.tolist(), counts.tolist(), strict=True)
    ]
