"""The request streams of Voccia (2015, section 3.3.1), on any geography."""

from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import number, whole
from ..base import Instance
from ..errors import InputError, suggestion
from ..fields import TOLERANCE, Floats
from ..network import Network
from ..record import fields_of
from ..same_day import HOUR, Arrivals, Request, SameDay, WindowType
from ..subsets import at_locations

RateType = Literal["homogeneous", "random", "far", "near", "north"]  # the last four are heterogeneous types 1 to 4
PAPER_RATE = 0.002  # requests per minute and location
PAPER_VEHICLES = 3


def generate(
    customers: int = 100,
    seed: int = 0,
    *,
    windows: WindowType = "deadline",
    rates: RateType = "homogeneous",
    rate: float = PAPER_RATE,
    cutoff: float = 8 * HOUR,
    service: float = 10.0,
    vehicles: int = PAPER_VEHICLES,
    coordinates: Sequence[Sequence[float]] | Floats | None = None,
) -> SameDay:
    """A city with one recorded day. Without `coordinates` (depot first), its locations lie around a central depot."""
    rng = np.random.default_rng(seed)
    if coordinates is None:
        coordinates = np.vstack(([35, 35], rng.integers(0, 71, (customers, 2))))
    network = city(coordinates)
    arrivals = {"rates": rate * _weights(network, rates, rng), "cutoff": cutoff, "windows": windows, "service": service}
    setting = SameDay(name=f"same-day-{windows}-{seed}", network=network, vehicles=vehicles, arrivals=arrivals)
    return setting.replace(requests=sample_requests(setting.arrivals, rng))


def with_paper_settings(
    source: Instance,
    *,
    locations: int | None = None,
    rates: RateType = "homogeneous",
    rate: float = PAPER_RATE,
    seed: int = 0,
) -> SameDay:
    """The thesis's fleet and rates on the locations of a benchmark file. A file of travel times keeps them.

    `locations` keeps that many besides the depot, drawn from `seed`, as the thesis keeps 100 of a Homberger file.
    """
    network, rng = source.network, np.random.default_rng(whole("seed", seed))
    if locations is not None:
        if whole("locations", locations, 1) >= network.size:
            raise InputError(f"locations: the file has only {network.size - 1} besides the depot, not {locations}")
        kept = [0, *sorted(1 + rng.choice(network.size - 1, locations, replace=False))]
        network = Network(**at_locations(fields_of(network), network.size, kept))
    if network.coordinates is not None:
        network = city(network.coordinates)
    arrivals = {"rates": number("rate", rate) * _weights(network, rates, rng)}
    return SameDay(name=source.name, network=network, vehicles=PAPER_VEHICLES, arrivals=arrivals)


def city(coordinates: ArrayLike) -> Network:
    """Manhattan travel times, scaled so that the farthest location is an hour from the depot.

    They are rounded up to whole minutes, which keeps the triangle inequality.
    """
    try:
        points = np.asarray(Network(coordinates=np.asarray(coordinates)).coordinates)
    except ValueError:
        raise InputError("coordinates: must be a list of [x, y] pairs, with the depot first") from None
    blocks = np.abs(points[:, None] - points).sum(axis=2)
    return Network(
        coordinates=points, travel_time=np.abs(np.ceil(blocks * HOUR / (blocks[0].max() or 1.0) - TOLERANCE))
    )


def on_geography(day: SameDay, geography: Instance) -> SameDay:
    """A day among all the locations of its city, with the day's overall rate spread evenly over them."""
    own, points = day.network.coordinates, geography.network.coordinates
    if own is None or points is None or len(points) < 2:
        raise InputError("a day and its geography both need coordinates, of the depot and of other locations")
    if tuple(own[0]) != tuple(points[0]):
        raise InputError(f"{day.name} and the geography {geography.name} have their depots in different places")
    location_at = {tuple(point): location for location, point in enumerate(points)}
    requests = []
    for position, request in enumerate(day.requests or (), start=1):
        if (point := tuple(own[request.location].tolist())) not in location_at:
            raise InputError(f"{day.name}: request {position} is at {point}, where {geography.name} has no location")
        requests.append(request.to_dict() | {"location": location_at[point]})
    rates = [0.0] + [day.arrivals.rates.sum() / (len(points) - 1)] * (len(points) - 1)
    arrivals = day.arrivals.to_dict() | {"rates": rates}
    return day.replace(network=city(points), arrivals=arrivals, requests=None if day.requests is None else requests)


def sample_requests(
    arrivals: Arrivals, rng: np.random.Generator, after: float = 0.0, until: float = np.inf
) -> tuple[Request, ...]:
    """The requests made in a span of time. Each becomes known at the next whole minute, or at the cut-off."""
    until, total = min(until, arrivals.cutoff), arrivals.rates.sum()
    if until <= after or total == 0:
        return ()
    count = rng.poisson(total * (until - after))
    releases = np.minimum(np.ceil(np.sort(until - (until - after) * rng.random(count))), arrivals.cutoff)
    locations = rng.choice(len(arrivals.rates), count, p=arrivals.rates / total)
    return tuple(
        Request(location=location, release=release, window=_draw_window(arrivals, release, share))
        for location, release, share in zip(locations, releases.tolist(), rng.random(count).tolist(), strict=True)
    )


def _draw_window(arrivals: Arrivals, release: float, share: float) -> tuple[float, float] | None:
    """An hour that starts on one of the hours, or minutes, left until the cut-off. None where the type implies it."""
    if arrivals.implied_window(release):
        return None
    grid = HOUR if arrivals.windows == "hourly" else 1.0
    first = np.ceil(release / grid)
    choices = max(1.0, np.floor(arrivals.cutoff / grid) - first + 1)
    opens = float(grid * (first + np.floor(share * choices)))
    return opens, opens + HOUR


def _weights(network: Network, kind: RateType, rng: np.random.Generator) -> Floats:
    """Each location's rate as a multiple of the mean: 1, or else 0.5 for one half of them and 1.5 for the other."""
    if kind not in get_args(RateType):
        raise InputError(f"rates: unknown type {kind!r}: {suggestion(kind, get_args(RateType))}")
    weights = np.ones(network.size)
    weights[0] = 0.0
    if kind != "homogeneous":
        if kind == "north" and network.coordinates is None:
            raise InputError("rates: 'north' needs coordinates, and this file has only travel times")
        points = np.zeros((network.size, 2)) if network.coordinates is None else network.coordinates
        east, north = (points[1:] - points[0]).T
        away = network.times[0, 1:]
        busy = {"random": rng.random(len(away)), "far": away, "near": -away, "north": np.arctan2(north, east)}[kind]
        order, half = 1 + np.argsort(busy, kind="stable"), len(away) // 2
        weights[order[:half]], weights[order[len(away) - half :]] = 0.5, 1.5
    return weights
