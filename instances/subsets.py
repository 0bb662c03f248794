"""The fields of an instance, cut down to some of its locations or customers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .record import Fields

# Fields whose last two axes are locations, where they hold a matrix at all.
_BY_PAIR = {"distance", "travel_time", "scenarios", "observations", "std", "deviation", "time_factor", "std_factor"}


def at_locations(fields: Fields, size: int, kept: Sequence[int]) -> Fields:
    """Each array over the `size` locations keeps only these, in this order. Location numbers are left as they are."""
    return {name: _cut(name, value, size, list(kept)) for name, value in fields.items()}


def for_customers(fields: Fields, kept: Sequence[int]) -> Fields:
    """Each array over the customers, other than their own list, keeps only these positions."""
    demands = fields.get("demand_uncertainty") or {}
    if demands.get("deviation") is not None:
        return fields | {"demand_uncertainty": demands | {"deviation": [demands["deviation"][index] for index in kept]}}
    if fields.get("critical"):
        numbers = {0: 0} | {index + 1: number for number, index in enumerate(kept, start=1)}
        return fields | {"critical": [numbers[stop] for stop in fields["critical"] if stop in numbers]}
    if fields["problem"] == "vrpsd" and fields.get("scenarios") is not None:
        return fields | {"scenarios": np.asarray(fields["scenarios"])[:, list(kept)]}
    return fields


def _cut(name: str, value: Any, size: int, kept: list[int]) -> Any:
    if value is None:
        return None
    if isinstance(value, dict):
        return at_locations(value, size, kept)
    if name == "periods":
        return [at_locations(period, size, kept) for period in value]
    if name == "coordinates":
        return np.asarray(value)[kept]
    if name == "covariance":
        arcs = [tail * size + head for tail in kept for head in kept]
        return np.asarray(value)[np.ix_(arcs, arcs)]
    if name in _BY_PAIR and np.ndim(value) >= (3 if name == "scenarios" else 2):
        return np.asarray(value)[..., kept, :][..., kept]
    return value
