"""The cost of a route under a rule, and the cheapest place for a customer, by extending one label along each route."""

import math
from typing import NamedTuple

import numpy as np

from ...instances.fields import LARGEST, Integers
from ...models.stops import Stops
from ..engines.kernel import ZERO, lean_kernel
from ..routing.data import data_of
from ..routing.drafts import Draft, copy_with
from ..routing.label_store import new_labels
from ..routing.labelling import Direction
from ..routing.labels import Duals
from .labels import Ruled, extend_state, may_drive
from .steps import Steps, take_step

# The cost of a route that the rule will not let end. It is finite, since more stops may mend it, as with a least load.
_UNFINISHED = 10 * LARGEST


class Driver(NamedTuple):
    """One vehicle type. A draft holds its nodes plus `offset`. Each node has one label, that of the last route."""

    side: Direction
    ruled: Ruled
    offset: int
    trial: Integers
    arcs_driven: Integers  # one number


def new_driver(stops: Stops, steps: Steps, offset: int) -> Driver:
    data, unused = data_of(stops), np.zeros((stops.nodes, 0), np.int64)
    labels = new_labels(data, 0, 0)
    states = np.tile(steps.start, (len(labels.cost), 1))
    cost, no_memory = (
        np.where(stops.arcs, data.distance, math.inf),
        np.zeros((stops.nodes, len(labels.memory)), np.int64),
    )
    side = Direction(data, Duals(cost, unused, no_memory, unused, unused, np.zeros(0)), labels, unused)
    ruled = Ruled(steps, states, np.zeros((1, len(steps.start))), 1.0, 1.0, cost, cost, np.zeros(0, np.int64))
    return Driver(side, ruled, offset, np.zeros(stops.customers + 1, np.int64), np.zeros(1, np.int64))


@lean_kernel
def drive(driver: Driver, route: Integers, length: int, first: int, below: float) -> float:
    """The route's cost, or infinity unless it is feasible and under `below`. Labels before `first` are reused."""
    side, ruled = driver.side, driver.ruled
    tail = route[first - 1] - driver.offset if first else ZERO
    for position in range(first, length + 1):
        head = route[position] - driver.offset if position < length else ZERO
        label = side.labels.free[tail]
        cost = side.labels.cost[label] + side.duals.arc_cost[tail, head]
        driver.arcs_driven[0] += 1
        if cost >= below or not may_drive(side, side.labels, tail, label, head):
            break
        if head == 0:
            extra = take_step(ruled.steps, ruled.states[label], tail, head, ruled.scratch[0])
            return float(cost + min(extra, _UNFINISHED))
        if extend_state(side, ruled, tail, label, head) == math.inf:
            break
        tail = head
    return math.inf


@lean_kernel
def cheapest_place(
    driver: Driver, draft: Draft, stops: Integers, opening: float, least: float
) -> tuple[float, int, int, int, float]:
    """Where one of these stops adds less than `least`: what it adds, the row or −1, position, node and route's cost.

    `opening` is what it costs, beside the route, to use one more vehicle of the type.
    """
    best, nodes = (least, ZERO - 1, ZERO, ZERO, 0.0), len(driver.side.labels.free)
    for row in range(len(draft.lengths)):
        route, length, before = draft.routes[row], draft.lengths[row], draft.costs[row]
        if length == 0:
            before, opening = -opening, math.inf  # one empty row is as good as another
        if before == -math.inf or (length and not 0 < route[0] - driver.offset < nodes):
            continue
        for stop in stops:
            if length:
                drive(driver, route, length, ZERO, np.inf)
            for position in range(length, -1, -1):  # from the end, so a trial overwrites no label that is still needed
                copy_with(route, length, position, stop + driver.offset, driver.trial)
                cost = drive(driver, driver.trial, length + 1, position, before + best[0])
                if cost - before < best[0]:
                    best = cost - before, row, position, stop + driver.offset, cost
    return best
