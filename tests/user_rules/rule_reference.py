"""Random rules, and optima under a rule by listing every route. Shares no code with the source."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
import routeproof as rp

from .. import roaming_reference
from ..vrptw import vrptw_reference

ENTRIES = 20  # more than any tiny instance has


def monotone_rule(seed, compile=False):
    """Two resources that grow, wait, and fall back at some stops. Costs rise with them, in no common step."""
    rng = np.random.default_rng(seed)
    use = rng.integers(0, 6, (2, ENTRIES, ENTRIES)) * rng.choice([0.7, 1.0])
    least, most = rng.integers(0, 4, (2, ENTRIES)), rng.integers(9, rng.choice([14, 30]), (2, ENTRIES))
    kept = np.where(rng.random(ENTRIES) < 0.25, 0.25, 1.0)
    toll = rng.random((ENTRIES, ENTRIES)) * rng.choice([0, 1, 30]) * (rng.random((ENTRIES, ENTRIES)) < 0.5)
    rate = rng.random(ENTRIES) * rng.choice([0, 0.3, 3])

    def extend(state, i, j):
        first, second = max(state[0] + use[0, i, j], least[0, j]), max(state[1] + use[1, i, j], least[1, j])
        if first > most[0, j] or second > most[1, j]:
            return None
        return (first * kept[j], second), toll[i, j] + rate[j] * (first + max(0, second - 4))

    return rp.Rule((0, 0), extend, monotone=True, compile=compile)


def automaton(seed, compile=False):
    """A few states with no order among them."""
    rng = np.random.default_rng(seed)
    shape = (3, ENTRIES, ENTRIES)
    following = np.where(rng.random(shape) < rng.choice([0.05, 0.3]), -1, rng.integers(0, 3, shape))
    cost = rng.random(shape) * rng.choice([0.5, 20]) * (rng.random(shape) < 0.6)

    def extend(state, i, j):
        return None if following[state, i, j] < 0 else (following[state, i, j], cost[state, i, j])

    return rp.Rule(0, extend, compile=compile)


def whole_route_rule(seed, compile=False):
    """Says nothing until the return, and then something arbitrary about the whole order."""
    refused, dearest = [0, 0.3, 0.7][seed % 3], [1, 40][seed % 2]

    def extend(stops, i, j):
        assert j not in stops and i == (stops[-1] if stops else 0)
        if j:
            return (*stops, j), 0
        chance = hash((seed, *stops)) % 1009 / 1009
        return None if chance < refused else (stops, dearest * (1 - chance))

    return rp.Rule((), extend, compile=compile)


def extra_cost(rule, route):
    state, total = rule.start, 0.0
    for i, j in pairwise([0, *route, 0]):
        if (answer := rule.extend(state, i, j)) is None:
            return math.inf
        state, total = answer[0], total + answer[1]
    return total


def random_fields(problem, seed, customers):
    if problem == "vrprdl":
        return roaming_reference.random_fields(seed, min(customers, 4))
    return vrptw_reference.random_fields(seed, customers, problem == "robust-vrptw")


def feasible_routes(fields):
    """Each feasible route, with the customers that it serves and its length."""
    if fields["problem"] == "vrprdl":
        reference = roaming_reference.Reference(fields)
        for route in reference.feasible_routes():
            yield route, frozenset(reference.owner[stop] + 1 for stop in route), reference.route_cost(route)
    else:
        for route in vrptw_reference.feasible_routes(fields):
            yield route, frozenset(route), vrptw_reference.length_of(fields, route)


def optimum(fields, rule):
    """(vehicles, cost) of a best plan, or None."""
    cheapest = {}
    for route, served, length in feasible_routes(fields):
        cheapest[served] = min(cheapest.get(served, math.inf), length + extra_cost(rule, route))

    @cache
    def least(left, vehicles):
        if not left or not vehicles:
            return math.inf if left or vehicles else 0.0
        parts = [served for served in cheapest if served <= left and min(left) in served]
        return min((cheapest[served] + least(left - served, vehicles - 1) for served in parts), default=math.inf)

    everyone = frozenset(range(1, len(fields["customers"]) + 1))
    sizes = range(fields.get("vehicles", len(everyone)) + 1)
    plans = [(vehicles, least(everyone, vehicles)) for vehicles in sizes if least(everyone, vehicles) < math.inf]
    return min(plans, key=lambda plan: plan[1] if fields["objective"] == "distance" else plan, default=None)
