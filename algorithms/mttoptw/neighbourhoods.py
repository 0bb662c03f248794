"""Variable neighbourhood search: shake the plan harder and harder until a descent from there finds a better one."""

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import Halt, halted, kernel
from .routes import GAIN, UNSERVED, Routes, adopt, insert, measure, remove, reverse_segments
from .timeline import Timeline

END = -1  # follows the last stop of a saved route
HARDEST_SHAKE = 8


@kernel
def search_neighbourhoods(
    line: Timeline, routes: Routes, reward: Floats, best: Integers, rng: np.random.Generator, steps: float, halt: Halt
) -> None:
    """Improve the saved routes `best` in place: first by reward, then by measure."""
    current, order, keys = best.copy(), np.arange(len(reward)), np.zeros(len(reward))
    _restore(line, routes, best)
    best_worth = current_worth = _worth(routes, reward)
    strength = 0
    while routes.steps[0] < steps and not halted(halt):
        _shake(line, routes, reward, strength, rng, order, keys)
        if _worth(routes, reward)[0] >= current_worth[0]:
            _descend(line, routes, reward, order)
        worth = _worth(routes, reward)
        if worth > best_worth:
            best_worth = worth
            _save(routes, best)
        improved = worth > (current_worth[0], current_worth[1] + GAIN)
        # After the hardest shake the search moves on even to a worse plan, but not far from the best.
        if improved or (strength == HARDEST_SHAKE and worth[0] >= 0.9 * best_worth[0]):
            current_worth = worth
            _save(routes, current)
        else:
            _restore(line, routes, current)
        strength = 1 if improved else strength % HARDEST_SHAKE + 1


@kernel
def _worth(routes: Routes, reward: Floats) -> tuple[float, float]:
    collected, measured = 0.0, 0.0
    for node in range(len(reward)):
        collected += reward[node] * (routes.vehicle_of[node] != UNSERVED)
    for value in routes.measures:
        measured += value
    return collected, -measured


@kernel
def _shake(
    line: Timeline,
    routes: Routes,
    reward: Floats,
    strength: int,
    rng: np.random.Generator,
    order: Integers,
    keys: Floats,
) -> None:
    """Leave out the customers closest to a random one in space and time, then refill in a random order."""
    centre, spread = int(rng.random() * len(reward)), 4 * rng.random() ** 2
    for _ in range(strength):
        nearest, least = 0, np.inf
        for node in range(len(reward)):
            if reward[node] and routes.vehicle_of[node] != UNSERVED:
                apart = line.quickest[centre, node] + 0.5 * abs(line.opens[centre] - line.opens[node])
                apart *= 1 + spread * rng.random()
                if apart < least:
                    nearest, least = node, apart
        if nearest:
            remove(line, routes, nearest)
    for node in range(len(reward)):
        key, position = np.inf if node == centre else reward[node] * (0.1 + rng.random()), node
        while position and keys[position - 1] < key:
            keys[position], order[position] = keys[position - 1], order[position - 1]
            position -= 1
        keys[position], order[position] = key, node
    routes.steps[0] += len(reward) * (8 + strength + len(reward) // 16) + 200
    _fill(line, routes, reward, order)


@kernel
def _fill(line: Timeline, routes: Routes, reward: Floats, order: Integers) -> None:
    for node in order:
        if reward[node] and routes.vehicle_of[node] == UNSERVED:
            insert(line, routes, node)


@kernel
def _descend(line: Timeline, routes: Routes, reward: Floats, order: Integers) -> None:
    """1-shift and 2-opt, with more customers put in after each round, until a round gains nothing."""
    while True:
        before = _worth(routes, reward)
        for node in order:
            if reward[node] and routes.vehicle_of[node] != UNSERVED and remove(line, routes, node):
                insert(line, routes, node)
        for vehicle in range(len(routes.lengths)):
            reverse_segments(line, routes, vehicle)
        if _worth(routes, reward) <= (before[0], before[1] + GAIN + 1e-12 * abs(before[1])):
            return
        _fill(line, routes, reward, order)


@kernel
def _save(routes: Routes, saved: Integers) -> None:
    for vehicle in range(len(saved)):
        for position in range(routes.lengths[vehicle]):
            saved[vehicle, position] = routes.stops[vehicle, position]
        saved[vehicle, routes.lengths[vehicle]] = END


@kernel
def _restore(line: Timeline, routes: Routes, saved: Integers) -> None:
    for node in range(len(routes.vehicle_of)):
        routes.vehicle_of[node] = UNSERVED
    for vehicle in range(len(saved)):
        length = np.int64(0)
        while saved[vehicle, length] != END:
            routes.trial[length] = saved[vehicle, length]
            length += 1
        value = measure(line, routes.trial, length, routes.available[vehicle], routes.duration_weight)
        adopt(line, routes, vehicle, length, value)
