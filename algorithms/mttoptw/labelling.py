"""One *sweep*: a run of the labelling algorithm through the day, which extends labels in order of time.

A label at i extends to a customer j directly, or by way of the depot, where a new trip begins:

    directly:   arrival = time + service_i + t_ij          busy += service_i + t_ij    load += demand_j
    reloading:  arrival = time + service_i + t_i0 + t_0j   busy  = t_0j                load  = demand_j
    then:       time = max(arrival, release_j + busy, opens_j)      latest = min(latest, closes_j − busy)

where a new trip's `latest` starts from infinity. A label is dropped if it is dominated (see `labels.py`), or if its
cost plus its completion bound is not below the threshold. The completion bounds come from an earlier sweep in the other
direction, and this sweep records the same for the next one.
"""

import heapq
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.bits import lowest_bit, total_of
from ..engines.kernel import Halt, Record, Records, halted, inner_kernel, kernel
from .data import BUCKETS, Data
from .labels import EXACT, NONE, SAME_CUSTOMERS, Pool, dominator

COMPLETE, OVER_LIMIT, TOO_LONG = range(3)  # how a sweep ends; TOO_LONG: a path has more stops than there are nodes
LISTS = 1 << 16  # hash buckets of settled labels, under SAME_CUSTOMERS


class Rules(NamedTuple):
    """The prices and the relaxation of one sweep."""

    cost: Floats  # by pair of nodes
    direct: Flags  # by pair of nodes
    reload: Flags  # by pair of nodes
    time_cost: float  # of each unit of the day's duration
    memory: Integers  # by node, as bits: the customers that a label there remembers having served
    remembered: Integers  # by node, as bits: the subset-row cuts whose memory it is in
    members: Integers  # by node, as bits: the cuts that it is a member of
    penalty: Floats  # by cut, padded to whole words
    completion: Floats  # by node and bucket: a lower bound on the cost of the rest of the day
    threshold: float  # only days that cost less are wanted
    dominance: int
    depots: int


class Findings(NamedTuple):
    cheapest: Floats  # by node and bucket: the least cost of arriving, before the node's own subset-row penalties
    used: Flags  # by pair of nodes: the arcs that some wanted day may drive


@kernel
def sweep(data: Data, rules: Rules, pool: Pool, found: Findings, steps: float, halt: Halt) -> tuple[int, int, int]:
    """Returns how it ended, the number of labels, and the steps taken. After TOO_LONG, it is the last label's path."""
    labels, bits, penalty, dominance = pool.labels, pool.bits, rules.penalty, rules.dominance
    nodes, words = len(data.opens), rules.memory.shape[1]
    settled = np.full(LISTS if dominance == SAME_CUSTOMERS else nodes, NONE)
    cheapest_in = np.full((nodes, BUCKETS), NONE)  # by node and bucket: the label that is tried first for dominance
    waiting = [(data.opens[depot], depot) for depot in range(rules.depots)]
    heapq.heapify(waiting)
    for depot in range(rules.depots):
        _start(data, rules, pool, depot)
    count, taken = rules.depots, 0
    while waiting:
        if count + 2 * nodes > len(labels) or taken > steps or halted(halt):
            return OVER_LIMIT, count, taken
        index = heapq.heappop(waiting)[1]
        label = labels[index]
        here = int(label["node"])
        slot = _slot(bits, index, words, here) if dominance == SAME_CUSTOMERS else here
        passed = dominator(labels, bits, penalty, words, dominance, settled[slot], NONE, index)
        taken += abs(passed) + 20
        if passed < 0:
            continue
        _settle(labels, settled, slot, index)
        _finish(data, rules, label)
        taken += nodes
        for there in range(rules.depots, nodes):
            if bits[index, there >> 6] >> (there & 63) & 1:
                continue
            for reloads in range(2):
                if not (rules.reload[here, there] if reloads else rules.direct[here, there]):
                    continue
                child, bucket = labels[count], _extend(data, rules, pool, found, index, count, there, reloads)
                taken += 2
                if bucket == NONE:
                    continue
                if child["stops"] > nodes:
                    return TOO_LONG, count + 1, taken
                rival = cheapest_in[there, bucket]
                passed = dominator(labels, bits, penalty, words, dominance, rival, rival, count)
                if passed >= 0 and dominance != SAME_CUSTOMERS:
                    passed = dominator(labels, bits, penalty, words, dominance, settled[there], NONE, count)
                taken += abs(passed) + 12
                if passed >= 0:
                    if rival == NONE or child["cost"] <= labels[rival]["cost"]:
                        cheapest_in[there, bucket] = count
                    heapq.heappush(waiting, (child["time"], count))
                    count += 1
    return COMPLETE, count, taken


@inner_kernel
def _start(data: Data, rules: Rules, pool: Pool, depot: int) -> None:
    label = pool.labels[depot]
    label["node"], label["parent"], label["stops"], label["reloads"], label["reloaded"] = depot, NONE, 0, 0, False
    label["time"], label["cost"], label["total"] = data.opens[depot], -rules.time_cost * data.opens[depot], np.inf
    label["busy"], label["load"], label["latest"], label["due"] = 0.0, 0.0, np.inf, np.inf
    for word in range(pool.bits.shape[1]):
        pool.bits[depot, word] = 0


