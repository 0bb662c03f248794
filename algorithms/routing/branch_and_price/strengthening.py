"""Cuts off a fractional master solution: by a narrower pricing relaxation, arc cuts, or subset-row cuts."""

import numpy as np

from .column_generation import ColumnGeneration, Node
from .master import MasterCut, MasterSolution
from .problem import Tightener
from .subset_rows import violated_subset_rows
from .tracing import note_cuts


def strengthen(
    generation: ColumnGeneration, node: Node, solution: MasterSolution, with_cuts: bool, at_once: bool
) -> bool:
    """Make the relaxation tighter: by the cheapest means that has something to offer, or by all of them `at_once`."""
    problem, master, search = generation.problem, generation.master, generation.search
    pricer = problem.pricer
    routes, weights = master.used(solution)
    changed = False
    if node.pool is None and isinstance(pricer, Tightener):
        pricer.tighten(routes)
        if changed := not all(map(pricer.admits, routes)):
            cyclic = ~master.is_elementary(master.routes)
            enabled = master.enabled.copy()
            enabled[cyclic] &= np.array([pricer.admits(column) for column in master.routes.take(cyclic)], np.bool_)
            master.enable(enabled)
            search.note("tightened")
    cuts: list[MasterCut] = []
    if with_cuts and problem.arc_cuts:
        cuts += problem.arc_cuts(routes.flows(weights, master.nodes))
        search.statistics["arc cuts"] += len(cuts)
    # Where customers have several nodes, some cycle is nearly always left, so cuts cannot wait for the last one.
    ready = not changed or master.nodes > master.base_rows
    if with_cuts and (at_once or (ready and not cuts)) and (problem.subset_rows or node.pool):
        most = max(10, master.customers // (1 if node.pool else 2))
        known = master.subset_rows
        subsets = violated_subset_rows(routes, weights, problem.customer_of, known, most, node.pool is None)
        search.statistics["subset-row cuts"] += len(subsets)
        cuts += subsets
    search.checkpoint(500)
    if cuts:
        note_cuts(search, master, solution, cuts)
        if not changed:
            master.drop_slack_cuts()
        generation.drop_dearest(solution, when=1000)
        master.add_cuts(cuts)
    return changed or bool(cuts)
