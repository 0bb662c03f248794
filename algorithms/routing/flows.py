"""A point of an arc model as a matrix over nodes, and the sets that too little of its flow enters."""

from typing import Any

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ...models.stops import Stops
from ..engines.cuts import Point
from ..engines.kernel import lean_kernel

_NO_FLOW = 1e-7


def flows_at(point: Point, stops: Stops, drive: Any) -> Floats:
    flows = np.zeros((stops.nodes, stops.nodes))
    for arc, value in point.support(drive).items():
        flows[arc] = value
    return flows


def starved_set(flows: Floats, targets: Flags, needed: float) -> Flags | None:
    """The smallest set round the targets that lets in the least flow from the depot, if that is less than needed."""
    inside, work = np.zeros(len(flows), np.bool_), np.zeros((2, len(flows)), np.int64)
    spare = np.array(flows, np.float64, order="C")
    return inside if _greatest_flow(spare, targets, needed, inside, work[0], work[1]) < needed else None


@lean_kernel
def _greatest_flow(
    spare: Floats, targets: Flags, enough: float, inside: Flags, queue: Integers, onward: Integers
) -> float:
    """Edmonds and Karp's method, searching back from the targets. `inside` ends as the nodes that still reach them."""
    total = 0.0
    while total < enough:
        queued = taken = 0
        for node in range(len(spare)):
            inside[node], queue[queued] = targets[node], node
            queued += targets[node]
        while taken < queued and not inside[0]:
            for node in range(len(spare)):
                if not inside[node] and spare[node, queue[taken]] > _NO_FLOW:
                    inside[node], onward[node], queue[queued] = True, queue[taken], node
                    queued += 1
            taken += 1
        if not inside[0]:
            break
        more, node = enough, 0
        while not targets[node]:
            more, node = min(more, spare[node, onward[node]]), onward[node]
        total, node = total + more, 0
        while not targets[node]:
            spare[node, onward[node]] -= more
            spare[onward[node], node] += more
            node = onward[node]
    return total
