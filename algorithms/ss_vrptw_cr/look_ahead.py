"""Probing: whether a prefix can go on for a few more of the master's drives and still promise to beat the best plan.

Each longer prefix is held to the bound of `partial.py`, which no plan that begins with it can exceed. So if all of them
fail, every plan with this prefix does. The probe only strengthens a cut. It hands over no plan and no bound.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags
from ..engines.kernel import ZERO, Halt, Records, halted, inner_kernel, kernel
from .costing import HOME
from .data import Data
from .partial import FREE, TOLLED, Outlook, Partial, others_ahead, send, settled_requests
from .prices import Prices
from .workspace import JointStates, Workspace
from .worth import worth

# A prefix on the way: its worth, the vehicle that drives next, that one's visit, and how many drives it has tried.
LEVEL = np.dtype([("worth", "f8"), ("vehicle", "i8"), ("site", "i8"), ("arrive", "i8"), ("tried", "i8")])
MOST_PREFIXES = 20_000  # a probe that meets this cap rules out nothing


class Probe(NamedTuple):
    drives: Flags  # those of the master, by site, time of leaving and next site; the last entry is HOME
    levels: Records  # one for each drive to look ahead


@kernel
def may_beat(
    data: Data,
    prices: Prices,
    outlook: Outlook,
    probe: Probe,
    partial: Partial,
    visits: int,
    space: Workspace,
    states: JointStates,
    target: float,
    halt: Halt,
) -> tuple[bool, int]:
    """False if no plan that begins with `partial` accepts more than `target`; and the number of prefixes valued.

    Every vehicle must have left the depot or be home. `partial` is used up.
    """
    depth = 0
    for valued in range(1, MOST_PREFIXES):
        level, settled = probe.levels[depth], settled_requests(data, outlook, partial)
        known = worth(data, partial.visits[: visits + depth], settled, prices.rewards, space, states)
        level["worth"], level["tried"] = known + prices.refunds[settled], 0
        _choose_vehicle(partial, probe.levels, depth)
        if np.isnan(known) or halted(halt) or (level["vehicle"] < 0 and level["worth"] > target):
            return True, valued
        while not _drive_on(data, prices, outlook, probe, partial, visits, depth, target):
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
    data: Data, prices: Prices, outlook: Outlook, probe: Probe, partial: Partial, visits: int, depth: int, target: float
) -> bool:
    """Lengthen the prefix by the next untried drive that promises more than `target`, if there is one."""
    level, sites = probe.levels[depth], len(data.sites)
    vehicle, site, arrive = level["vehicle"], level["site"], level["arrive"]
    if vehicle < 0:
        return False
    used = ZERO
    for other in range(sites):
        used |= outlook.bits[other] * partial.taken[other]
    for choice in range(level["tried"], (sites + 1) * ((data.horizon - arrive) // data.multiple)):
        steps, following = 1 + choice // (sites + 1), choice % (sites + 1) + HOME
        leave, home = arrive + steps * data.multiple, following == HOME
        if not probe.drives[site, leave, following] or (not home and partial.taken[following]):
            continue
        then_used, ahead = used if home else used | outlook.bits[following], np.inf
        reached = 0 if home else leave + data.times[data.sites[site], data.sites[following]]
        for way in (TOLLED, FREE):
            own = 0.0 if home else outlook.arriving[way, then_used, following, reached]
            ahead = min(ahead, own + others_ahead(data, outlook, partial, ZERO + way, vehicle, following, then_used))
        if level["worth"] + prices.gains[site, arrive, steps] + ahead > target:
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
