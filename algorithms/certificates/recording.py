"""Keeps what each node of branch-and-price has proven, and from which duals.

Records are only ever appended to, each in one step, so a search may be stopped anywhere and still be read.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ...instances.record import Fields
from ...models.stops import Stops
from ..routing.branch_and_price.column_generation import Node
from ..routing.branch_and_price.master import Master, MasterCut, Restrictions
from ..routing.branch_and_price.problem import RouteProblem
from ..routing.branch_and_price.routes import Paths
from ..routing.capacity import Capacity
from ..routing.main_resource import with_tightest_as_time
from ..routing.pricer import LabellingPricer
from ..routing.search import PlanSearch


class Hints(NamedTuple):
    """The pricer's settings. They affect only the checker's speed, never what it accepts."""

    neighbours: Integers  # by node, as bit sets of customers
    halfway: float | None  # where forward and backward labels meet; None if the pricer's main resource is not time
    loads: bool


class Evidence(NamedTuple):
    """One round of pricing: its duals, the least reduced cost under them, and the Lagrangian bound that follows."""

    bound: float
    duals: Floats
    cuts: list[MasterCut]
    least: float
    hints: Hints | None  # None where the routes are listed


class Shrinking(NamedTuple):
    """A step of reduced-cost fixing, with the evidence that justifies it."""

    evidence: Evidence
    dropped: Integers | None  # arcs; None if the routes were listed or thinned instead


class Fork(NamedTuple):
    """A branching decision, and the records of its children."""

    branch: Fields | None  # None if one child has all the plans, and is the only side
    sides: list["NodeRecord"]
    orders: Paths | None  # of the listed routes, at the first branch below their list


@dataclass
class NodeRecord:
    customer_of: Integers
    hints: Callable[[], Hints]
    allowed: Flags | None  # as far as recorded; let go once the node has branched
    listed: bool = False
    ordered: bool = False
    bound: float = -math.inf
    latest: Evidence | None = None
    events: list[Evidence | Shrinking] = field(default_factory=list)
    fork: Fork | None = None

    def priced(self, bound: float, duals: Floats, least: float, master: Master) -> None:
        least = min(0.0, least) - master.rounding(duals, bound) / master.customers
        self.latest = Evidence(bound, duals, master.cuts, least, None if self.listed else self.hints())
        if bound > self.bound:
            self.events.append(self.latest)
            self.bound = bound

    def shrunk(self, node: Node) -> None:
        assert self.latest and self.allowed is not None
        if node.pool:
            self.events.append(Shrinking(self.latest, None))
        elif len(dropped := np.argwhere(self.allowed & ~node.restrictions.allowed)):
            self.events.append(Shrinking(self.latest, dropped))
        self.allowed, self.listed = node.restrictions.allowed, node.pool is not None

    def branched(self, node: Node, children: Sequence[Node]) -> None:
        branch, order = _recognised(self.customer_of, node.restrictions, children)
        on_arcs = branch is not None and "vehicles" not in branch
        orders = node.pool.routes.paths if node.pool and on_arcs and not self.ordered else None
        shared = self.listed, self.ordered or orders is not None
        records = [NodeRecord(self.customer_of, self.hints, child.restrictions.allowed, *shared) for child in children]
        for child, record in zip(children, records, strict=True):
            child.observer = record
        self.allowed, self.fork = None, Fork(branch, [records[side] for side in order], orders) if order else None

    def proven(self) -> float:
        """The bound that this subtree proves: the least, over its leaves, of the best bound on the path to the leaf."""
        least, waiting = math.inf, [(self, -math.inf)]
        while waiting:
            record, bound = waiting.pop()
            fork, bound = record.fork, max(bound, record.bound)
            waiting += [(side, bound) for side in (fork.sides if fork else ())]
            least = least if fork else min(least, bound)
        return least


def _recognised(customer_of: Integers, now: Restrictions, children: Sequence[Node]) -> tuple[Fields | None, list[int]]:
    """The checker's name for a branch, and the children in the order of its sides. No sides if it has no name."""
    first, second = (child.restrictions for child in children)
    if first.lower[-1] > now.lower[-1] or second.upper[-1] < now.upper[-1]:
        return {"vehicles": int(second.upper[-1])}, [1, 0]
    lost = [now.allowed & ~side.allowed for side in (first, second)]
    for side in (0, 1):
        if not lost[side].any():
            return None, [side]
    for branch, banned, rivals in _branches_against(customer_of + 1, *np.argwhere(lost[1])[0].tolist()):
        if not (lost[1] & ~banned).any() and not (lost[0] & ~rivals).any():
            return branch, [1, 0]
    return None, []


def _branches_against(customer_at: Integers, tail: int, head: int) -> Iterator[tuple[Fields, Flags, Flags]]:
    """The checker's branches whose first side bans this arc, each with the arcs that its two sides ban.

    `customer_at` is the customer at each node, with 0 for the depot.
    """
    leaves, enters = (customer_at == customer_at[tail])[:, None], customer_at == customer_at[head]
    rivals = (leaves & ~enters & (tail > 0)) | (enters & ~leaves & (head > 0))
    yield {"link": [int(customer_at[tail]), int(customer_at[head])]}, leaves & enters, rivals
    for stop in filter(None, (tail, head)):
        here = np.arange(len(customer_at)) == stop
        elsewhere = (customer_at == customer_at[stop]) & ~here
        yield {"stop": stop}, here | here[:, None], elsewhere | elsewhere[:, None]


@dataclass
class StageRecord:
    search: PlanSearch
    fewest_routes: int
    roots: list[NodeRecord] = field(default_factory=list)  # a search may start again


@dataclass
class Recorder:
    stops: Stops
    vehicles: StageRecord | None = None
    distance: StageRecord | None = None
    current: StageRecord | None = None

    def restricted(self, problem: RouteProblem, search: PlanSearch) -> RouteProblem:
        """Keep to what the checker can confirm: no arc cuts but capacity cuts, and rounding only to an exact step."""
        self.current = StageRecord(search, problem.fewest_routes)
        if search.counting_vehicles:
            self.vehicles = self.current
        else:
            self.distance = self.current
        distance, scale = self.stops.distance, round(1 / search.step) if search.step else 0
        if scale and not np.array_equal(np.round(distance * scale) / scale, distance):
            search.step = 0.0
        return replace(problem, arc_cuts=Capacity(self.stops).arc_cuts if self.stops.capacity < math.inf else None)

    def new_root(self, problem: RouteProblem, root: Node) -> NodeRecord:
        pricer, same_clock = problem.pricer, with_tightest_as_time(self.stops) is self.stops
        assert self.current and isinstance(pricer, LabellingPricer)

        def hints() -> Hints:
            return Hints(
                pricer.neighbourhoods.words, pricer.halfway if same_clock else None, pricer.loads_bind or not same_clock
            )

        self.current.roots.append(NodeRecord(problem.customer_of, hints, root.restrictions.allowed))
        return self.current.roots[-1]
