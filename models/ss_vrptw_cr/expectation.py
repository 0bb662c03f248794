"""The exact probability that each request is accepted, by carrying a vehicle's state distribution through its day.

A state says, for each visit in progress, when the vehicle is free and where. Visits share only the load, so several
are in progress at once only where capacity can bind and their requests interleave. Each state has a vector of
probabilities, one for each load.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ...instances.errors import InputError
from ...instances.fields import Floats, Integers
from ...instances.ss_vrptw_cr import SSVRPTWCR, PossibleRequest
from ..rules import exceeds
from .timetable import Stay

Whereabouts = tuple[float, int | None]  # when the vehicle is free, and the customer it is at (None: at the site)
Distribution = dict[tuple[Whereabouts | None, ...], Floats]

MOST_PROBABILITIES = 20_000_000
MOST_STATES = 1_000_000


def acceptance(instance: SSVRPTWCR, assignment: Mapping[int, Stay]) -> dict[int, float]:
    """For each assigned request, the probability that it appears and is accepted."""
    demand: dict[int, float] = defaultdict(float)
    for index, stay in assignment.items():
        demand[stay.route] += instance.requests[index].demand
    groups: dict[Stay | int, dict[int, Stay]] = defaultdict(dict)
    for index, stay in assignment.items():
        groups[stay.route if exceeds(demand[stay.route], instance.load_limit) else stay][index] = stay
    chances: dict[int, float] = {}
    for key, group in groups.items():
        demands = [instance.requests[index].demand if isinstance(key, int) else 0.0 for index in group]
        chances |= _follow(instance, group, demands)
    return chances


def _follow(instance: SSVRPTWCR, group: Mapping[int, Stay], demands: Sequence[float]) -> dict[int, float]:
    """Take requests that share a vehicle's load, or a visit, in order."""
    loads = _possible_loads(demands, instance.load_limit)
    moves = {demand: _load_moves(loads, demand) for demand in set(demands)}
    last_request = {stay: index for index, stay in group.items()}
    stays = list(last_request)
    states: Distribution = {tuple((stay.arrive, None) for stay in stays): np.eye(1, len(loads))[0]}
    chances = {}
    for (index, stay), demand in zip(group.items(), demands, strict=True):
        request, slot = instance.requests[index], stays.index(stay)
        lighter, heavier = moves[demand]
        following: Distribution = defaultdict(lambda: np.zeros(len(loads)))
        chance = 0.0
        for state, probabilities in states.items():
            whereabouts = state[slot]
            assert whereabouts is not None
            waiting = _await(instance, stay, request, whereabouts)
            served = _serve(instance, stay, request, waiting)
            # After a visit's last request its whereabouts no longer matter, and states that differ in them merge.
            over = last_request[stay] == index
            unmoved = following[(*state[:slot], None if over else waiting, *state[slot + 1 :])]
            unmoved += probabilities
            if served is not None and len(heavier):
                accepted = request.probability * probabilities[lighter]
                unmoved[lighter] -= accepted
                np.add.at(following[(*state[:slot], None if over else served, *state[slot + 1 :])], heavier, accepted)
                chance += float(accepted.sum())
        states, chances[index] = following, chance
        if len(states) > min(MOST_STATES, MOST_PROBABILITIES // len(loads)):
            raise InputError(f"route {stay.route}: too many combinations of times and loads to evaluate exactly")
    return chances


def _add(load: float, demand: float) -> float:
    return round(load + demand, 12)  # so that 0.1 + 0.2 and 0.3 are one load


def _possible_loads(demands: Sequence[float], capacity: float) -> dict[float, int]:
    """The loads that a vehicle can come to carry, lightest first, each with its rank."""
    loads = {0.0}
    for demand in demands:
        loads |= {total for load in loads if not exceeds(total := _add(load, demand), capacity)}
        if len(loads) > MOST_STATES:
            raise InputError("requests: the demands add up to too many different loads; round them to a coarser unit")
    return {load: rank for rank, load in enumerate(sorted(loads))}


def _load_moves(loads: Mapping[float, int], demand: float) -> tuple[Integers, Integers]:
    """The ranks of the loads that leave room for a demand, and of the loads that they become."""
    pairs = [(rank, loads[total]) for load, rank in loads.items() if (total := _add(load, demand)) in loads]
    lighter, heavier = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return lighter, heavier


def _await(instance: SSVRPTWCR, stay: Stay, request: PossibleRequest, whereabouts: Whereabouts) -> Whereabouts:
    """Until the request is revealed, an idle vehicle drives back to its site if it can get there in time."""
    free, customer = whereabouts
    if customer is not None and request.reveal > free:
        back = free + instance.times.item(customer, stay.site)
        if back <= stay.leave:
            free, customer = back, None
    return max(free, request.reveal), customer


def _serve(instance: SSVRPTWCR, stay: Stay, request: PossibleRequest, whereabouts: Whereabouts) -> Whereabouts | None:
    """Where serving the request leaves the vehicle, or None if there is no time for it."""
    free, customer = whereabouts
    travel, there = instance.times.item, request.location
    start = max(free + travel(stay.site if customer is None else customer, there), request.opens)
    end = start + request.service
    if start > request.closes:
        return None
    if instance.recourse == "direct":
        return (end, there) if end + travel(there, stay.onward) <= stay.due else None
    back = end + travel(there, stay.site)
    return (back, None) if back <= stay.leave else None
