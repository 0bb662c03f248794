"""One sweep of labels through the day, in order of time.

The sweep drops a label that is dominated, or that cannot get below the threshold even with the cheapest completion.
Those completions come from an earlier sweep in the other direction, and this sweep records the same for the next one.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.bits import lowest_bit, total_of
from ..engines.kernel import Halt, halted, inner_kernel, kernel
from .labels import EXACT, NONE, SAME_CUSTOMERS, Labels, Pool, dominator
from .timeline import BUCKETS, Timeline

COMPLETE, CAPPED, RUNAWAY = range(3)
LISTS = 1 << 16  # of settled labels, when they are told apart by their customers


class Rules(NamedTuple):
    """The prices and the relaxation of one sweep."""

    cost: Floats  # by pair of nodes
    direct: Flags  # by pair of nodes
    reload: Flags  # by pair of nodes
    time_cost: float  # of each unit of the day's duration
    memory: Integers  # by node, as bits: the customers that a label there remembers having served
    cut_memory: Integers  # by node, as bits
    cut_members: Integers  # by node, as bits
    penalty: Floats  # by cut, padded to whole words
    completion: Floats  # by node and bucket: no rest of the day from there costs less
    threshold: float  # only days that cost less are wanted
    rigour: int
    depots: int


class Findings(NamedTuple):
    cheapest: Floats  # by node and bucket: the least cost of arriving, before the node's own subset-row penalties
    used: Flags  # by pair of nodes: the arcs that some wanted day may drive


@kernel
def sweep(line: Timeline, rules: Rules, pool: Pool, found: Findings, steps: float, halt: Halt) -> tuple[int, int, int]:
    """Returns how it ended, the number of labels, and the steps taken. After a RUNAWAY the last label is to blame."""
    labels, bits, penalty, rigour = pool.labels, pool.bits, rules.penalty, rules.rigour
    nodes, words = len(line.opens), rules.memory.shape[1]
    settled = np.full(LISTS if rigour == SAME_CUSTOMERS else nodes, NONE)
    champion = np.full((nodes, BUCKETS), NONE)  # the cheapest label so far: a quick rival for new ones
    waiting = [(line.opens[depot], depot) for depot in range(rules.depots)]
    heapq.heapify(waiting)
    for depot in range(rules.depots):
        _start(line, rules, pool, depot)
    count, taken = rules.depots, 0
    while waiting:
        if count + 2 * nodes > len(labels) or taken > steps or halted(halt):
            return CAPPED, count, taken
        index = heapq.heappop(waiting)[1]
        label = labels[index]
        here = int(label["node"])
        slot = _slot(bits, index, words, here) if rigour == SAME_CUSTOMERS else here
        passed = dominator(labels, bits, penalty, words, rigour, settled[slot], NONE, index)
        taken += abs(passed) + 20
        if passed < 0:
            continue
        _settle(labels, settled, slot, index)
        _finish(line, rules, label)
        taken += nodes
        for there in range(rules.depots, nodes):
            if bits[index, there >> 6] >> (there & 63) & 1:
                continue
            for reloads in range(2):
                if not (rules.reload[here, there] if reloads else rules.direct[here, there]):
                    continue
                child = labels[count]
                taken += 2
                if not _drive(line, label, child, there, reloads):
                    continue
                bucket = int((child["time"] - line.opens[there]) * line.bucket_rate[there])
                home = child["time"] + line.service[there] + line.quickest[there, 0]
                room = rules.threshold - rules.completion[there, bucket] - rules.time_cost * home
                child["cost"], child["parent"] = label["cost"] + rules.cost[here, there], index
                if child["cost"] >= room:
                    continue
                found.cheapest[there, bucket] = min(found.cheapest[there, bucket], child["cost"])
                found.used[here, there] = True
                _remember(line, rules, bits, index, count, child)
                if child["cost"] >= room:
                    continue
                if child["stops"] > nodes:
                    return RUNAWAY, count + 1, taken
                rival = champion[there, bucket]
                passed = dominator(labels, bits, penalty, words, rigour, rival, rival, count)
                if passed >= 0 and rigour != SAME_CUSTOMERS:
                    passed = dominator(labels, bits, penalty, words, rigour, settled[there], NONE, count)
                taken += abs(passed) + 12
                if passed >= 0:
                    if rival == NONE or child["cost"] <= labels[rival]["cost"]:
                        champion[there, bucket] = count
                    heapq.heappush(waiting, (child["time"], count))
                    count += 1
    return COMPLETE, count, taken


@inner_kernel
def _start(line: Timeline, rules: Rules, pool: Pool, depot: int) -> None:
    label = pool.labels[depot]
    label["node"], label["parent"], label["stops"], label["reloads"], label["reloaded"] = depot, NONE, 0, 0, False
    label["time"], label["cost"], label["total"] = line.opens[depot], -rules.time_cost * line.opens[depot], np.inf
    label["busy"], label["load"], label["latest"], label["due"] = 0.0, 0.0, np.inf, np.inf
    for word in range(pool.bits.shape[1]):
        pool.bits[depot, word] = 0


@inner_kernel
def _drive(line: Timeline, label: Any, child: Any, there: int, reloads: int) -> bool:
    """Fill in the times and the load of the label's child at another customer. Returns whether it is feasible."""
    here = label["node"]
    ready = label["time"] + line.service[here]
    if reloads:
        back = ready + line.travel[here, 0]
        feasible = back <= label["due"] and label["reloads"] < line.reloads
        arrival, busy = back + line.travel[0, there], line.travel[0, there]
        latest, due, load = np.inf, line.due[there], line.demand[there]
    else:
        feasible = line.release[there] <= label["latest"]
        arrival, busy = ready + line.travel[here, there], label["busy"] + line.service[here] + line.travel[here, there]
        latest, due, load = label["latest"], min(label["due"], line.due[there]), label["load"] + line.demand[there]
    time = max(arrival, line.release[there] + busy, line.opens[there])
    child["node"], child["time"], child["busy"], child["due"], child["load"] = there, time, busy, due, load
    child["latest"], child["total"] = min(latest, line.closes[there] - busy), np.inf
    child["stops"], child["reloaded"] = label["stops"] + 1, reloads == 1
    child["reloads"] = label["reloads"] + reloads * line.reload_step
    in_time = time <= line.closes[there] and time + line.service[there] + line.quickest[there, 0] <= due
    return bool(feasible and in_time and load <= line.capacity)


