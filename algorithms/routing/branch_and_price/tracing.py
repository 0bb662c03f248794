"""What branch-and-price tells a trace. Nothing here solves, counts work or runs without a trace."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..search import PlanSearch
from .branching import Branches
from .master import Master, MasterCut, MasterSolution
from .problem import Prices, RouteProblem
from .routes import Routes
from .subset_rows import SubsetRow, subset_coefficients


def note_graph(search: PlanSearch, problem: RouteProblem) -> None:
    if search.trace:
        search.note("graph", customer_of=problem.customer_of.tolist())


def note_duals(search: PlanSearch, master: Master, solution: MasterSolution, trial: bool) -> None:
    if search.trace:
        search.note(
            "duals",
            objective=solution.objective,
            columns=len(master.routes),
            duals=solution.duals[: master.customers].tolist(),
            shortfall=solution.shortfall,
            trial=trial,
            **_in_use(master, solution),
        )


def note_columns(search: PlanSearch, fresh: Routes, prices: Prices) -> None:
    if search.trace:
        reduced_costs = fresh.reduced_costs(prices).tolist()
        search.note("columns", **_spelled(fresh), costs=fresh.costs.tolist(), reduced_costs=reduced_costs)


def note_cuts(search: PlanSearch, master: Master, solution: MasterSolution, cuts: Sequence[MasterCut]) -> None:
    if not search.trace:
        return
    routes, weights = master.used(solution)
    described = []
    for cut in cuts:
        if isinstance(cut, SubsetRow):
            kind, inside, limit, counts = "subset-row", cut.members, 1.0, subset_coefficients(routes, [cut])[:, 0]
        else:
            kind = "arc" if cut.arcs.dtype == np.bool_ else "weighted arc"
            inside, limit, counts = np.asarray(cut.arcs.any(axis=0)), cut.at_least, routes.arc_sums(cut.arcs)
        described.append((kind, np.flatnonzero(inside).tolist(), float(weights @ counts), float(limit)))
    search.note("master cuts", count=len(cuts), cuts=described)


def note_branch(search: PlanSearch, master: Master, solution: MasterSolution, sides: Branches) -> None:
    if not search.trace:
        return
    flows, owner = master.flows(solution), np.arange(master.nodes) if sides.on == "stop" else master.row_of
    groups = [np.flatnonzero(owner == each) for each in sides.subject]
    value = float((flows[np.ix_(*groups)] if sides.on == "link" else flows[:, groups[0]]).sum())
    nodes = [group.tolist() for group in groups]
    search.note("route branch", on=sides.on, nodes=nodes, value=value, **_in_use(master, solution))


def _in_use(master: Master, solution: MasterSolution) -> dict[str, Any]:
    routes, weights = master.used(solution)
    return {**_spelled(routes), "weights": weights.tolist()}


def _spelled(routes: Routes) -> dict[str, Any]:
    columns = list(routes)
    return {"paths": [each.path for each in columns], "entries": [tuple(map(int, each.entries)) for each in columns]}
