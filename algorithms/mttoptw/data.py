"""A graph as the kernels take it, with time running forwards or backwards.

Seen backwards, a day is again a day: windows are mirrored, arcs are reversed, and "this trip leaves after the
customer's release" becomes "this trip is back before the customer's due time". So one labelling serves both directions.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats
from ...models.mttoptw.graph import Graph

BUCKETS = 128  # each node's window is cut into this many intervals, for the completion bounds


class Data(NamedTuple):
    """Arrays are by node. Limits include their tolerance."""

    travel: Floats
    quickest: Floats
    opens: Floats
    closes: Floats
    service: Floats
    release: Floats
    due: Floats
    demand: Floats
    releases: Floats  # the distinct releases in rising order, after minus infinity
    bucket_rate: Floats  # buckets per unit of time
    capacity: float
    reloads: int  # the most that a day may have
    reload_step: int  # 1, or 0 where reloads need no counting


def data_of(graph: Graph) -> Data:
    closes = graph.closes + graph.slack
    # The padding outweighs any rounding, so a time and its mirror image lie in buckets that add up to under BUCKETS.
    padded_width = np.maximum(closes - graph.opens, 0.0) + 1e-6 * (1 + closes[0])
    return Data(
        travel=graph.travel,
        quickest=graph.quickest,
        opens=graph.opens,
        closes=closes,
        service=graph.service,
        release=graph.release,
        due=np.full(len(closes), np.inf),
        demand=graph.demand,
        releases=np.append(-np.inf, np.unique(graph.release)),
        bucket_rate=BUCKETS / padded_width,
        capacity=graph.capacity,
        reloads=graph.max_trips - 1,
        reload_step=int(graph.max_trips < len(graph.customers)),
    )


def mirrored(data: Data) -> Data:
    """The mirror image of the forward data. A service that starts at t starts at −(t + its length) here."""
    return data._replace(
        travel=data.travel.T.copy(),
        quickest=data.quickest.T.copy(),
        opens=-(data.closes + data.service),
        closes=-(data.opens + data.service),
        release=np.full(len(data.release), -np.inf),
        # A release that has passed when the first vehicle is available holds up nobody.
        due=-np.maximum(data.release, data.opens[0]),
        releases=np.array([-np.inf]),
    )
