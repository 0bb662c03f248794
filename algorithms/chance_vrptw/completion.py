"""Completion bounds: the least reduced cost of the rest of a route, from a node at a time, in the relaxation.

A label is a way from its node to the depot. From a time t ≤ `latest`, it costs max(`fixed`, `timed` + time_cost × t):
`fixed` if it has to wait somewhere, and the other if not. That never falls as t rises, so a clock that runs behind is
safe. A way may return to a customer once it has left that customer's neighbourhood (the ng-routes of Baldacci, Mingozzi
and Roberti), and pays only the largest subset-row penalties. Both only lower the bound.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.bits import total_of
from ..engines.kernel import Halt, halted, inner_kernel, kernel
from .data import Records
from .duals import Duals
from .relaxation import Relaxation

# `load`, `stops`, `memory` and `odd` describe the customers after the label's node. `memory` has a bit for each of
# the node's neighbours, and `odd` one for each subset-row cut. The last two fields are minima up to this label.
LABEL = np.dtype(
    [(name, "f8") for name in ("fixed", "timed", "latest", "load")]
    + [(name, "i8") for name in ("node", "stops", "memory", "odd")]
    + [(name, "f8") for name in ("least_fixed", "least_timed")]
)


class Detail(NamedTuple):
    """What labels keep track of. More detail gives higher bounds, and takes longer."""

    neighbours: Integers  # by node: the customers that a label there remembers
    bit: Integers  # by pair of nodes: the second one's bit among the neighbours of the first, or 0
    demand: Floats  # all 0 to ignore loads
    capacity: float
    stop_weight: int  # 1 to count stops, where nothing else ends a cycle
    cuts: int  # the bits of the subset-row cuts to charge
    rough: bool  # compare only costs and times: quick, and a guide rather than a bound


class Completions(NamedTuple):
    labels: Records  # by node, in order of falling `latest`
    count: Integers


def no_completions(nodes: int, room: int) -> Completions:
    return Completions(np.zeros((nodes, room), dtype=LABEL), np.zeros(nodes, dtype=np.int64))


@kernel
def label_backwards(
    relaxation: Relaxation, duals: Duals, detail: Detail, found: Completions, made: Records, halt: Halt
) -> int:
    """Fill `found`, using `made` as working space. Returns the work done, negated if there was no room to finish."""
    first = made[0]
    first["fixed"], first["timed"], first["latest"], first["load"] = -np.inf, 0.0, np.inf, 0.0
    first["node"] = first["stops"] = first["memory"] = first["odd"] = 0
    nodes, used, work = len(found.count), 1, 1
    for node in range(nodes):
        found.count[node] = 0
    queue = [(-np.inf, 0.0, used - 1)]
    while queue and not halted(halt):
        label = made[heapq.heappop(queue)[2]]
        node = label["node"]
        if _dominated(found, label, duals.penalty, detail.rough):
            continue
        if found.count[node] == found.labels.shape[1] or used + nodes > len(made):
            return -work
        found.labels[node, found.count[node]] = label
        found.count[node] += 1
        for before in range(1, nodes):
            longer = made[used]
            if duals.floor[before, node] < np.inf and _prepend(relaxation, duals, detail, label, before, longer):
                work += 10 + found.count[before]
                if not _dominated(found, longer, duals.penalty, detail.rough):
                    heapq.heappush(queue, (-longer["latest"], longer["fixed"], used))
                    used += 1
    _note_minima(found)
    return work


@inner_kernel
def _prepend(relaxation: Relaxation, duals: Duals, detail: Detail, label: Any, before: int, longer: Any) -> bool:
    """Write the label that serves `before` and then follows `label`. Returns whether it is feasible."""
    node = label["node"]
    step = relaxation.steps[before, node]
    latest = min(label["latest"], relaxation.latest[before, node]) - step
    longer["load"] = label["load"] + detail.demand[node]
    longer["stops"] = label["stops"] + detail.stop_weight
    if latest < relaxation.opens[before] or label["memory"] & detail.bit[node, before]:
        return False
    if longer["load"] + detail.demand[before] > detail.capacity or longer["stops"] >= len(detail.demand):
        return False
    memory = detail.bit[before, node]
    for position in range(detail.neighbours.shape[1]):
        if label["memory"] >> position & 1:
            memory |= detail.bit[before, detail.neighbours[node, position]]
    members = duals.members[node, 0] & detail.cuts
    cost = duals.floor[before, node] + total_of(label["odd"] & members, 0, duals.penalty)
    timed = label["timed"] + cost + duals.time_cost * step
    # Raising each term to where it would first matter changes no value, and lets more labels be compared.
    fixed = max(label["fixed"] + cost, timed + duals.time_cost * relaxation.opens[before])
    if latest < np.inf:
        timed = max(timed, fixed - duals.time_cost * latest)
    longer["fixed"], longer["timed"], longer["latest"] = fixed, timed, latest
    longer["node"], longer["memory"] = before, memory
    longer["odd"] = (label["odd"] ^ members) & duals.memory[before, 0]
    return True


@inner_kernel
def _dominated(found: Completions, new: Any, penalty: Floats, rough: bool) -> bool:
    """Whether a kept label fits behind every start that the new one fits, and is no dearer even if its cuts bite."""
    node = new["node"]
    for slot in range(found.count[node] - 1, -1, -1):
        old = found.labels[node, slot]
        lead = min(new["fixed"] - old["fixed"], new["timed"] - old["timed"])
        if lead < 0.0 or old["latest"] < new["latest"]:
            continue
        if rough:
            return True
        if old["memory"] & ~new["memory"] or old["load"] > new["load"] or old["stops"] > new["stops"]:
            continue
        if total_of(old["odd"] & ~new["odd"], 0, penalty) <= lead:
            return True
    return False


@inner_kernel
def _note_minima(found: Completions) -> None:
    """Also puts `latest` in order where negative steps have upset it. Raising it only relaxes a label."""
    for node in range(len(found.count)):
        fixed, timed, latest = np.inf, np.inf, -np.inf
        for slot in range(found.count[node]):
            label, mirrored = found.labels[node, slot], found.labels[node, found.count[node] - 1 - slot]
            label["least_fixed"] = fixed = min(fixed, label["fixed"])
            label["least_timed"] = timed = min(timed, label["timed"])
            mirrored["latest"] = latest = max(latest, mirrored["latest"])


@inner_kernel
def least_completion(
    found: Completions, duals: Duals, node: int, time: float, spare: float, served: int, odd: int, enough: float
) -> float:
    """The bound from a start at a node, or `enough` if it is no lower than that.

    `spare` is the capacity left, `served` the neighbours already served, and `odd` the cuts with one visit counted.
    """
    low, high = 0, found.count[node]
    while low < high:
        middle = (low + high) // 2
        if found.labels[node, middle]["latest"] >= time:
            low = middle + 1
        else:
            high = middle
    elapsed = duals.time_cost * time
    for slot in range(low - 1, -1, -1):
        label = found.labels[node, slot]
        if max(label["least_fixed"], label["least_timed"] + elapsed) >= enough:
            break
        value = max(label["fixed"], label["timed"] + elapsed)
        if value < enough and not label["memory"] & served and label["load"] <= spare:
            enough = min(enough, value + total_of(label["odd"] & odd, 0, duals.penalty))
    return enough


def blind_completions(relaxation: Relaxation, duals: Duals) -> Completions:
    """A last resort: the rest of a route enters each node at most once, and returns no sooner than the steps allow."""
    nodes = len(duals.floor)
    gains = np.minimum(duals.floor + duals.time_cost * relaxation.steps, 0.0).min(axis=0).sum()
    found = no_completions(nodes, 1)
    found.labels[:] = (-np.inf, gains, np.inf, 0.0, 0, 0, 0, 0, -np.inf, gains)
    found.count[:] = 1
    return found
