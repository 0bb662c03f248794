"""The labelling algorithm: grows partial routes from the depot, in the order of their mean demand.

Extending a label from i to j adds the arc's reduced cost, the subset-row penalties, and the recourse:

    BY_LOAD       backward, so j is served before i. The label's cost for each load on arrival takes one step of the
                  recursion in `recursion.py`.
    BY_DAY        forward. Each scenario's load falls by j's demand, and the share that fails pays a round trip.
    NO_RECOURSE   nothing. This relaxation is quick, and gives the completion bounds for the other two.

A label is dropped if its reduced cost plus the completion bound at its node and weight reaches the threshold, or if
another dominates it (`labels.py`).
"""

import numpy as np

from ..engines.bits import total_of
from ..engines.kernel import Halt, halted, inner_kernel, lean_kernel
from ..routing.queues import Heap, pop, push
from .data import Data
from .labels import BY_DAY, BY_LOAD, LISTING, Graph, Labels, Rules, keep_unless_dominated
from .recursion import Space, least_of, serve, serve_days, travel

BUCKETS = 256  # completion bounds are kept for this many ranges of weight


@lean_kernel
def grow(data: Data, graph: Graph, rules: Rules, labels: Labels, waiting: Heap, space: Space, halt: Halt) -> int:
    """The number of labels, negated if the search ran out of room or work, or was halted."""
    nodes, new = len(graph.weight), 0
    labels.vector[0, :] = data.capacity if rules.state == BY_DAY else 0.0
    while True:
        _propose(graph, rules, labels, waiting, new)
        new += 1
        if new == len(labels.node) or waiting.size[0] + nodes > len(waiting.keys):
            return -new
        while True:
            if waiting.size[0] == 0:
                return new
            parent, node = divmod(pop(waiting), nodes)
            if halted(halt) or labels.steps[0] > rules.most_steps or labels.kept[node] == labels.kept_label.shape[1]:
                return -new
            _extend(data, graph, rules, labels, space, parent, node, new)
            rest = graph.completion[node, _bucket(graph, graph.limit - labels.weight[new])]
            if labels.reduced[new] + rest < rules.threshold:
                graph.used[labels.node[parent], node] = True
                if keep_unless_dominated(graph, rules, labels, new):
                    break


@inner_kernel
def _bucket(graph: Graph, weight: float) -> int:
    return int(weight / graph.limit * (BUCKETS - 1))


@inner_kernel
def _propose(graph: Graph, rules: Rules, labels: Labels, waiting: Heap, label: int) -> None:
    """Queue the extensions of a label that pass the completion bound even before their recourse is added."""
    here, bucket = labels.node[label], _bucket(graph, labels.weight[label])
    for node in range(1, len(graph.weight)):
        weight, reduced = labels.weight[label] + graph.weight[node], labels.reduced[label] + graph.reduced[here, node]
        if weight > graph.limit or labels.visited[label, (node - 1) >> 6] >> ((node - 1) & 63) & 1:
            continue
        graph.reaching[node, bucket] = min(graph.reaching[node, bucket], reduced)
        if reduced + graph.completion[node, _bucket(graph, graph.limit - weight)] < rules.threshold:
            # Of equally heavy labels the cheapest goes first, as a label is compared only with earlier ones.
            cost = labels.cost[label] + graph.arc_bound[here, node] if rules.dominance == LISTING else reduced
            push(waiting, weight / graph.limit + 1e-10 * np.arcsinh(cost), label * len(graph.weight) + node)
    labels.steps[0] += len(graph.weight) / 100


@inner_kernel
def _extend(
    data: Data, graph: Graph, rules: Rules, labels: Labels, space: Space, parent: int, node: int, new: int
) -> None:
    here, before, after = labels.node[parent], labels.vector[parent], labels.vector[new]
    recourse, penalties = 0.0, 0.0
    if rules.state == BY_DAY:
        recourse = data.failure[node] * serve_days(data, node, before, after)
    elif rules.state == BY_LOAD:  # backward, so the vehicle drives from `node` to `here`
        travel(before, space.ahead, data.direct[node, here], data.restock[node, here] + before[-1])
        serve(data, node, space, data.failure[node], node > 0)
        recourse = least_of(space.arrival)
        for load in range(len(after)):
            after[load] = space.arrival[load] - recourse
    for word in range(labels.visited.shape[1]):
        labels.visited[new, word] = labels.visited[parent, word] & graph.remembers[node, word]
    labels.visited[new, (node - 1) >> 6] |= 1 << ((node - 1) & 63)
    for word in range(labels.counters.shape[1]):
        counters = labels.counters[parent, word] & graph.memory[node, word]
        penalties += total_of(counters & graph.members[node, word], word, graph.penalty)
        labels.counters[new, word] = counters ^ graph.members[node, word]
    labels.parent[new], labels.node[new] = parent, node
    labels.weight[new] = labels.weight[parent] + graph.weight[node]
    labels.cost[new] = labels.cost[parent] + graph.arc_bound[here, node] + recourse
    labels.reduced[new] = labels.reduced[parent] + graph.reduced[here, node] + recourse + penalties
    labels.steps[0] += 0.15 + len(after) * (4 + data.first[node + 1] - data.first[node]) / 6000
