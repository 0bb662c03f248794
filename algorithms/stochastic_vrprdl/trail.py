"""The data of one depth-first search: what it looks for, where it stands, and what it has found."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.kernel import Records
from .completion import Completions

# A prefix. `floor` is its reduced cost with arc floors, and `missed` is what its missed customers add to that. `prize`
# is net of subset-row penalties, `served` is a bit set, and `tried` counts the successors that have had their turn.
_AMOUNTS = ("start", "load", "floor", "missed", "paid", "prize")
STEP = np.dtype([*((name, "f8") for name in _AMOUNTS), ("served", "i8"), ("tried", "i8")])


class Goal(NamedTuple):
    """Routes with a reduced cost below `threshold`. It holds the prices, and the bounds that go with them."""

    threshold: float
    weight: float
    prize: Floats  # by arc
    floor: Floats  # by arc: weight × arc floor − prize, or infinity if it may not be used
    alone: Floats  # by node: weight × its floor
    ways_home: Completions
    successors: Integers  # by node, most promising first
    promise: Floats  # for each successor: the arc's floor plus its cheapest way home; the last is infinite
    own_bit: Integers
    subset_penalty: Floats
    subset_members: Flags  # by node and cut
    subset_memory: Flags


class Trail(NamedTuple):
    """Kept between calls, so that the search can hand over its finds and go on. Row d is the state after route[:d]."""

    route: Integers
    steps: Records
    here: Integers  # by row and day, under a stepwise rule
    clock: Floats
    half_full: Flags  # by row and subset-row cut
    visited: Flags  # by customer
    depth: Integers  # one number, which is −1 once the search is complete


class Finds(NamedTuple):
    routes: Integers  # padded with zeros
    cost: Floats
    reduced_cost: Floats


def new_trail(customers: int, days: int, cuts: int) -> Trail:
    rows = customers + 2
    return Trail(
        route=np.zeros(customers + 1, np.int64),
        steps=np.zeros(rows, STEP),
        here=np.zeros((rows, days), np.int64),
        clock=np.zeros((rows, days)),
        half_full=np.zeros((rows, cuts), np.bool_),
        visited=np.zeros(customers, np.bool_),
        depth=np.zeros(1, np.int64),
    )


def new_finds(customers: int, room: int) -> Finds:
    return Finds(np.zeros((room, customers + 1), np.int64), np.zeros(room), np.zeros(room))
