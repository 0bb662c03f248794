"""What a problem tells branch-and-price: its graph, and how to find routes of negative reduced cost.

The master problem chooses routes r, of cost c(r), with weights λ(r) ≥ 0:

    minimise    Σ c(r) λ(r)
    subject to  Σ visits(r, k) λ(r) = 1   for each customer k (≤ 1 where customers are optional)
                Σ λ(r) ≤ size             over the routes of each fleet
                cuts on arc flows, and subset-row cuts

A route's reduced cost is  cost_weight · c(r) − Σ arc_prize[i, j] over its arcs + its subset-row penalties.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol, runtime_checkable

from ....instances.fields import Flags, Floats, Integers
from ....instances.plan import Plan

if TYPE_CHECKING:
    from ..search import PlanSearch


class Column(NamedTuple):
    """A route. `path` runs from a fleet's depot node through customer nodes and back to that depot node.

    Only the cheapest route along a path matters. `entries` is how the plan spells it, if the path does not say.
    A relaxed pricer may return paths that repeat a customer; they never end up in a plan.
    """

    path: tuple[int, ...]
    cost: float
    entries: tuple[int, ...] = ()


class Prices(NamedTuple):
    """The duals of the master, and the arcs that branching has left.

    Subset-row cut s has a counter for each route. A visit to a node outside `subset_memory[s]` resets it. A visit to a
    node in `subset_members[s]` adds one; on reaching two it resets and the route pays `subset_penalty[s]` > 0.
    """

    cost_weight: float  # 1, or 0 while only vehicles are counted
    arc_prize: Floats  # by pair of nodes; the duals of the customer entered, the fleet that leaves, and arc cuts
    allowed: Flags  # by pair of nodes
    subset_penalty: Floats
    subset_members: Flags  # by cut and node
    subset_memory: Flags  # by cut and node
    tolerance: float  # a column is worth returning if its reduced cost is below −tolerance


class Priced(NamedTuple):
    """Columns of negative reduced cost. `least` is a proven lower bound on every route's reduced cost, or None.

    A complete search that finds nothing returns `least` = −tolerance or more. A search that met a cap returns None.
    """

    columns: Sequence[Column]
    least: float | None


class Pricer(Protocol):
    def price(self, prices: Prices, effort: int) -> Priced:
        """Search for columns. The engine starts at effort 0, and raises it until it gets a column or a `least`.

        A pricer that can try no harder returns no column and no `least` at every effort up to MAX_EFFORT.
        """


MAX_EFFORT = 3


@runtime_checkable
class ArcEliminator(Protocol):
    """An optional skill of a pricer."""

    def useful_arcs(self, prices: Prices, gap: float) -> Flags:
        """The allowed arcs, less any that lie on no route with a reduced cost below `gap`."""


@runtime_checkable
class RouteLister(Protocol):
    """An optional skill of a pricer."""

    def routes_within(self, prices: Prices, gap: float, limit: int) -> Sequence[Column] | None:
        """All feasible routes with a reduced cost below `gap`, or None if listing them exceeds about `limit` routes.

        Of the routes of one fleet that serve the same customers, only one of least cost is needed.
        """


@runtime_checkable
class Tightener(Protocol):
    """An optional skill of a pricer whose routes are a relaxation, such as ng-routes."""

    def tighten(self, used: Sequence[Column]) -> bool:
        """Narrow the relaxation so that it excludes some of the used columns. Returns whether it changed."""

    def admits(self, column: Column) -> bool:
        """Whether the column is still within the relaxation."""


class ArcCut(NamedTuple):
    """Every plan drives at least `at_least` of these arcs, or arcs of at least that total weight."""

    arcs: Flags | Floats
    at_least: float


@dataclass(frozen=True)
class RouteProblem:
    """Nodes 0 to len(fleets) − 1 are depots, one per fleet of identical vehicles. The others are places to serve."""

    customer_of: Integers  # by node: its customer, counted from 0, or −1 for a depot; a customer may have many nodes
    fleets: tuple[int, ...]  # the most vehicles of each fleet that a plan may use
    allowed: Flags  # by pair of nodes: the arcs that a route might use
    cost_ceiling: float  # no plan costs more than this; a bound above it proves infeasibility
    pricer: Pricer
    make_plan: Callable[[Sequence[Column]], Plan]
    columns: Sequence[Column] = ()  # feasible routes to start from, such as the warm start's
    rows: Sequence[ArcCut] = ()  # rules on top of the master's own; for listing, they depend only on who is served
    lazy_rows: Callable[[Floats], Iterable[ArcCut]] | None = None  # more rules: those that the given arc flows break
    arc_costs: Floats | None = None  # by pair of nodes: no plan that drives the arc costs less
    hidden_size: float = 0.0  # over a plan, the sizes of any terms that the pricer adds and takes away again
    fixed_costs: Sequence[float] = ()  # of the first fleets' routes; they only guide the branching
    fewest_routes: int = 0  # no plan has fewer
    most_listed: int = 400_000  # a longer list of routes costs more than branching does
    shortlists: bool = False  # whether to seek plans among the routes of least reduced cost
    serve_all: bool = True
    subset_rows: bool = True  # whether the pricer charges subset-row penalties
    arc_cuts: Callable[[Floats], Iterable[ArcCut]] | None = None  # finds cuts that the given arc flows violate
    improve: Callable[[float], None] | None = None  # a heuristic, given work to spend, that offers plans
    # Another, which starts from the given routes. It may run in any thread, so it offers plans to the given search.
    rebuild: Callable[[Sequence[Column], float, "PlanSearch"], None] | None = None
