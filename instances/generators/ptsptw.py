"""Random PTSPTW instances, and the settings of Voccia (2015, section 2.3) for a benchmark file."""

import math
from typing import Any, Literal

import numpy as np

from ..arguments import whole
from ..base import Instance
from ..errors import InputError
from ..network import Network
from ..ptsptw import PTSPTW
from ..vrptw import VRPTW
from .vrptw import as_deliveries

Probability = float | Literal["mixed"]
Windows = Literal["feasible", "infeasible"]


def generate(
    customers: int = 12,
    seed: int = 0,
    *,
    window_width: int = 40,
    probability: Probability = 0.5,
    windows: Windows = "feasible",
    lateness_cost: float = 5.0,
) -> PTSPTW:
    """Points in a square of side 50, with windows of the given width around the arrivals of a random tour."""
    whole("customers", customers)
    whole("seed", seed)
    whole("window_width", window_width)
    rng = np.random.default_rng(seed)
    network = Network(coordinates=rng.integers(0, 51, (customers + 1, 2)).astype(float), rounding="trunc")
    tour = np.array([0, *rng.permutation(customers) + 1])
    arrivals = np.zeros(customers + 1)
    arrivals[tour[1:]] = np.cumsum(network.times[tour[:-1], tour[1:]])
    opens = np.maximum(0, arrivals[1:] - rng.integers(0, window_width + 1, customers))
    source = VRPTW(
        name=f"ptsptw-{customers}-{seed}",
        network=network,
        customers=[{"window": (start, start + window_width)} for start in opens.tolist()],
    )
    return with_paper_settings(source, probability=probability, windows=windows, lateness_cost=lateness_cost, seed=seed)


def with_paper_settings(
    source: Instance,
    *,
    probability: Probability = 0.5,
    windows: Windows = "feasible",
    lateness_cost: float = 5.0,
    seed: int = 0,
) -> PTSPTW:
    """The source's customers, without its fleet, demands and horizon.

    The thesis uses probabilities 0.1, 0.5, 0.9 and `mixed` (0.1 or 1, drawn from `seed`), and lateness costs 5 and 50.
    """
    source = as_deliveries(source, "ptsptw")
    if windows not in ("feasible", "infeasible"):
        raise InputError(f"windows: must be feasible or infeasible, not {windows!r}")
    chances = _probabilities(probability, len(source.customers), seed)
    customers = [
        {
            "location": customer.location,
            "service": customer.service,
            "window": earlier_window(*customer.window) if windows == "infeasible" else customer.window,
            "probability": chance,
        }
        for customer, chance in zip(source.customers, chances, strict=True)
    ]
    return PTSPTW(name=source.name, network=source.network, customers=customers, lateness_cost=lateness_cost)


def earlier_window(opens: float, closes: float) -> tuple[float, float]:
    """The thesis's "infeasible" window: as wide, but closing when the given one opens, unless that is at time 0."""
    if opens == 0 or closes == math.inf:
        return opens, closes
    return max(0.0, opens - (closes - opens)), opens


def _probabilities(probability: Any, customers: int, seed: int) -> list[float]:
    whole("seed", seed)
    if probability == "mixed":
        return [0.1 if draw < 0.5 else 1.0 for draw in np.random.default_rng(seed).random(customers)]
    if isinstance(probability, bool) or not isinstance(probability, int | float) or not 0 <= probability <= 1:
        raise InputError(f"probability: must be a number from 0 to 1, or mixed, not {probability!r}")
    return [probability] * customers
