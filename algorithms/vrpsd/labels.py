"""Labels, which are partial routes, and dominance between them.

Label A dominates label B at the same node if A weighs no more, its ng-memory is a subset of B's, and for every load q

    reduced cost of A at q  +  the subset-row penalties that A may yet pay and B not  ≤  reduced cost of B at q

Bit sets are stored in words of 64 bits.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.bits import total_of
from ..engines.kernel import inner_kernel

# What a label carries besides its cost: nothing, the cost-to-go for each load, or the load in each scenario.
NO_RECOURSE, BY_LOAD, BY_DAY = range(3)
# Which labels are compared: any two at a node, as a heuristic; those that the ng-memory allows; or only those with the
# same customers, by reduced cost or, for listing routes, by true cost.
HEURISTIC, EXACT, SAME_CUSTOMERS, LISTING = range(4)


class Graph(NamedTuple):
    """Arcs are in the direction of the labelling."""

    reduced: Floats  # by arc, without the recourse; infinite where the arc is not allowed
    arc_bound: Floats
    weight: Floats  # by node: its mean demand, or 1 if the `limit` is on the number of stops
    limit: float
    remembers: Integers  # by node, in words: its ng-neighbourhood, as customers counted from 0
    members: Integers  # by node, in words: its subset-row cuts
    memory: Integers  # by node, in words: the cuts that have it in their limited memory
    penalty: Floats
    completion: Floats  # by node and bucket of the weight left: a lower bound on the rest of the route
    reaching: Floats  # by node and bucket of the weight before it: the least cost found of getting there
    used: Flags  # by arc: whether a label that drove it was still promising


class Rules(NamedTuple):
    state: int
    dominance: int
    threshold: float  # only routes of less reduced cost matter
    most_steps: float


class Labels(NamedTuple):
    """Label 0 stands at the depot. Under BY_LOAD, costs are for the best load, and `vector` has what each adds."""

    parent: Integers
    node: Integers
    weight: Floats
    reduced: Floats
    cost: Floats
    visited: Integers  # in words: the ng-memory
    counters: Integers  # in words: the subset-row cuts of which the route has visited an odd number of members
    vector: Floats
    # Each node's labels, with copies of what is looked at first, side by side so that a scan stays in the cache.
    kept: Integers
    kept_label: Integers
    kept_reduced: Floats
    kept_visited: Integers
    # A hash table of chains, for labels with the same customers.
    chain_start: Integers
    chain_next: Integers
    steps: Floats  # one number: the work done


def new_labels(room: int, nodes: int, width: int, cut_words: int) -> Labels:
    """Only the pages that get written take up memory."""
    listed = nodes, min(room, 20_000_000 // nodes)
    return Labels(
        parent=np.zeros(room, np.int64),
        node=np.zeros(room, np.int64),
        weight=np.zeros(room),
        reduced=np.zeros(room),
        cost=np.zeros(room),
        visited=np.zeros((room, -(-(nodes - 1) // 64)), np.int64),
        counters=np.zeros((room, cut_words), np.int64),
        vector=np.zeros((room, width)),
        kept=np.zeros(nodes, np.int64),
        kept_label=np.zeros(listed, np.int64),
        kept_reduced=np.zeros(listed),
        kept_visited=np.zeros(listed, np.int64),
        chain_start=np.zeros(1 << room.bit_length(), np.int64),
        chain_next=np.zeros(room, np.int64),
        steps=np.zeros(1),
    )


@inner_kernel
def keep_unless_dominated(graph: Graph, rules: Rules, labels: Labels, new: int) -> bool:
    if rules.dominance >= SAME_CUSTOMERS:
        slot = _slot(labels, new)
        old = labels.chain_start[slot]
        while old:
            if labels.node[old] == labels.node[new] and _dominates(graph, rules, labels, old, new):
                return False
            old = labels.chain_next[old]
        labels.chain_next[new], labels.chain_start[slot] = labels.chain_start[slot], new
        return True
    node, reduced = labels.node[new], labels.reduced[new]
    unvisited = ~labels.visited[new, 0] if rules.dominance == EXACT else 0
    count, costs, visits = labels.kept[node], labels.kept_reduced[node], labels.kept_visited[node]
    for place in range(count - 1, -1, -1):
        candidate = (costs[place] <= reduced) & (visits[place] & unvisited == 0)
        if candidate and _dominates(graph, rules, labels, labels.kept_label[node, place], new):
            labels.steps[0] += (count - place) / 800
            return False
    labels.steps[0] += count / 800
    labels.kept_label[node, count], costs[count], visits[count] = new, reduced, labels.visited[new, 0]
    labels.kept[node] += 1
    return True


@inner_kernel
def _dominates(graph: Graph, rules: Rules, labels: Labels, old: int, new: int) -> bool:
    """Whether every way to complete the new label is open to the old one, and costs no more there.

    The rest of the route decides with which load the vehicle arrives, so the old label must be no dearer at any load
    (Florio, Hartl and Minner 2020). Labels with the same customers have the same load in every scenario.
    """
    labels.steps[0] += 0.02
    if rules.dominance < SAME_CUSTOMERS and labels.weight[old] > labels.weight[new]:
        return False
    for word in range(labels.visited.shape[1] if rules.dominance != HEURISTIC else 0):
        differing = labels.visited[old, word] ^ labels.visited[new, word]
        if differing & (labels.visited[old, word] if rules.dominance == EXACT else -1):
            return False
    if rules.dominance == LISTING:
        lead = labels.cost[new] - labels.cost[old]
    else:
        lead = labels.reduced[new] - labels.reduced[old]
        for word in range(labels.counters.shape[1] if rules.dominance != HEURISTIC else 0):
            lead -= total_of(labels.counters[old, word] & ~labels.counters[new, word], word, graph.penalty)
    if lead < 0:
        return False
    if rules.state == BY_LOAD and rules.dominance != HEURISTIC:
        olds, news = labels.vector[old], labels.vector[new]
        for load in range(len(news)):
            if olds[load] - news[load] > lead:
                return False
    return True


@inner_kernel
def _slot(labels: Labels, label: int) -> int:
    mixed = labels.node[label]
    for word in range(labels.visited.shape[1]):
        mixed = ((mixed * 6364136223846793005) ^ labels.visited[label, word]) * 6364136223846793005
        mixed ^= mixed >> 32
    return int(mixed & (len(labels.chain_start) - 1))
