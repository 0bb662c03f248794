"""Variable neighbourhood search: shake the plan harder and harder until a descent from there finds a better one."""

import numpy as np

from ...instances.fields import Floats, Integers
from ..engines.kernel import ZERO, Halt, halted, inner_kernel, kernel
from .data import Data
from .moves import GAIN, UNSERVED, Routes, adopt, best_place, insert, measure, remove, reverse_segments

END = -1  # follows the last stop of a saved route
HARDEST_SHAKE = 8
WANDER = 0.95  # the search moves on to a worse plan only if that keeps this share of the best reward


@kernel
def search_neighbourhoods(
    data: Data, routes: Routes, reward: Floats, best: Integers, rng: np.random.Generator, steps: float, halt: Halt
) -> None:
    """Improve the saved routes `best` in place: first by reward, then by measure."""
    current, appeal = best.copy(), np.zeros(len(reward))
    best_worth = current_worth = (-np.inf, 0.0)
    strength = ZERO
    while routes.steps[0] < steps and not halted(halt):
        _restore(data, routes, current)
        _shake(data, routes, reward, strength, rng, appeal)
        worth = _descend(data, routes, reward, appeal, current_worth[0], steps)
        improved = worth > (current_worth[0], current_worth[1] + GAIN)
        if improved or (strength == HARDEST_SHAKE and worth[0] >= WANDER * best_worth[0]):
            current_worth = worth
            _save(routes, current)
        if worth > best_worth:
            best_worth = worth
            _save(routes, best)
        strength = 1 if improved else strength % HARDEST_SHAKE + 1


@inner_kernel
def _worth(routes: Routes, reward: Floats) -> tuple[float, float]:
    collected, measured = 0.0, 0.0
    for node in range(len(reward)):
        collected += reward[node] * (routes.vehicle_of[node] != UNSERVED)
    for vehicle in range(len(routes.measures)):
        measured += routes.measures[vehicle]
    return collected, -measured


@inner_kernel
def _shake(data: Data, routes: Routes, reward: Floats, strength: int, rng: np.random.Generator, appeal: Floats) -> None:
    """Leave out the customers closest to a random one in space and time, and draw how appealing each one is."""
    centre, noise = int(rng.random() * len(reward)), 4 * rng.random() ** 2
    for node in range(len(reward)):
        appeal[node] = reward[node] * (1 + noise * rng.random()) * (100 if strength and node == centre else 1)
    for _ in range(strength):
        nearest, least = ZERO, np.inf
        for node in range(len(reward)):
            if reward[node] and routes.vehicle_of[node] != UNSERVED:
                apart = data.quickest[centre, node] + 0.5 * abs(data.opens[centre] - data.opens[node])
                if apart * appeal[node] / reward[node] < least:
                    nearest, least = node, apart * appeal[node] / reward[node]
        if nearest:
            remove(data, routes, nearest)
    routes.steps[0] += len(reward) * (8 + strength) + 200


@inner_kernel
def _fill(data: Data, routes: Routes, appeal: Floats, steps: float) -> None:
    """Keep adding the customer with the most appeal for its time or, once the steps are spent, the first that fits."""
    while True:
        chosen, chosen_place, most = ZERO, (ZERO, ZERO, ZERO), 0.0
        for node in range(len(appeal)):
            if appeal[node] and routes.vehicle_of[node] == UNSERVED:
                added, place = best_place(data, routes, node)
                merit = appeal[node] / (max(added, 0.0) + data.service[node] + GAIN)
                if merit > most:
                    chosen, chosen_place, most = node, place, merit
                appeal[node] *= added < np.inf  # one that fits nowhere is not tried again
                if chosen and routes.steps[0] > steps:
                    break
        if not chosen:
            return
        insert(data, routes, chosen, chosen_place)


@inner_kernel
def _descend(
    data: Data, routes: Routes, reward: Floats, appeal: Floats, wanted: float, steps: float
) -> tuple[float, float]:
    """Fill the routes. If they then have the wanted reward, apply 1-shift and 2-opt, and go on while that gains."""
    while True:
        _fill(data, routes, appeal, steps)
        before = _worth(routes, reward)
        if before[0] < wanted or routes.steps[0] > steps:
            return before
        for node in range(len(reward)):
            appeal[node] = reward[node]
            if reward[node] and routes.vehicle_of[node] != UNSERVED and remove(data, routes, node):
                added, place = best_place(data, routes, node)
                if added < np.inf:
                    insert(data, routes, node, place)
        for vehicle in range(len(routes.lengths)):
            reverse_segments(data, routes, vehicle)
        worth = _worth(routes, reward)
        if not worth > (before[0], before[1] + GAIN + 1e-12 * abs(before[1])):
            return worth


@inner_kernel
def _save(routes: Routes, saved: Integers) -> None:
    for vehicle in range(len(saved)):
        for position in range(routes.lengths[vehicle]):
            saved[vehicle, position] = routes.stops[vehicle, position]
        saved[vehicle, routes.lengths[vehicle]] = END


@inner_kernel
def _restore(data: Data, routes: Routes, saved: Integers) -> None:
    for node in range(len(routes.vehicle_of)):
        routes.vehicle_of[node] = UNSERVED
    for vehicle in range(len(saved)):
        length = ZERO
        while saved[vehicle, length] != END:
            routes.trial[length] = saved[vehicle, length]
            length += 1
        value = measure(data, routes.trial, length, routes.available[vehicle], routes.duration_weight)
        adopt(data, routes, vehicle, length, value)
