"""The prices of one search, laid out for the kernels. The state of the subset-row cuts is a bit set."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.bits import pack
from ..routing.branch_and_price.problem import Prices
from .relaxation import Relaxation


class Duals(NamedTuple):
    weight: float
    prize: Floats  # by arc
    arc_cost: Floats  # by arc: the relaxation's weighted cost less the prize, or infinity if the arc is not allowed
    time_cost: float  # the relaxation's, weighted
    penalty: Floats  # by cut, the largest first
    members: Integers  # by node and word: the cuts that it belongs to
    memory: Integers  # by node and word: the cuts that keep their count there


def duals_of(prices: Prices, relaxation: Relaxation) -> Duals:
    weight, order = float(prices.cost_weight), np.argsort(-prices.subset_penalty, kind="stable")
    prize = np.array(prices.arc_prize, dtype=np.float64, order="C")
    arc_cost = np.where(prices.allowed & relaxation.allowed, weight * relaxation.costs - prize, np.inf)
    members, memory = (_by_node(flags[order], len(prize)) for flags in (prices.subset_members, prices.subset_memory))
    penalty = np.array(prices.subset_penalty[order], dtype=np.float64)
    return Duals(weight, prize, np.ascontiguousarray(arc_cost), weight * relaxation.time_cost, penalty, members, memory)


def _by_node(flags: Flags, nodes: int) -> Integers:
    """With one empty cut more, so that there is always a first word."""
    return pack(np.vstack((flags.reshape(-1, nodes), np.zeros(nodes, np.bool_))).T)