@inner_kernel
def _extend(
    data: Data, rules: Rules, pool: Pool, found: Findings, parent: int, index: int, there: int, reloads: int
) -> int:
    """Write label `index`. Returns its bucket, or NONE if it is infeasible or cannot get below the threshold."""
    label, child, here = pool.labels[parent], pool.labels[index], pool.labels[parent]["node"]
    if not _drive(data, label, child, there, reloads):
        return int(NONE)
    bucket = int((child["time"] - data.opens[there]) * data.bucket_rate[there])
    home = child["time"] + data.service[there] + data.quickest[there, 0]
    cost_limit = rules.threshold - rules.completion[there, bucket] - rules.time_cost * home
    child["cost"], child["parent"] = label["cost"] + rules.cost[here, there], parent
    if child["cost"] >= cost_limit:
        return int(NONE)
    found.cheapest[there, bucket] = min(found.cheapest[there, bucket], child["cost"])
    found.used[here, there] = True
    _remember(data, rules, pool.bits, parent, index, child)
    return int(NONE) if child["cost"] >= cost_limit else bucket


@inner_kernel
def _drive(data: Data, label: Record, child: Record, there: int, reloads: int) -> bool:
    """Fill in the times and the load of the label's child at another customer. Returns whether it is feasible."""
    here = label["node"]
    ready = label["time"] + data.service[here]
    if reloads:
        back = ready + data.travel[here, 0]
        feasible = back <= label["due"] and label["reloads"] < data.reloads
        arrival, busy = back + data.travel[0, there], data.travel[0, there]
        latest, due, load = np.inf, data.due[there], data.demand[there]
    else:
        feasible = data.release[there] <= label["latest"]
        arrival, busy = ready + data.travel[here, there], label["busy"] + data.service[here] + data.travel[here, there]
        latest, due, load = label["latest"], min(label["due"], data.due[there]), label["load"] + data.demand[there]
    time = max(arrival, data.release[there] + busy, data.opens[there])
    child["node"], child["time"], child["busy"], child["due"], child["load"] = there, time, busy, due, load
    child["latest"], child["total"] = min(latest, data.closes[there] - busy), np.inf
    child["stops"], child["reloaded"] = label["stops"] + 1, reloads == 1
    child["reloads"] = label["reloads"] + reloads * data.reload_step
    in_time = time <= data.closes[there] and time + data.service[there] + data.quickest[there, 0] <= due
    return bool(feasible and in_time and load <= data.capacity)


@inner_kernel
def _remember(data: Data, rules: Rules, bits: Integers, parent: int, index: int, label: Record) -> None:
    """Update the label's bits and pay its subset-row penalties. Then round `latest` down to a release."""
    node, words = label["node"], rules.memory.shape[1]
    ready = label["time"] + data.service[node]
    for word in range(words):
        forbidden = bits[parent, word] & rules.memory[node, word]
        # A customer that is out of reach counts as served, which lets more labels dominate this one.
        others = rules.memory[node, word] & ~forbidden if rules.dominance == EXACT else 0
        while others:
            other = 64 * word + lowest_bit(others)
            forbidden |= (others & -others) * (ready + data.quickest[node, other] > data.closes[other])
            others &= others - 1
        bits[index, word] = forbidden
    bits[index, node >> 6] |= 1 << (node & 63)
    for word in range(len(rules.penalty) // 64):
        counters = bits[parent, words + word] & rules.remembered[node, word]
        label["cost"] += total_of(counters & rules.members[node, word], word, rules.penalty)
        bits[index, words + word] = counters ^ rules.members[node, word]
    low, high = 0, len(data.releases)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if data.releases[middle] <= label["latest"] else (low, middle)
    label["latest"] = data.releases[low]


@inner_kernel
def _finish(data: Data, rules: Rules, label: Record) -> None:
    """Note the cheapest way to end the day after this label."""
    here = label["node"]
    back = label["time"] + data.service[here] + data.travel[here, 0]
    for depot in range(rules.depots):
        total = label["cost"] + rules.cost[here, depot] + rules.time_cost * back
        if rules.direct[here, depot] and back <= min(label["due"], data.closes[depot]) and total < label["total"]:
            label["total"], label["end"] = total, depot


@inner_kernel
def _settle(labels: Records, settled: Integers, slot: int, index: int) -> None:
    """Insert a label into its list of settled ones, which is sorted by cost."""
    before, after = NONE, settled[slot]
    while after != NONE and labels[after]["cost"] < labels[index]["cost"]:
        before, after = after, labels[after]["next"]
    labels[index]["next"] = after
    if before == NONE:
        settled[slot] = index
    else:
        labels[before]["next"] = index


@inner_kernel
def _slot(bits: Integers, index: int, words: int, node: int) -> int:
    """A hash of the label's node and customers."""
    mixed = node
    for word in range(words):
        mixed = (mixed ^ (mixed >> 29) ^ bits[index, word]) * 0x2545F4914F6CDD1D
    return mixed >> 48 & (LISTS - 1)
