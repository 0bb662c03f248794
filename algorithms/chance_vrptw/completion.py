"""Completion bounds: the least reduced cost of the rest of a route, from a node at a time, in the relaxation.

A backward label is a path from its node to the depot. From a time t ≤ `latest`, it costs max(`fixed`, `timed` +
time_cost × t): `fixed` if it has to wait somewhere, and the other if not. That never falls as t rises, so a clock that
runs behind is safe. Putting an arc (i, j) of reduced cost c and duration d before a label at j gives

    latest' = min(latest, the arc's latest arrival) − d,      timed' = timed + c + time_cost × d,
    fixed' = max(fixed + c, timed' + time_cost × the opening of i).

A path may return to a customer once it has left that customer's neighbourhood (the ng-routes of Baldacci, Mingozzi
and Roberti), and pays only the 64 largest subset-row penalties. Both only lower the bound.
"""

import heapq
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.bits import total_of
from ..engines.kernel import ZERO, Halt, Record, Records, halted, inner_kernel, kernel
from .detail import Detail
from .duals import Duals
from .relaxation import Relaxation

# `load`, `stops`, `memory` and `odd` describe the customers after the label's node. `memory` has a bit for each of
# the node's neighbours, and `odd` one for each subset-row cut. The least values are those up to this label.
LABEL = np.dtype(
    [(name, "f8") for name in ("fixed", "timed", "least_fixed", "least_timed", "latest", "load")]
    + [(name, "i8") for name in ("memory", "odd", "stops", "node")]
)


class Labels(NamedTuple):
    kept: Records  # by node, in order of falling `latest`
    sizes: Integers


class Guide(NamedTuple):
    """The completion bounds for one set of duals: what a search prunes by."""

    relaxation: Relaxation
    duals: Duals
    detail: Detail
    labels: Labels


class Sieve(NamedTuple):
    """Reduced-cost fixing: drops a label that no forward label joins into a route below the threshold."""

    starts: Labels
    threshold: float  # infinite to drop nothing
    useful: Flags  # the arcs over which some label has passed


def new_labels(nodes: int, room: int) -> Labels:
    return Labels(np.zeros((nodes, room), dtype=LABEL), np.zeros(nodes, dtype=np.int64))


@kernel
def label_backwards(guide: Guide, sieve: Sieve, made: Records, halt: Halt) -> int:
    """Fill the guide's labels, with `made` as working space. Returns the work, negated if the room ran out."""
    kept, sizes = guide.labels
    home = made[0]
    home["fixed"], home["timed"], home["latest"], home["load"] = -np.inf, 0.0, np.inf, 0.0
    home["node"] = home["stops"] = home["memory"] = home["odd"] = 0
    for node in range(len(sizes)):
        sizes[node] = 0
    used = work = 1
    queue = [(-np.inf, 0.0, used - 1, sizes[0])]
    while queue and not halted(halt):
        _, _, index, compared = heapq.heappop(queue)
        label = made[index]
        node = label["node"]
        if _dominated(guide, label, compared):
            continue
        if sizes[node] == kept.shape[1] or used + len(sizes) > len(made):
            return -work
        kept[node, sizes[node]] = label
        _note_minima(kept, node, sizes[node])
        sizes[node] += 1
        for before in range(1, len(sizes)):
            longer = made[used]
            if _prepend(guide, label, before, longer) and _passes(guide, sieve, longer):
                sieve.useful[before, node] = True
                work += 40 + sizes[before]
                if not _dominated(guide, longer, ZERO):
                    heapq.heappush(queue, (-longer["latest"], longer["fixed"], used, sizes[before]))
                    used += 1
        work += 10 * len(sizes)
    _restore_order(guide.labels)
    return work


@inner_kernel
def _prepend(guide: Guide, label: Record, before: int, longer: Record) -> bool:
    """Write the label that serves `before` and then follows `label`. Returns whether it is feasible."""
    relaxation, duals, detail, _ = guide
    node = label["node"]
    if duals.arc_cost[before, node] == np.inf or label["memory"] & detail.bit[node, before]:
        return False
    step = relaxation.steps[before, node]
    latest = min(label["latest"], relaxation.latest[before, node]) - step
    longer["load"] = label["load"] + detail.demand[node]
    longer["stops"] = label["stops"] + detail.stop_weight
    if latest < relaxation.opens[before] or longer["load"] + detail.demand[before] > detail.capacity:
        return False
    memory = detail.bit[before, node]
    for position in range(detail.neighbours.shape[1]):
        if label["memory"] >> position & 1:
            memory |= detail.bit[before, detail.neighbours[node, position]]
    members = duals.members[node, 0] & detail.cuts
    cost = duals.arc_cost[before, node] + total_of(label["odd"] & members, 0, duals.penalty)
    timed = label["timed"] + cost + duals.time_cost * step
    # Raising each term to where it would first matter changes no value, and lets more labels be compared.
    fixed = max(label["fixed"] + cost, timed + (duals.time_cost * relaxation.opens[before] if duals.time_cost else 0.0))
    if latest < np.inf:
        timed = max(timed, fixed - duals.time_cost * latest)
    longer["fixed"], longer["timed"], longer["latest"] = fixed, timed, latest
    longer["node"], longer["memory"] = before, memory
    longer["odd"] = (label["odd"] ^ members) & duals.memory[before, 0]
    return bool(longer["stops"] < len(detail.demand))


