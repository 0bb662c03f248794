"""Probing: whether a prefix can be extended by a few more of the master's drives and still beat the best plan.

A depth-first search tries every extension, and prunes each by the bound of `partial.py`. If all are pruned, no plan
with this prefix beats the best one, and `prefix_cuts.py` may cut the prefix off. The probe gives no plan and no bound.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags
from ..engines.kernel import ZERO, Halt, Records, halted, inner_kernel, kernel
from .costing import HOME
from .data import Data
from .multipliers import Lagrangian
from .partial import PENALISED, PLAIN, Completions, Partial, constant_terms, others_completion, send, settled_requests
from .workspace import JointStates, Workspace
from .worth import worth

# One level of the search: the prefix's worth, the vehicle that drives next, its visit, and the drives tried so far.
LEVEL = np.dtype([("worth", "f8"), ("vehicle", "i8"), ("site", "i8"), ("arrive", "i8"), ("tried", "i8")])
MOST_PREFIXES = 20_000  # a probe that meets this cap rules out nothing


class Probe(NamedTuple):
    drives: Flags  # those of the master, by site, time of leaving and next site; the last entry is HOME
    levels: Records  # one for each drive to look ahead


@kernel
def may_beat(
    data: Data,
    lagrangian: Lagrangian,
    completions: Completions,
    probe: Probe,
    partial: Partial,
    visits: int,
    space: Workspace,
    states: JointStates,
    target: float,
    halt: Halt,
) -> tuple[bool, int]:
    """False if no plan that begins with `partial` accepts more than `target`; and the number of prefixes valued.

    Every vehicle must have left the depot or be home. `partial` is overwritten.
    """
    depth = 0
    for valued in range(1, MOST_PREFIXES):
        level, settled = probe.levels[depth], settled_requests(data, completions, partial)
        known = worth(data, partial.visits[: visits + depth], settled, lagrangian.rewards, space, states)
        level["worth"], level["tried"] = known + constant_terms(data, lagrangian, settled, space.chances), 0
        _choose_vehicle(partial, probe.levels, depth)
        if np.isnan(known) or halted(halt) or (level["vehicle"] < 0 and level["worth"] > target):
            return True, valued
        while not _drive_on(data, lagrangian, completions, probe, partial, visits, depth, target):
            if depth == 0:
                return False, valued
            depth -= 1
            _take_back(partial, probe.levels, depth)
        depth += 1
        if depth == len(probe.levels):
            return True, valued
    return True, MOST_PREFIXES


@inner_kernel
def _choose_vehicle(partial: Partial, levels: Records, depth: int) -> None:
    """The one that reaches its site first, or −1 if all are home."""
    level = levels[depth]
    level["vehicle"] = -1
    for vehicle in range(len(partial.heading)):
        if partial.heading[vehicle] != HOME and (level["vehicle"] < 0 or partial.arrival[vehicle] < level["arrive"]):
            level["vehicle"] = vehicle
            level["site"], level["arrive"] = partial.heading[vehicle], partial.arrival[vehicle]


@inner_kernel
def _drive_on(
    data: Data,
    lagrangian: Lagrangian,
    completions: Completions,
    probe: Probe,
    partial: Partial,
    visits: int,
    depth: int,
    target: float,
) -> bool:
    """Lengthen the prefix by the next untried drive whose bound is above `target`, if there is one."""
    level, sites = probe.levels[depth], len(data.sites)
    vehicle, site, arrive = level["vehicle"], level["site"], level["arrive"]
    if vehicle < 0:
        return False
    used = ZERO
    for other in range(sites):
        used |= completions.bits[other] * partial.taken[other]
    for choice in range(level["tried"], (sites + 1) * ((data.horizon - arrive) // data.multiple)):
        steps, following = 1 + choice // (sites + 1), choice % (sites + 1) + HOME
        leave, home = arrive + steps * data.multiple, following == HOME
        if not probe.drives[site, leave, following] or (not home and partial.taken[following]):
            continue
        then_used, completion = used if home else used | completions.bits[following], np.inf
        reached = 0 if home else leave + data.times[data.sites[site], data.sites[following]]
        for variant in (PENALISED, PLAIN):
            own = 0.0 if home else completions.arriving[variant, then_used, following, reached]
            completion = min(
                completion,
                own + others_completion(data, completions, partial, ZERO + variant, vehicle, following, then_used),
            )
        if level["worth"] + lagrangian.visit_bounds[site, arrive, steps] + completion > target:
            level["tried"] = choice + 1
            send(data, partial, visits + depth, vehicle, leave, following)
            return True
    return False


@inner_kernel
def _take_back(partial: Partial, levels: Records, depth: int) -> None:
    level = levels[depth]
    vehicle = level["vehicle"]
    if partial.heading[vehicle] != HOME:
        partial.taken[partial.heading[vehicle]] = 0
    partial.heading[vehicle], partial.arrival[vehicle] = level["site"], level["arrive"]
