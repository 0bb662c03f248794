"""A heuristic that makes a plan out of a fractional master solution."""

from dataclasses import replace

import numpy as np

from .column_generation import ColumnGeneration, Node
from .master import Master, MasterSolution, Restrictions
from .problem import Column


def dive(generation: ColumnGeneration, node: Node, solution: MasterSolution) -> None:
    """Fix the heaviest routes and price again, until the solution is a plan or is too dear."""
    problem, master, search = generation.problem, generation.master, generation.search
    start, fixed = master.snapshot(), set[Column]()
    # The dive's bounds hold only under its fixings, so it gets a node of its own and reports to no tree.
    diver = replace(node)
    generation = ColumnGeneration(problem, master, search, None)
    while solution.shortfall < 1e-6 and not generation.offer_if_integral(solution):
        routes, weights = master.used(solution)
        simple = master.is_elementary(routes)
        heaviest = [row for row in np.argsort(-weights, kind="stable") if simple[row] and routes[row] not in fixed]
        if not heaviest:
            break
        partial_one = next((row for row in heaviest if weights[row] < 1 - 1e-6), heaviest[0])
        for row in {partial_one, *(row for row in heaviest if weights[row] > 1 - 1e-6 and fixed)}:
            fixed.add(routes[row])
            diver.restrictions = _keeping(master, routes[row].path, diver.restrictions)
        master.restrict(diver.restrictions)
        diver.pool = diver.pool and diver.pool.within(diver.restrictions.allowed)
        relaxation = generation.solve(diver, max_effort=1)
        if relaxation is None or relaxation.solution.objective >= generation.cutoff:
            break
        solution = relaxation.solution
    master.restrictions = node.restrictions
    master.restore(start)


def _keeping(master: Master, path: tuple[int, ...], now: Restrictions) -> Restrictions:
    """Restrictions under which the customers of this path are served by just this path."""
    on_path = np.isin(master.row_of, master.row_of[list(path[1:-1])])
    allowed = now.allowed & ~on_path & ~on_path[:, None]
    allowed[path[:-1], path[1:]] = True
    lower = now.lower.copy()
    lower[master.row_of[list(path[1:-1])]] = 1
    return Restrictions(allowed, lower, now.upper)
