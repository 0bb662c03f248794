"""A label is the beginning of a vehicle's day. Here is what it holds, and when it dominates another.

A trip cannot leave before the goods of all its customers are released, so its departure is not known while it grows. If
it has to wait for a release r ≤ `latest`, service at the label's node starts at max(`time`, r + `busy`). So one label
stands for every departure that the trip may yet need.

Label A dominates label B at the same node if

- for every release that B can wait for, A can too, and starts its service no later;
- A has no more load and reloads, and its trip is due back no sooner;
- A may visit every customer that B may;
- cost(A) + the penalties of the subset-row cuts whose counter is 1 only in A ≤ cost(B).
"""

from typing import Any, NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ..engines.bits import total_of
from ..engines.kernel import Record, Records, inner_kernel, kernel

LABEL = np.dtype(
    [
        ("cost", np.float64),  # the reduced cost so far
        ("time", np.float64),  # the earliest start of service at the node
        ("busy", np.float64),  # driving and service since the trip left
        ("latest", np.float64),  # the last release that the trip can wait for without missing a window
        ("due", np.float64),  # when the trip must be back
        ("load", np.float64),
        ("total", np.float64),  # the reduced cost of the day if it ends here, at depot `end`
        ("next", np.int32),  # in the list of settled labels (those already extended), by rising cost
        ("reloads", np.int32),
        ("node", np.int32),
        ("parent", np.int32),
        ("stops", np.int32),
        ("end", np.int32),
        ("reloaded", np.bool_),  # on the way from the parent
    ],
    align=True,
)

# Dominance rules, from the loosest. The first two compare only time, or only resources, so they lose routes and
# serve as heuristics. The last also asks for the same customers, as listing all routes within a gap requires.
TIME_ONLY, RESOURCES, EXACT, SAME_CUSTOMERS = range(4)
NONE: Any = np.int64(-1)  # not a literal, for which Numba would compile a callee once more


class Pool(NamedTuple):
    """Room for labels. Each has a row of `bits`: customers it may not visit, then subset-row counters that are at 1."""

    labels: Records
    bits: Integers


@inner_kernel
def dominates_in_resources(one: Record, other: Record) -> bool:
    """Whether `one` can wait for every release that `other` can, is no later for it, and has no less left."""
    return bool(
        one["latest"] >= other["latest"]
        and (one["busy"] <= other["busy"] or other["latest"] + one["busy"] <= other["time"])
        and one["due"] >= other["due"]
        and one["load"] <= other["load"]
        and one["reloads"] <= other["reloads"]
    )


@inner_kernel
def dominator(
    labels: Records, bits: Integers, penalty: Floats, words: int, dominance: int, first: int, last: int, index: int
) -> int:
    """Walk a list from `first` to `last` in search of a label that dominates label `index`.

    Returns the number of labels passed, negated if one dominates. A counter that only the rival has at 1 may cost it
    that cut's penalty later, so it must be cheaper by that much.
    """
    label, rival_index, passed = labels[index], first, 0
    while rival_index != NONE and labels[rival_index]["cost"] <= label["cost"]:
        rival, passed = labels[rival_index], passed + 1
        dominates = rival["time"] <= label["time"] and (dominance == TIME_ONLY or dominates_in_resources(rival, label))
        if dominates and dominance >= EXACT:
            dominates = rival["node"] == label["node"]
            for word in range(words):
                differing = bits[rival_index, word] ^ bits[index, word]
                dominates &= (differing if dominance == SAME_CUSTOMERS else differing & bits[rival_index, word]) == 0
            cost = rival["cost"]
            for word in range(words, words + len(penalty) // 64 * dominates):
                cost += total_of(bits[rival_index, word] & ~bits[index, word], word - words, penalty)
            dominates &= cost <= label["cost"]
        if dominates:
            return -passed
        rival_index = NONE if rival_index == last else rival["next"]
    return passed


@kernel
def trace(labels: Records, chosen: Integers, nodes: int) -> tuple[Integers, Flags]:
    """For each chosen label: its nodes from the last to the depot, negated after a reload, and whether none repeats."""
    longest = 0
    for index in chosen:
        longest = max(longest, labels[index]["stops"])
    paths, elementary = np.zeros((len(chosen), longest + 1), np.int64), np.ones(len(chosen), np.bool_)
    last_row = np.zeros(nodes, np.int64)
    for row in range(len(chosen)):
        label = labels[chosen[row]]
        for position in range(label["stops"] + 1):
            paths[row, position] = -label["node"] if label["reloaded"] else label["node"]
            elementary[row] &= last_row[label["node"]] != row + 1
            last_row[label["node"]] = row + 1
            label = labels[max(0, label["parent"])]
    return paths, elementary
