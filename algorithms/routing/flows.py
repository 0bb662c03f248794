"""A point of an arc model as a matrix over nodes."""

from typing import Any

import numpy as np

from ...instances.fields import Floats
from ...models.stops import Stops
from ..engines.cuts import Point


def flows_at(point: Point, stops: Stops, drive: Any) -> Floats:
    flows = np.zeros((stops.nodes, stops.nodes))
    for arc, value in point.support(drive).items():
        flows[arc] = value
    return flows
