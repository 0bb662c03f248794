"""A point of an arc model as a matrix over nodes, and the sets that too little of its flow enters."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from ...instances.fields import Flags, Floats
from ...models.stops import Stops
from ..engines.cuts import Point

_UNIT = 1_000_000  # maximum flows need whole numbers


def flows_at(point: Point, stops: Stops, drive: Any) -> Floats:
    flows = np.zeros((stops.nodes, stops.nodes))
    for arc, value in point.support(drive).items():
        flows[arc] = value
    return flows


def starved_set(flows: Floats, targets: Flags, needed: float) -> Flags | None:
    """The smallest set round the targets that lets in the least flow from the depot, if that is less than needed."""
    sink = len(flows)
    capacity = np.zeros((sink + 1, sink + 1), np.int32)
    capacity[:sink, :sink], capacity[:sink, sink] = np.round(flows * _UNIT), targets * 2 * _UNIT
    most = maximum_flow(csr_array(capacity), 0, sink)
    if most.flow_value >= needed * _UNIT:
        return None
    spare = capacity > most.flow.toarray()
    inside: Flags = np.arange(sink + 1) == sink
    while (joining := spare[:, inside].any(axis=1) & ~inside).any():
        inside |= joining
    return inside[:sink]
