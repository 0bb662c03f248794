"""Entries that a matrix lacks, as arcs that nobody may drive."""

import numpy as np

from .. import limits
from ..record import Fields
from .notices import tell


def with_closed_arcs(network: Fields) -> Fields:
    """The fields `network` and `closed_arcs`, from a network whose matrices may hold NaN."""
    matrices = [name for name in ("distance", "travel_time") if name in network]
    lacking = np.any([np.isnan(network[name]) for name in matrices], axis=0)
    if not lacking.any():
        return {"network": network}
    limits.require_at_most(int(lacking.sum()), limits.LINES, "closed arcs")
    closed = np.argwhere(lacking).tolist()
    tell(f"nobody may drive the arcs that have no value, of which there are {len(closed):,}")
    # No plan uses these entries. Large ones keep the shortest paths, on which bounds rest, from using them either.
    filled = {name: np.nan_to_num(network[name], nan=np.nanmax(network[name]), posinf=np.inf) for name in matrices}
    return {"network": network | filled, "closed_arcs": closed}
