"""The forward recursion of `acceptance.py`, for a vehicle whose capacity can bind.

The visits of a route share the load, and their requests can interleave in the order of reveal. So a state holds the
free time and position of every visit of the route, and has a probability for each load. A request r moves the share p_r
of the mass from (state, load) to (state after serving r, load + demand), where there is both time and room.

States are kept in a hash table, one *generation* for each request. A visit that has not begun, or is over, has the same
entry in all states, so only visits that interleave multiply their number.
"""

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import ZERO, Record, Records, inner_kernel
from .data import Data, after_idling, departures
from .visit_bound import best_policy
from .workspace import JointStates, Workspace


@inner_kernel
def loaded_worth(
    data: Data, visits: Records, vehicle: int, settled: int, rewards: Floats, space: Workspace, states: JointStates
) -> float:
    """What `worth` counts for the vehicle's visits that have requests, or NaN if the states outgrow their arrays."""
    positions = len(data.places)
    column = states.columns
    width = 0
    for number in range(len(visits)):
        if visits[number]["vehicle"] == vehicle:
            column[number] = width
            states.keys[0, 0, width] = visits[number]["arrive"] * positions
            width += 1
    for load in range(states.masses.shape[2]):
        states.masses[0, 0, load] = 0.0 if load else 1.0
    key = states.key[:width]

    total, count, generation = 0.0, ZERO + 1, ZERO
    for index in range(settled):
        number = space.owner[index]
        if number < 0 or visits[number]["vehicle"] != vehicle:
            continue
        if 2 * count > states.keys.shape[1]:
            return np.nan
        visit = visits[number]
        accepted, count = _handle(data, visit, data.requests[index], column[number], states, generation, count, key)
        generation, space.chances[index] = 1 - generation, accepted
        if index == space.assigned[number, space.counts[number] - 1]:
            best_policy(data, visit, settled, visit["arrive"], rewards, space.no_policy, space.values)
            remaining, count = _close(space.values, column[number], states, generation, count, key)
            generation = 1 - generation
            total += remaining
        total += accepted
    return total


@inner_kernel
def _handle(
    data: Data, visit: Record, request: Record, column: int, states: JointStates, old: int, count: int, key: Integers
) -> tuple[float, int]:
    """Make the next generation from one request. Returns the probability of accepting it, and the number of states."""
    keys, masses, table = states.keys, states.masses, states.table
    positions, site, new = len(data.places), data.sites[visit["site"]], 1 - old
    slots, found, accepted = _clear(table, count), ZERO, 0.0
    for state in range(count):
        for entry in range(len(key)):
            key[entry] = keys[old, state, entry]
        free, position = key[column] // positions, key[column] % positions
        if free < request["reveal"]:
            drive_back = data.times[data.places[position], site]
            position, free = after_idling(drive_back, visit["leave"], position, free, request["reveal"])
        key[column] = free * positions + position
        unmoved, found = _find(keys, masses, table, slots, new, found, key)
        for load in range(masses.shape[2]):
            masses[new, unmoved, load] += masses[old, state, load]

        here = data.places[position] if position else site
        first, last, busy = departures(data.times, data.direct, visit, request, site, here)
        if max(free, first) <= last:
            key[column] = (max(free, first) + busy) * positions + request["position"]
            served, found = _find(keys, masses, table, slots, new, found, key)
            for load in range(masses.shape[2]):
                heavier = data.heavier[request["size"], load]
                if heavier >= 0:
                    moved = request["probability"] * masses[old, state, load]
                    masses[new, unmoved, load] -= moved
                    masses[new, served, heavier] += moved
                    accepted += moved
    return accepted, found


@inner_kernel
def _close(values: Floats, column: int, states: JointStates, old: int, count: int, key: Integers) -> tuple[float, int]:
    """Make the next generation by dropping a finished visit from the states, which merges some.

    Returns the expectation of `values` over that visit's position and free time, and the number of states.
    """
    keys, masses, table = states.keys, states.masses, states.table
    positions, new = len(values), 1 - old
    slots, found, mean = _clear(table, count), ZERO, 0.0
    for state in range(count):
        for entry in range(len(key)):
            key[entry] = keys[old, state, entry]
        value = values[key[column] % positions, key[column] // positions]
        key[column] = 0
        merged, found = _find(keys, masses, table, slots, new, found, key)
        for load in range(masses.shape[2]):
            masses[new, merged, load] += masses[old, state, load]
            mean += value * masses[old, state, load]
    return mean, found


@inner_kernel
def _clear(table: Integers, count: int) -> int:
    """Empty enough slots, a power of two, for the successors of `count` states."""
    slots = 4
    while slots < 4 * count:
        slots *= 2
    for slot in range(slots):
        table[slot] = -1
    return slots


@inner_kernel
def _find(
    keys: Integers, masses: Floats, table: Integers, slots: int, generation: int, count: int, key: Integers
) -> tuple[int, int]:
    """The number of the state with this key, which is added if it is new, and the number of states."""
    digest = 0
    for entry in range(len(key)):
        digest = (digest + key[entry]) * 2654435761 & 0x7FFFFFFF
    slot = (digest >> 8) & (slots - 1)
    while table[slot] >= 0:
        same = True
        for entry in range(len(key)):
            same &= keys[generation, table[slot], entry] == key[entry]
        if same:
            return table[slot], count
        slot = (slot + 1) & (slots - 1)
    table[slot] = count
    for entry in range(len(key)):
        keys[generation, count, entry] = key[entry]
    for load in range(masses.shape[2]):
        masses[generation, count, load] = 0.0
    return count, count + 1
