"""The data of one depth-first search: what it looks for, where it stands, and what it has found."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.kernel import Records
from .completion import Completions

# A prefix. `arc_cost` is its reduced cost under the arcs' lower bounds, and `missed` is what its missed customers
# add to that. `prize` is the sum of its duals, net of subset-row penalties. `served` is a bit set of customers, and
# `tried` counts the successors that have been explored.
_AMOUNTS = ("start", "load", "arc_cost", "missed", "paid", "prize")
STEP = np.dtype([*((name, "f8") for name in _AMOUNTS), ("served", "i8"), ("tried", "i8")])


class Pricing(NamedTuple):
    """One pricing problem: find routes with weight × cost − prize below `threshold`. It holds duals and bounds."""

    threshold: float
    weight: float
    prize: Floats  # by arc
    arc_cost: Floats  # by arc: weight × its lower bound − prize, or infinity if it may not be used
    alone: Floats  # by node: weight × `LowerBounds.alone`
    backward: Completions
    successors: Integers  # by node, most promising first
    successor_bounds: Floats  # for each successor: `arc_cost` plus its cheapest backward label; the last is infinite
    own_bit: Integers
    subset_penalty: Floats
    subset_members: Flags  # by node and cut
    subset_memory: Flags


class Stack(NamedTuple):
    """Kept between calls, so that the search can return a batch and go on. Row d is the state after route[:d]."""

    route: Integers
    steps: Records
    here: Integers  # by row and day, under a stepwise rule
    clock: Floats
    subset_state: Flags  # by row and subset-row cut: whether the next visit to a member pays the penalty
    visited: Flags  # by customer
    depth: Integers  # one number, which is −1 once the search is complete


class Batch(NamedTuple):
    """The routes found by one call."""

    routes: Integers  # padded with zeros
    cost: Floats
    reduced_cost: Floats


def new_stack(customers: int, days: int, cuts: int) -> Stack:
    rows = customers + 2
    return Stack(
        route=np.zeros(customers + 1, np.int64),
        steps=np.zeros(rows, STEP),
        here=np.zeros((rows, days), np.int64),
        clock=np.zeros((rows, days)),
        subset_state=np.zeros((rows, cuts), np.bool_),
        visited=np.zeros(customers, np.bool_),
        depth=np.zeros(1, np.int64),
    )


def new_batch(customers: int, room: int) -> Batch:
    return Batch(np.zeros((room, customers + 1), np.int64), np.zeros(room), np.zeros(room))