@inner_kernel
def _passes(guide: Guide, sieve: Sieve, label: Record) -> bool:
    """A label that dominates another passes whenever that one does, so no route below the threshold loses its bound."""
    if sieve.threshold == np.inf:
        return True
    spare = guide.detail.capacity - label["load"] - guide.detail.demand[label["node"]]
    other_half = (label["node"], -label["latest"], label["fixed"], label["timed"], spare, label["memory"], ZERO)
    return cheapest_join(sieve.starts, other_half, guide.duals.penalty, sieve.threshold) < sieve.threshold


@inner_kernel
def _dominated(guide: Guide, new: Record, first: int) -> bool:
    """Whether a kept label completes every prefix that the new one does, and is no dearer even with its penalties."""
    node = new["node"]
    for slot in range(guide.labels.sizes[node] - 1, first - 1, -1):
        old = guide.labels.kept[node, slot]
        if old["least_fixed"] > new["fixed"] or old["least_timed"] > new["timed"]:
            return False
        lead = min(new["fixed"] - old["fixed"], new["timed"] - old["timed"])
        fits = (old["memory"] & ~new["memory"] == 0) & (old["load"] <= new["load"]) & (old["stops"] <= new["stops"])
        if (lead >= 0.0) & (old["latest"] >= new["latest"]) & (fits | guide.detail.rough):
            cuts_cost = total_of(old["odd"] & ~new["odd"], 0, guide.duals.penalty)
            if guide.detail.rough or cuts_cost <= lead:
                return True
    return False


@inner_kernel
def _note_minima(kept: Records, node: int, slot: int) -> None:
    label = kept[node, slot]
    label["least_fixed"] = min(label["fixed"], kept[node, slot - 1]["least_fixed"] if slot else np.inf)
    label["least_timed"] = min(label["timed"], kept[node, slot - 1]["least_timed"] if slot else np.inf)


@inner_kernel
def _restore_order(labels: Labels) -> None:
    """Negative steps may upset the order by `latest`. Raising it only relaxes a label."""
    for node in range(len(labels.sizes)):
        for slot in range(labels.sizes[node] - 1, 0, -1):
            earlier = labels.kept[node, slot - 1]
            earlier["latest"] = max(earlier["latest"], labels.kept[node, slot]["latest"])


@kernel
def charge_time(starts: Labels, time_cost: float) -> None:
    """Ready the labels of the mirrored relaxation for joining. Their `latest` is minus their start of service."""
    for node in range(1, len(starts.sizes)):
        for slot in range(starts.sizes[node]):
            label = starts.kept[node, slot]
            label["timed"] = label["fixed"] - time_cost * label["latest"]
            _note_minima(starts.kept, node, slot)


@inner_kernel
def cheapest_join(
    labels: Labels, other_half: tuple[int, float, float, float, float, int, int], penalty: Floats, enough: float
) -> float:
    """The least reduced cost of a label joined to the other half of a route, or `enough` if that is no more.

    That half has a node, a time, two costs, spare capacity, served neighbours, and cuts with one visit counted.
    """
    node, time, fixed, timed, spare, served, odd = other_half
    low, high = 0, labels.sizes[node]
    while low < high:
        middle = (low + high) // 2
        if labels.kept[node, middle]["latest"] >= time:
            low = middle + 1
        else:
            high = middle
    for slot in range(low - 1, -1, -1):
        label = labels.kept[node, slot]
        if max(label["least_fixed"] + fixed, label["least_timed"] + timed) >= enough:
            break
        value = max(label["fixed"] + fixed, label["timed"] + timed)
        if (value < enough) & (label["memory"] & served == 0) & (label["load"] <= spare):
            enough = min(enough, value + total_of(label["odd"] & odd, 0, penalty))
    return enough