@inner_kernel
def _remember(line: Timeline, rules: Rules, bits: Integers, parent: int, index: int, label: Any) -> None:
    """Update the label's bits and pay its subset-row penalties. Then round `latest` down to a release."""
    node, words = label["node"], rules.memory.shape[1]
    ready = label["time"] + line.service[node]
    for word in range(words):
        barred = bits[parent, word] & rules.memory[node, word]
        # A customer that is out of reach counts as served, which lets more labels dominate this one.
        others = rules.memory[node, word] & ~barred if rules.rigour == EXACT else 0
        while others:
            other = 64 * word + lowest_bit(others)
            barred |= (others & -others) * (ready + line.quickest[node, other] > line.closes[other])
            others &= others - 1
        bits[index, word] = barred
    bits[index, node >> 6] |= 1 << (node & 63)
    for word in range(len(rules.penalty) // 64):
        counters = bits[parent, words + word] & rules.cut_memory[node, word]
        label["cost"] += total_of(counters & rules.cut_members[node, word], word, rules.penalty)
        bits[index, words + word] = counters ^ rules.cut_members[node, word]
    low, high = 0, len(line.releases)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if line.releases[middle] <= label["latest"] else (low, middle)
    label["latest"] = line.releases[low]


@inner_kernel
def _finish(line: Timeline, rules: Rules, label: Any) -> None:
    """Note the cheapest way to end the day after this label."""
    here = label["node"]
    back = label["time"] + line.service[here] + line.travel[here, 0]
    for depot in range(rules.depots):
        total = label["cost"] + rules.cost[here, depot] + rules.time_cost * back
        if rules.direct[here, depot] and back <= min(label["due"], line.closes[depot]) and total < label["total"]:
            label["total"], label["end"] = total, depot


@inner_kernel
def _settle(labels: Labels, settled: Integers, slot: int, index: int) -> None:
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
