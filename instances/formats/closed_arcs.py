"""Entries that a matrix lacks, as arcs that nobody may drive."""

import numpy as np

from ..record import Fields
from .notices import tell


def with_closed_arcs(network: Fields) -> Fields:
    """The fields `network` and `closed_arcs`, from a network whose matrices may hold NaN."""
    matrices = [name for name in ("distance", "travel_time") if name in network]
    closed = np.argwhere(np.any([np.isnan(network[name]) for name in matrices], axis=0)).tolist() if matrices else []
    if not closed:
        return {"network": network}
    tell(f"nobody may drive the arcs that have no value, of which there are {len(closed):,}")
    # No plan uses these entries. Large ones keep the shortest paths, on which bounds rest, from using them either.
    filled = {name: np.nan_to_num(network[name], nan=np.nanmax(network[name]), posinf=np.inf) for name in matrices}
    return {"network": network | filled, "closed_arcs": closed}
