"""Instances like those of Bomboi, Buchheim and Prunte (2021): a port, one-hour windows, and observed days.

The paper does not include its traffic data, so the days are drawn to match what it reports of them: arcs of about an
hour, and correlations of about 0.6 on average that differ from pair to pair. Times are in minutes.
"""

from statistics import NormalDist
from typing import Literal

import numpy as np

from ..arguments import level, number, whole
from ..base import Instance
from ..chance_vrptw import ChanceVRPTW
from ..fields import Floats
from ..limits import SCENARIO_ENTRIES, SCENARIOS, require_at_most
from ..network import euclidean
from .vrptw import shared_fields

_HOUR = 60.0
_SIDE = 115.0  # two random points of a square with this side are about an hour apart
_OPENING_HOURS = 8
_HOURLY_TRAFFIC = (1.25, 1.15, 1.0, 0.92, 0.9, 0.92, 0.96, 1.0, 1.15, 1.25)  # invented: two rush hours


def generate(
    customers: int = 19,
    seed: int = 0,
    *,
    risk: float = 0.05,
    constraint: Literal["single", "joint", "mixed"] = "single",
    truncate: bool = False,
    relative_std: float = 0.15,
    correlation: float = 0.6,
    days: int = 25,
    rush_hours: bool = False,
) -> ChanceVRPTW:
    """A random instance in which each customer can be reached in time straight from the depot.

    Under a `mixed` constraint, the customers with odd numbers are critical.
    """
    whole("customers", customers)
    whole("days", days, 2, SCENARIOS)
    require_at_most(days * (customers + 1) ** 2, SCENARIO_ENTRIES, "travel times on all days together")
    number("relative_std", relative_std)
    number("correlation", correlation, 0, 1)
    level("risk", risk, 0.05)
    rng = np.random.default_rng(seed)
    coordinates = np.vstack(([_SIDE / 2, _SIDE / 2], rng.uniform(0, _SIDE, (customers, 2)))).round(1)
    usual = euclidean(coordinates) * rng.uniform(0.95, 1.05, (customers + 1, customers + 1))
    observations = np.maximum(usual * (1 + relative_std * _traffic(rng, days, usual.shape, correlation)), 0).round(2)

    direct = observations[:, 0, 1:]
    slowest = direct.mean(axis=0) * (_HOURLY_TRAFFIC[0] if rush_hours else 1)
    slowest += max(0.0, -NormalDist().inv_cdf(risk)) * direct.std(axis=0, ddof=1)
    first_hours = (slowest // _HOUR).astype(int)
    opening = _HOUR * rng.integers(first_hours, np.maximum(first_hours + 1, _OPENING_HOURS))
    periods = [{"start": hour * _HOUR, "time_factor": factor} for hour, factor in enumerate(_HOURLY_TRAFFIC)]
    return ChanceVRPTW(
        name=f"port-{customers}-{seed}",
        network={"coordinates": coordinates},
        customers=[{"window": (opens, opens + _HOUR)} for opens in opening],
        time_uncertainty={"observations": observations},
        risk=risk,
        constraint=constraint,
        critical=range(1, customers + 1, 2) if constraint == "mixed" else None,
        truncate=truncate,
        periods=periods if rush_hours else None,
    )


def _traffic(rng: np.random.Generator, days: int, shape: tuple[int, ...], correlation: float) -> Floats:
    """Standard normal noise by day and arc: the day's congestion, which arcs feel more or less, plus their own."""
    congestion = rng.standard_normal(days)
    congestion = (congestion - congestion.mean()) / congestion.std(ddof=1)
    middle = np.sqrt(correlation)
    exposure = middle + min(middle, 1 - middle) * rng.uniform(-1, 1, shape)
    own = rng.standard_normal((days, *shape))
    return np.asarray(exposure * congestion[:, None, None] + np.sqrt(1 - exposure**2) * own)


def with_paper_settings(source: Instance) -> ChanceVRPTW:
    """A benchmark instance with the paper's middle risk and average correlation, and deviations of a tenth."""
    shared = shared_fields(source, "chance-vrptw")
    return ChanceVRPTW(**shared, risk=0.05, time_uncertainty={"relative_std": 0.1, "correlation": 0.6})
