"""What the labels of the relaxation keep track of. More detail gives higher bounds, and takes longer."""

import math
from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from .data import Data
from .relaxation import Relaxation


class Detail(NamedTuple):
    neighbours: Integers  # by node: the customers that a label there remembers
    bit: Integers  # by pair of nodes: the second one's bit among the neighbours of the first, or 0
    demand: Floats  # all 0 to ignore loads
    capacity: float
    stop_weight: int  # 1 to count stops, where nothing else ends a cycle soon
    cuts: int  # the bits of the subset-row cuts to charge
    rough: bool = False  # compare only costs and times: quick, and a guide rather than a bound


def choose_detail(data: Data, relaxation: Relaxation, neighbourhood: int, full: bool) -> Detail:
    """Each customer remembers those with which it forms the quickest cycles. `full` detail adds loads and cuts."""
    nodes, steps, allowed = len(data.nodes), relaxation.steps, relaxation.allowed
    cycle = steps + steps.T + np.where(allowed & allowed.T, 0.0, 2 * np.abs(steps).max())
    np.fill_diagonal(cycle, math.inf)
    neighbours = 1 + np.argsort(cycle[:, 1:], axis=1, kind="stable")[:, : max(0, min(neighbourhood, nodes - 2))]
    bit = np.zeros((nodes, nodes), dtype=np.int64)
    np.put_along_axis(bit, neighbours, 1 << np.arange(neighbours.shape[1]), axis=1)

    entering = np.where(allowed, steps, math.inf)[:, 1:].min(axis=0)
    entering = entering[np.isfinite(entering)]
    day = min(relaxation.latest[:, 0].max(), relaxation.latest[:, 1:].max(initial=0.0))
    typical_stops = day / entering.mean() if len(entering) and entering.mean() > 0 else math.inf
    # Loads multiply the labels, so they are kept only if capacity ends a typical route before time does.
    demand = data.nodes["demand"]
    demand = demand * (full and demand.sum() * min(1.0, typical_stops / nodes) > 1.1 * data.capacity)
    time_ends_cycles = day < 4 * nodes * entering.min(initial=math.inf)
    load_ends_cycles = data.capacity < 4 * nodes * demand[1:].min(initial=math.inf)
    capacity = data.capacity * (1 + 1e-12)  # labels add up loads backwards, and so round differently
    stop_weight = 0 if time_ends_cycles or load_ends_cycles else 1
    return Detail(neighbours, bit, demand, capacity, stop_weight, cuts=-1 if full else 0)
