"""Uses the gap between a node's bound and the best plan to drop arcs, and in the end to list all routes."""

import numpy as np

from ...engines.tolerances import allowance
from .column_generation import Certificate, ColumnGeneration, Node
from .problem import ArcEliminator, RouteLister
from .route_pool import RoutePool
from .routes import Routes
from .subset_rows import SubsetRow


def shrink(generation: ColumnGeneration, node: Node, certificate: Certificate, most_routes: int) -> bool:
    """Drop the arcs and routes whose reduced cost alone would lift a plan to the cutoff.

    Returns whether the routes have just been listed, which changes the relaxation.
    """
    master, search, pricer, prices = generation.master, generation.search, generation.problem.pricer, certificate.prices
    # The bound allows for the rounding of the duals. This adds that of a plan's own cost, up to the cutoff.
    rounding = allowance(3 * master.base_rows + len(master.cuts), abs(generation.cutoff))
    gap = generation.cutoff - certificate.bound + prices.tolerance + rounding
    if node.pool:
        node.pool = node.pool.below(prices, gap)
        return False
    if search.best is None or gap > 0.8 * node.eliminated_at:
        return False
    node.eliminated_at = gap
    if isinstance(pricer, ArcEliminator):
        prices = prices._replace(allowed=prices.allowed & pricer.useful_arcs(prices, gap))
        node.restrictions = node.restrictions._replace(allowed=prices.allowed)
    if most_routes and isinstance(pricer, RouteLister):
        listed = pricer.routes_within(prices, gap, most_routes)
        if listed is not None:
            _adopt(generation, node, Routes.of(listed))
    search.checkpoint()
    # The master keeps its columns over dropped arcs until the next restriction: they only relax it.
    master.restrictions = node.restrictions
    return node.pool is not None


def _adopt(generation: ColumnGeneration, node: Node, routes: Routes) -> None:
    """From here down, price from the list. Its routes are elementary, and cuts need forget nothing."""
    master, search = generation.master, generation.search
    node.pool = RoutePool(routes, search)
    search.statistics["listed routes"] += len(routes)
    search.note("listed", count=len(routes))
    everything = np.ones(master.nodes, np.bool_)
    cuts = [cut._replace(memory=everything) if isinstance(cut, SubsetRow) else cut for cut in master.cuts]
    simple = master.is_elementary(master.routes)
    master.restore(master.snapshot()._replace(cuts=cuts, enabled=master.enabled & simple))
    master.restrict(node.restrictions)
