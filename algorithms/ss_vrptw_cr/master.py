"""The time-indexed master of the L-shaped method: vehicles flow through a network of sites and times.

    rejections = expected requests − Σ μ·p − κ·room − Σ U(visit)·wait[visit] + loss

U is the visit bound of `visit_bound.py`. It is linear in the variables `wait`, so it binds at fractional points too.
`loss` is the recourse variable: how many requests fewer than its bound a plan accepts. It is never negative, and the
optimality cuts of `prefix_cuts.py` raise it to its true value.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...instances.ss_vrptw_cr import START
from ..engines.cuts import Point
from ..routing.search import PlanSearch
from .costing import HOME, Costing, Stop
from .multipliers import Lagrangian
from .partial import PENALISED, Completions

Wait = tuple[int, int, int]  # site, time of arrival, waiting steps
Drive = tuple[int, int, int]  # from a site or HOME, time of leaving, to a site or HOME

MOST_ARCS = 200_000


def useful_arcs(
    costing: Costing, lagrangian: Lagrangian, completions: Completions, search: PlanSearch
) -> tuple[set[Wait], set[Drive]] | None:
    """The waits and drives of all routes whose bound may beat the best plan, or None if they are too many.

    This is arc elimination. The bound for a drive is the best forward label that reaches it, plus the completion bound
    after it, plus the best path for each other vehicle.
    """
    data, drives, site_multipliers, bits = (
        costing.data,
        costing.drives,
        lagrangian.site_multipliers.tolist(),
        completions.bits.tolist(),
    )
    shortfall = costing.requests - search.cutoff - lagrangian.constant - lagrangian.site_multipliers.sum()
    needed = (shortfall - (data.fleet - 1) * _best_paths(costing, lagrangian, completions)).tolist()
    # By time of arrival, then site and remembered sites used: the best value so far, less the sites' multipliers.
    reached: list[dict[tuple[int, int], float]] = [{} for _ in range(data.horizon + 1)]
    useful_waits: set[Wait] = set()
    useful_drives: set[Drive] = set()

    def drive_on(here: int, leave: int, used: int, value: float) -> bool:
        useful = here != HOME and leave + drives[here][HOME] <= data.horizon and value > needed[used]
        if useful:
            useful_drives.add((here, leave, HOME))
        for site, multiplier in enumerate(site_multipliers):
            arrive, then_used = leave + drives[here][site], used | bits[site]
            if site == here or used & bits[site] or arrive > data.horizon:
                continue
            if value - multiplier + completions.arriving[PENALISED, then_used, site, arrive] > needed[then_used]:
                reached[arrive][site, then_used] = max(
                    reached[arrive].get((site, then_used), -math.inf), value - multiplier
                )
                useful_drives.add((here, leave, site))
                useful = True
        return useful

    drive_on(HOME, START, 0, 0.0)
    for arrive, labels in enumerate(reached):
        for (site, used), value in labels.items():
            most_steps = (data.horizon - arrive) // data.multiple
            for steps in range(1, most_steps + 1):
                if drive_on(
                    site, arrive + steps * data.multiple, used, value + lagrangian.visit_bounds[site, arrive, steps]
                ):
                    useful_waits.add((site, arrive, steps))
            search.checkpoint(most_steps * len(site_multipliers))
        labels.clear()
        if len(useful_waits) + len(useful_drives) > MOST_ARCS:
            return None
    return useful_waits, useful_drives


def _best_paths(costing: Costing, lagrangian: Lagrangian, completions: Completions) -> Any:
    """The most that one vehicle can add, by the remembered sites that it may not use."""
    barred = np.arange(completions.arriving.shape[1])
    best = np.zeros(len(barred))
    for site, bit in enumerate(completions.bits):
        if (arrive := START + costing.drives[HOME][site]) <= costing.data.horizon:
            value = completions.arriving[PENALISED, barred | bit, site, arrive] - lagrangian.site_multipliers[site]
            best = np.where(barred & bit, best, np.maximum(best, value))
    return best


def time_indexed_master(costing: Costing, lagrangian: Lagrangian, waits: set[Wait], drives: set[Drive]) -> Any:
    multiple, travel = costing.data.multiple, costing.drives
    model = pyo.ConcreteModel("time-indexed master")
    model.wait = pyo.Var(sorted(waits), domain=pyo.Binary)
    model.drive = pyo.Var(sorted(drives), domain=pyo.Binary)
    model.loss = pyo.Var(bounds=(0, None))
    bound_of_visits = pyo.quicksum(
        float(lagrangian.visit_bounds[wait]) * variable for wait, variable in model.wait.items()
    )
    model.cost = pyo.Objective(expr=costing.requests - float(lagrangian.constant) - bound_of_visits + model.loss)

    beginning = _grouped(model.wait, lambda site, arrive, steps: (site, arrive))
    ending = _grouped(model.wait, lambda site, arrive, steps: (site, arrive + steps * multiple))
    arriving = _grouped(model.drive, lambda here, leave, there: (there, leave + travel[here][there]))
    leaving = _grouped(model.drive, lambda here, leave, there: (here, leave))
    at_site = _grouped(model.wait, lambda site, arrive, steps: site)
    model.fleet = pyo.Constraint(expr=sum(leaving[HOME, START]) <= costing.data.fleet)

    @model.Constraint(_at_sites(arriving, beginning))
    def waits_on_arrival(model: Any, site: int, time: int) -> Any:
        return sum(arriving[site, time]) == sum(beginning[site, time])

    @model.Constraint(_at_sites(ending, leaving))
    def drives_on_after_waiting(model: Any, site: int, time: int) -> Any:
        return sum(ending[site, time]) == sum(leaving[site, time])

    @model.Constraint(sorted(at_site))
    def visited_at_most_once(model: Any, site: int) -> Any:
        return sum(at_site[site]) <= 1

    return model


def _grouped(variables: Any, key: Callable[..., Any]) -> defaultdict[Any, list[Any]]:
    groups = defaultdict(list)
    for index, variable in variables.items():
        groups[key(*index)].append(variable)
    return groups


def _at_sites(*groups: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    return sorted({node for group in groups for node in group if node[0] != HOME})


def routes_in(model: Any, point: Point) -> list[list[Stop]]:
    legs = [(here, there) for (here, _, there), value in point.support(model.drive).items() if value > 0.5]
    steps = {site: steps for (site, _, steps), value in point.support(model.wait).items() if value > 0.5}
    following = dict(legs)
    routes: list[list[Stop]] = []
    for site in (there for here, there in legs if here == HOME):
        routes.append([])
        while site != HOME:
            routes[-1].append((site, steps[site]))
            site = following[site]
    return routes
